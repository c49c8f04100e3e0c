import { phrase } from "../../model/phrase.ts";
import { blockOccupancy } from "../checks/block-occupancy.ts";
import { brakeDistribution } from "../checks/brake-distribution.ts";
import { brakePercentage } from "../checks/brake-percentage.ts";
import { brakeTest } from "../checks/brake-test.ts";
import { composition } from "../checks/composition.ts";
import { driverQualification } from "../checks/driver-qualification.ts";
import { mandatoryStop } from "../checks/mandatory-stop.ts";
import { movementAuthority } from "../checks/movement-authority.ts";
import { overspeed } from "../checks/overspeed.ts";
import { reversing } from "../checks/reversing.ts";
import { runaway } from "../checks/runaway.ts";
import { safetyDevices } from "../checks/safety-devices.ts";
import { stabling } from "../checks/stabling.ts";
import { ON_ANY_RAILWAY } from "./common.ts";
import { entry, type Rulebook } from "./rulebook.ts";
import { limitsOf } from "./situation-table.ts";

const speeds = entry(overspeed, "NAV 4.5.1", {
  articles: {
    line: "NAV 4.5.1",
    ltv: "NAV 3.3.1.7",
    train: "NAV 6.5",
    cab: "Cab signalling",
    shunting: "NAV 4.6",
    order: "NAV 4.5.1, 5.3",
  },
  limits: {
    ...limitsOf("regime", {
      hauling_by_day: [80, "NAV 4.5.1", { test: "no" }],
      hauling_by_night: [60, "NAV 4.5.1", { test: "no", light: "night" }],
      propelling: [40, "NAV 4.5.1", { test: "no", propelling: "1" }],
    }),
    ...limitsOf("traction", {
      unbraked_vehicle: [20, "NAV 6.7, 6.7.1", { unbraked: "yes" }],
      alone_without_dead_man: [40, "NAV 6.2", { dead_man: "no", alone: "yes" }],
    }),
  },
  night_in_tunnels_over_m: 300,
  track_conditions: {
    unballasted: { kmh: 20, article: "NAV 4.5.1" },
    unwelded: { kmh: 40, article: "NAV 4.5.1" },
    not_destressed: { kmh: 60, article: "NAV 4.5.1" },
  },
});

export const nav: Rulebook = {
  id: "nav-5-2-0-1",
  title: phrase(
    "NAV 5-2-0.1, trains on lines under construction",
    "NAV 5-2-0.1, trenes y trabajos en fase de construcción",
  ),
  scope: phrase(
    "Adif's rules for lines under construction, 2016 edition with its 2017 amendment.",
    "Norma de Adif para líneas en construcción, edición de 2016 con su modificación de 2017.",
  ),
  edition: 2,
  unrecorded: { regime: ["BT"], propelling: ["0", "1"] },
  entries: [
    speeds,
    entry(brakePercentage, "NAV 6.7.2.3", { minimum: 65 }),
    entry(brakeDistribution, "NAV 6.7.2", {
      most_in_a_row: 2,
      braked_ends: ["first", "last"],
      brakeless_may_trail: true,
      changeover: "P",
    }),
    entry(brakeTest, "NAV 6.7.3", { daily: true, full_test_after_change: true }),
    entry(composition, "NAV 6.6.1, 6.7.2.4", { length_m: 450, parking_brakes: { one_in: 5, among_end: 3 } }),
    entry(stabling, "NAV 6.8", {
      parking_brakes: [{ from_permille: 0, one_in: 5 }],
      steepest_permille: 15,
      not_in_tunnels: true,
    }),
    entry(reversing, "NAV 4.5.1"),
    entry(runaway, "NAV 6.8; RD 929/2020 anexo III, 2.2.2"),
    entry(movementAuthority, "NAV 4.5.1, 4.7, 5.2, 6.4", { special_vehicles_need_possession: true }),
    entry(mandatoryStop, "NAV 4.5.2", { before_switches: true }),
    entry(safetyDevices, "NAV 6.2", { recorder_above_kmh: 40 }),
    ...ON_ANY_RAILWAY,
    entry(blockOccupancy, "NAV 4.5.1, 5.2"),
    entry(driverQualification, "NAV 7", { works_certificate_years: 2 }),
  ],
  notYetChecked: [
    {
      articles: "NAV 3.3",
      ...phrase(
        "Stop boards and other works signs, where the line lists them",
        "Los cartelones de parada y otras señales de obra, cuando figuren en la línea",
      ),
    },
    {
      articles: "NAV 6.7.2.3",
      ...phrase(
        "The brake percentage of a train whose vehicles change on the way",
        "El porcentaje de frenado de un tren cuya composición cambia en ruta",
      ),
    },
  ],
  outOfReach: [
    {
      articles: "NAV 2, 4.1–4.4, 4.5.6",
      ...phrase(
        "Staff, documents, traffic offices and the wording of messages",
        "Personal, documentos, oficinas de circulación y redacción de los telefonemas",
      ),
    },
    {
      articles: "NAV 3",
      ...phrase(
        "The siting of signs, hand signals and the train's lamps",
        "Instalación de señales, señales a mano y luces del tren",
      ),
    },
    {
      articles: "NAV 4.5.2, 4.5.3, 4.5.5",
      ...phrase(
        "Running on sight, and the lookout on a propelled train",
        "La marcha a la vista y el agente de cabeza de un tren empujado",
      ),
    },
    {
      articles: "NAV 5.1, 6.1, 6.3, 6.5, 6.7.2.1",
      ...phrase(
        "The protection of works, vehicle inspections and load levers",
        "Protección de los trabajos, reconocimiento de vehículos y palancas de carga",
      ),
    },
    {
      articles: "NAV 8, 9",
      ...phrase("Safety visits and the supervision of switches", "Visitas de seguridad y supervisión de desvíos"),
    },
  ],
};
