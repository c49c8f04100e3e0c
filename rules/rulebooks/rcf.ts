import { phrase } from "../../model/phrase.ts";
import { asfaAcknowledge } from "../checks/asfa-acknowledge.ts";
import { asfaControlSpeed } from "../checks/asfa-control-speed.ts";
import { asfaDisconnected } from "../checks/asfa-disconnected.ts";
import { asfaMode } from "../checks/asfa-mode.ts";
import { asfaNoIntervention } from "../checks/asfa-no-intervention.ts";
import { asfaOverride } from "../checks/asfa-override.ts";
import { asfaSelector } from "../checks/asfa-selector.ts";
import { asfaStopApproach } from "../checks/asfa-stop-approach.ts";
import { bcaTrainData } from "../checks/bca-train-data.ts";
import { blockOccupancy } from "../checks/block-occupancy.ts";
import { brakeDistribution } from "../checks/brake-distribution.ts";
import { brakeTest } from "../checks/brake-test.ts";
import { composition } from "../checks/composition.ts";
import { doors } from "../checks/doors.ts";
import { drivingTime } from "../checks/driving-time.ts";
import { mandatoryStop } from "../checks/mandatory-stop.ts";
import { movementAuthority } from "../checks/movement-authority.ts";
import { neutralSection } from "../checks/neutral-section.ts";
import { overspeed } from "../checks/overspeed.ts";
import { passProcedure } from "../checks/pass-procedure.ts";
import { reversing } from "../checks/reversing.ts";
import { safetyDevices } from "../checks/safety-devices.ts";
import { shuntingLimit } from "../checks/shunting-limit.ts";
import { signalPassedAtDanger } from "../checks/signal-passed-at-danger.ts";
import { stabling } from "../checks/stabling.ts";
import { ADVISORIES, DIGITAL_TYPES } from "./common.ts";
import { entry, type Rulebook } from "./rulebook.ts";
import { limitsOf } from "./situation-table.ts";

const speeds = entry(overspeed, "RCF 1.5.1.10", {
  articles: {
    line: "RCF 1.5.1.10, 2.1.4.4",
    ltv: "RCF 1.5.1.10, 2.1.5.4",
    train: "RCF 1.5.1.11",
    cab: "RCF 4.2.3.1",
    shunting: "RCF 1.5.1.4",
    braking: "RCF 1.5.1.19, 3.6.5.1",
    order: "RCF 1.5.1.10",
  },
  tolerance_kmh: 5,
  tolerance_seconds: 20,
  limits: {
    ...limitsOf("regime", {
      ertms_level_2: [350, "RCF 1.1.1.7", { protection: "ERTMS_L2" }],
      ertms_level_1_or_lzb: [300, "RCF 1.1.1.7", { protection: ["ERTMS_L1", "LZB"] }],
      ebicab: [220, "RCF 1.1.1.7", { protection: "EBICAB" }],
      asfa: [200, "RCF 1.1.1.7", { protection: "ASFA" }],
      no_protection: [120, "RCF 1.1.1.7, 5.2.3.2", { protection: "none" }],
      bt_degraded: [120, "RCF 4.4.2.3", { regime: "BT_DEGRADED" }],
      btv_wrong_track: [120, "RCF 4.4.3.5", { regime: "BTV", track: "other" }],
    }),
    ...limitsOf("shunting", {
      shunting_hauling: [30, "RCF 1.5.1.4", { movement: "shunting" }],
      shunting_propelling: [20, "RCF 1.5.1.4", { movement: "shunting", propelling: "1" }],
    }),
    ...limitsOf("traction", {
      locomotives_from_one_cab: [200, "RCF 3.4.1.2", { traction: "multiple_control", kind: "locomotive_hauled" }],
      multiple: [140, "RCF 3.4.1.3", { traction: "multiple" }],
      multiple_no_power_cut: [80, "RCF 3.4.1.3", { traction: "multiple", power_cut: "no" }],
      banked: [80, "RCF 3.4.1.3", { traction: "banked" }],
      banked_no_power_cut: [60, "RCF 3.4.1.3", { traction: "banked", power_cut: "no" }],
      propelled: [100, "RCF 3.4.1.4", { propelling: "1" }],
      propelled_unequipped: [
        20,
        "RCF 3.4.1.4",
        { propelling: "1", propelling_equipment: ["emergency_brake", "none"], movement: ["normal", "on_sight"] },
      ],
      towed_locomotive: [160, "RCF 3.4.2.1", { passengers_and_towed_locomotive: "yes" }],
      light_engine: [120, "RCF 3.4.2.1", { light_engine: "yes" }],
    }),
  },
  switches: {
    after_two_warnings: { kmh: 30, article: "RCF 2.1.2.5, 2.1.2.6" },
    check_switches: { kmh: 10, article: "RCF 4.4.2.3, 4.4.3.5" },
    closed_station: { kmh: 30, article: "RCF 4.4.3.5" },
  },
  aspects: {
    via_libre_condicional: { kmh: 160, where: ["next_signal"], unless_next: ["via_libre"], article: "RCF 2.1.2.2" },
    anuncio_precaucion: { kmh: 30, where: ["next_switches"], article: "RCF 2.1.2.3" },
    preanuncio: {
      where: ["next_signal"],
      unless_next: ["via_libre", "via_libre_condicional", "preanuncio"],
      article: "RCF 2.1.2.4",
    },
    rebase_autorizado: { kmh: 30, where: ["to_next_signal"], article: "RCF 2.1.2.9" },
  },
  notified: {
    adjacent_works: { kmh: 160, article: "RCF 3.3.1.1" },
    adjacent_works_confined: { kmh: 120, article: "RCF 3.3.1.1" },
    detector_out: { kmh: 160, article: "RCF 5.2.5.1, 5.2.5.2" },
  },
});

