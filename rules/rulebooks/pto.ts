import { phrase } from "../../model/phrase.ts";
import { accelerationAfterWarning } from "../checks/acceleration-after-warning.ts";
import { asfaAcknowledge } from "../checks/asfa-acknowledge.ts";
import { asfaDisconnected } from "../checks/asfa-disconnected.ts";
import { asfaNoIntervention } from "../checks/asfa-no-intervention.ts";
import { asfaOverride } from "../checks/asfa-override.ts";
import { asfaSlowdown } from "../checks/asfa-slowdown.ts";
import { asfaStopApproach } from "../checks/asfa-stop-approach.ts";
import { blockOccupancy } from "../checks/block-occupancy.ts";
import { brakeDistribution } from "../checks/brake-distribution.ts";
import { brakeTest } from "../checks/brake-test.ts";
import { composition } from "../checks/composition.ts";
import { doors } from "../checks/doors.ts";
import { driverQualification } from "../checks/driver-qualification.ts";
import { mandatoryStop } from "../checks/mandatory-stop.ts";
import { movementAuthority } from "../checks/movement-authority.ts";
import { neutralSection } from "../checks/neutral-section.ts";
import { overspeed } from "../checks/overspeed.ts";
import { passProcedure } from "../checks/pass-procedure.ts";
import { runaway } from "../checks/runaway.ts";
import { shuntingLimit } from "../checks/shunting-limit.ts";
import { signalPassedAtDanger } from "../checks/signal-passed-at-danger.ts";
import { stabling } from "../checks/stabling.ts";
import { ANALOGUE_ASFA, ON_ANY_RAILWAY, PARKING_BRAKES } from "./common.ts";
import { entry, type Rulebook } from "./rulebook.ts";
import { limitsOf } from "./situation-table.ts";

const speeds = entry(overspeed, "PTO 304", {
  articles: {
    line: "PTO 217",
    ltv: "PTO 213",
    train: "PTO 106, 217.2",
    cab: "Cab signalling",
    shunting: "PTO 103.7, 304",
    braking: "PTO 506.3, 507",
    order: "PTO 302",
  },
  limits: {
    ...limitsOf("regime", {
      with_asfa: [200, "PTO 304", { regime: "SL" }],
      without_asfa: [140, "PTO 304", { regime: "SL", asfa: "off" }],
      sustitutivo: [140, "PTO 409.6", { regime: "SUSTITUTIVO" }],
    }),
    ...limitsOf("shunting", {
      shunting_hauling: [50, "PTO 103.7, 304", { movement: "shunting" }],
      shunting_propelling: [20, "PTO 103.7, 304", { movement: "shunting", propelling: "1" }],
    }),
    ...limitsOf("traction", {
      multiple_units: [200, "PTO 503.1", { traction: ["multiple", "banked"] }],
      multiple_locomotives: [140, "PTO 503.1", { traction: ["multiple", "banked"], kind: "locomotive_hauled" }],
    }),
  },
  switches: {
    after_start: { kmh: 100, article: "PTO 406" },
    after_two_warnings: { kmh: 100, article: "PTO 203.3" },
    check_switches: { kmh: 10, article: "PTO 409.6" },
  },
  aspects: {
    rebase_autorizado: { kmh: 50, where: ["to_next_signal"], article: "PTO 202.3" },
    preanuncio: { where: ["next_signal"], unless_next: ["via_libre", "preanuncio"], article: "PTO 204.2" },
    anuncio_precaucion: { kmh: 100, where: ["next_switches"], article: "PTO 205.2" },
    marcha_limitada: {
      kmh: 30,
      where: ["to_last_switch"],
      unless_next: ["anuncio_reduccion", "via_libre"],
      article: "PTO 206.2",
    },
    anuncio_reduccion: { where: ["next_signal", "next_switches"], article: "PTO 207.2" },
  },
  notified: {
    adjacent_works: { kmh: 160, article: "PTO 307" },
    adjacent_works_confined: { kmh: 120, article: "PTO 307" },
    hot_box: { kmh: 160, article: "PTO 226" },
  },
});

const { acknowledge, slowdown, override_seconds } = ANALOGUE_ASFA;
const approach = { kmh: 60 };