const acknowledge = { balises: ["L1", "L4", "L5", "L6", "L9", "L10", "L11"], within_seconds: 3, l2_above_type: 160 };
const approach = { kmh: 60, slow_trains: { up_to_type: 100, kmh: 50 } };
const override_seconds = 10;

export const rcf: Rulebook = {
  id: "rcf",
  title: phrase("RCF, the Spanish railway operating regulation", "Reglamento de Circulación Ferroviaria"),
  scope: phrase(
    "The network today: RD 664/2015 as consolidated in July 2023, with RD 929/2020 and the AESF's guide to degraded blocks.",
    "La red actual: RD 664/2015, consolidado en julio de 2023, con el RD 929/2020 y la ficha de la AESF sobre bloqueos degradados.",
  ),
  edition: 1,
  unrecorded: { regime: ["BA"], propelling: ["0"] },
  entries: [
    speeds,
    entry(asfaAcknowledge, "RCF 5AP1.1.4.2", acknowledge),
    entry(asfaStopApproach, "RCF 5AP1.1.4.2", approach),
    entry(asfaSelector, "RCF 5AP1.1.3.1", { digital_types: DIGITAL_TYPES }),
    entry(asfaOverride, "RCF 5AP1.1.4.2", { within_seconds: override_seconds }),
    entry(asfaDisconnected, "RCF 5.1.3.4", { allowed_under: ["BT_DEGRADED"] }),
    entry(asfaNoIntervention, "RCF 5AP1.1.4.2", { acknowledge, approach, override_seconds }),
    entry(asfaControlSpeed, "RCF 5AP1.1.4.2"),
    entry(asfaMode, "RCF 5AP1.1.4.4, 5AP1.1.4.5; AESF table 4"),
    entry(signalPassedAtDanger, "RCF 2.1.2.7, 5.2.1.4", { override_seconds }),
    entry(passProcedure, "RCF 5.2.1.3, 5.2.1.4", { override_seconds }),
    entry(bcaTrainData, "RCF 5.1.3.5"),
    entry(brakeDistribution, "RCF 1.5.1.19", { braked_ends: ["first", "last"] }),
    entry(brakeTest, "RCF 1.5.1.21"),
    entry(composition, "RCF 3.4.2.1", { light_engine_length_m: 200 }),
    entry(stabling, "RCF 3.5.2.5", { automatic_brake_minutes: 120 }),
    entry(reversing, "RCF 3.6.2.1"),
    entry(movementAuthority, "RCF 3.3.3, 4.4.2.3, 4.4.3.5; AESF table 4", { under: ["EVB", "BT_DEGRADED", "BTV"] }),
    entry(mandatoryStop, "RCF 3.1.2.1, 1.5.1.6", { booked_stops: true, early_departures: true }),
    entry(shuntingLimit, "RCF 3.5.3.1"),
    entry(neutralSection, "RCF 2.1.3.12", { until_tail_is_out: false }),
    entry(doors, "RCF 3.5.4.2, 3.5.4.3", { only_when_shunting: true }),
    entry(safetyDevices, "RCF 1.1.1.7", { vigilance_at_origin: true }),
    ...ADVISORIES,
    entry(blockOccupancy, "RCF 1.5.1.13; AESF tables 1–3"),
    entry(drivingTime, "RD 929/2020 art. 36", { continuous_hours: 6, break_minutes: 45, daily_hours: 9 }),
  ],
  outOfReach: [
    {
      articles: "RCF 1.1–1.4",
      es: "Responsabilidades, documentos, útiles y comunicaciones",
      en: "Responsibilities, documents, tools on board and communications",
    },
    {
      articles: "RCF 1.5.1.4",
      es: "Si la marcha a la vista permitía parar ante un obstáculo",
      en: "Whether a train running on sight could have stopped short of an obstacle",
    },
    {
      articles: "RCF 2.1.1, 2.1.6, 2.1.7",
      es: "Instalación de señales, señales a mano, luces y silbato",
      en: "The siting of signals, hand signals, lamps and the horn",
    },
    {
      articles: "RCF 3.1.2.3",
      es: "El paso por agujas al salir de vía desviada, que depende de un itinerario que no se registra",
      en: "The speed over switches when leaving a loop, which depends on a route that is not recorded",
    },
    {
      articles: "RCF 3.2, 3.3, 3.5.2, 3.6.1, 3.6.3",
      es: "Trabajos, dirección de las maniobras, incidencias y socorros",
      en: "Works, the directing of shunting, incidents and assistance",
    },
    {
      articles: "RCF 4.1, 4.4.1, 5.1.2, 5.2.2, 5.2.6",
      es: "Actuación de los responsables de circulación, enclavamientos y pasos a nivel averiados",
      en: "What signallers do, interlockings and failed level crossings",
    },
  ],
};