export const pto: Rulebook = {
  id: "pto",
  title: phrase(
    "PTO, the Madrid–Zaragoza–Lleida operating rules",
    "Prescripciones Técnicas y Operativas Madrid–Zaragoza–Lleida",
  ),
  scope: phrase(
    "Lineside signals with ASFA, completed by title VI of the RGC for shunting and stabling. The RCF repealed them.",
    "Señales laterales con ASFA, con el título VI del RGC para maniobras y estacionamiento. El RCF las derogó.",
  ),
  edition: 2,
  unrecorded: { regime: ["SL"], propelling: ["0"] },
  entries: [
    speeds,
    entry(asfaAcknowledge, "PTO 225.2", acknowledge),
    entry(asfaSlowdown, "PTO 225.2", slowdown),
    entry(asfaStopApproach, "PTO 225.3", approach),
    entry(asfaOverride, "PTO 225.4", { within_seconds: override_seconds }),
    entry(asfaDisconnected, "PTO 404.1", { allowed_under: ["EVB"] }),
    entry(asfaNoIntervention, "PTO 225", { ...ANALOGUE_ASFA, approach }),
    entry(signalPassedAtDanger, "PTO 201.2", { override_seconds }),
    entry(passProcedure, "PTO 408.1", { override_seconds }),
    entry(accelerationAfterWarning, "Baliza"),
    entry(brakeDistribution, "PTO 506.3, 506.5", { most_in_a_row: 2, braked_ends: ["last"] }),
    entry(brakeTest, "PTO 404.3, 508"),
    entry(composition, "PTO 501", { length_m: 450, axles: 100, locomotives: 3 }),
    entry(stabling, "RGC 607", { automatic_brake_minutes: 90, parking_brakes: PARKING_BRAKES }),
    entry(runaway, "RGC 607; RD 929/2020 anexo III, 2.2.2"),
    entry(movementAuthority, "PTO 308, 409.4", { under: ["EVB"] }),
    entry(mandatoryStop, "PTO 226, 404.1", { booked_stops: true, early_departures: true }),
    entry(shuntingLimit, "PTO 211; RGC 616, 617"),
    entry(neutralSection, "PTO 219, 220", { until_tail_is_out: true }),
    entry(doors, "PTO 305"),
    ...ON_ANY_RAILWAY,
    entry(blockOccupancy, "PTO 401"),
    entry(driverQualification, "PTO 504", { line_knowledge_years: 1 }),
  ],
  notYetChecked: [
    {
      articles: "PTO 202.4",
      ...phrase(
        "The stop before a rebase autorizado, and its 30 km/h, inside Madrid Puerta de Atocha",
        "La parada ante un rebase autorizado, y sus 30 km/h, en Madrid Puerta de Atocha",
      ),
    },
    {
      articles: "PTO 202.5",
      ...phrase(
        "Running on to the next station after a rebase autorizado",
        "Seguir hasta la estación siguiente tras un rebase autorizado",
      ),
    },
  ],
  outOfReach: [
    {
      articles: "PTO 101–106, 301, 302",
      ...phrase("Vocabulary, documents and notifications", "Vocabulario, documentos y notificaciones"),
    },
    {
      articles: "PTO 103.8",
      ...phrase(
        "Whether a train running on sight could have stopped short of an obstacle",
        "Si la marcha a la vista permitía parar ante un obstáculo",
      ),
    },
    {
      articles: "PTO 209, 210, 215, 221–224",
      ...phrase(
        "The siting of signs, changes of voltage and the train's lamps",
        "Instalación de señales, cambios de tensión y luces del tren",
      ),
    },
    {
      articles: "PTO 306, 308–311, 407, 409.1–409.5",
      ...phrase(
        "The organisation of works, and messages between signallers",
        "Organización de trabajos y telefonemas entre jefes de circulación",
      ),
    },
    {
      articles: "PTO 502, 505, 506.6, 506.7",
      ...phrase(
        "Crewing, and the position of each vehicle's load levers",
        "Dotación de personal y posición de las palancas de cada vehículo",
      ),
    },
    {
      articles: "RGC 600–606, 608–615",
      ...phrase("How shunting is directed and carried out", "Cómo se dirigen y realizan las maniobras"),
    },
  ],
};
