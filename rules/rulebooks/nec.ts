import { phrase } from "../../model/phrase.ts";
import { accelerationAfterWarning } from "../checks/acceleration-after-warning.ts";
import { asfaAcknowledge } from "../checks/asfa-acknowledge.ts";
import { asfaAlarm } from "../checks/asfa-alarm.ts";
import { asfaDisconnected } from "../checks/asfa-disconnected.ts";
import { asfaNoIntervention } from "../checks/asfa-no-intervention.ts";
import { asfaOverride } from "../checks/asfa-override.ts";
import { asfaSelector } from "../checks/asfa-selector.ts";
import { asfaSlowdown } from "../checks/asfa-slowdown.ts";
import { asfaStopApproach } from "../checks/asfa-stop-approach.ts";
import { bcaAcknowledge } from "../checks/bca-acknowledge.ts";
import { bcaSwitch } from "../checks/bca-switch.ts";
import { bcaTrainData } from "../checks/bca-train-data.ts";
import { bcaTransmissionLoss } from "../checks/bca-transmission-loss.ts";
import { blockOccupancy } from "../checks/block-occupancy.ts";
import { brakePercentage } from "../checks/brake-percentage.ts";
import { brakePipeDeparture } from "../checks/brake-pipe-departure.ts";
import { brakePipeDrop } from "../checks/brake-pipe-drop.ts";
import { brakeRunningTest } from "../checks/brake-running-test.ts";
import { brakeTest } from "../checks/brake-test.ts";
import { composition } from "../checks/composition.ts";
import { doors } from "../checks/doors.ts";
import { driverQualification } from "../checks/driver-qualification.ts";
import { ltvNotInBca } from "../checks/ltv-not-in-bca.ts";
import { mandatoryStop } from "../checks/mandatory-stop.ts";
import { movementAuthority } from "../checks/movement-authority.ts";
import { neutralSection } from "../checks/neutral-section.ts";
import { overspeed } from "../checks/overspeed.ts";
import { passProcedure } from "../checks/pass-procedure.ts";
import { reversing } from "../checks/reversing.ts";
import { runaway } from "../checks/runaway.ts";
import { safetyDevices } from "../checks/safety-devices.ts";
import { signalPassedAtDanger } from "../checks/signal-passed-at-danger.ts";
import { stabling } from "../checks/stabling.ts";
import { ANALOGUE_ASFA, BY_SELECTOR, DIGITAL_TYPES, ON_ANY_RAILWAY, PARKING_BRAKES } from "./common.ts";
import { entry, type Rulebook } from "./rulebook.ts";
import { limitsOf } from "./situation-table.ts";

const speeds = entry(overspeed, "NEC 1.6.5", {
  articles: {
    line: "NEC 1.3.5",
    ltv: "NEC 2.1.4.2",
    train: "NEC 1.6.7, 5.1.1",
    cab: "NEC 4.2.1",
    shunting: "NEC 1.6.1",
    braking: "NEC 5.3.1, 5.6.5",
    order: "NEC 1.6.5",
  },
  limits: {
    ...limitsOf("regime", {
      bas_with_asfa: [200, "NEC 4.3.4", { regime: "BAS" }],
      bas_without_asfa: [140, "NEC 4.3.4, 2.2.2.3", { regime: "BAS", asfa: "off" }],
      bas_other_track: [80, "NEC 4.3.4, 2.2.1.5", { regime: "BAS", track: "other" }],
    }),
    ...limitsOf("shunting", {
      shunting_hauling: [30, "NEC 1.6.1", { movement: "shunting" }],
      shunting_propelling: [20, "NEC 1.6.1", { movement: "shunting", propelling: "1" }],
    }),
    ...limitsOf("traction", {
      multiple_units: [200, "NEC 5.1.4", { traction: "multiple" }],
      multiple_locomotives: [140, "NEC 5.1.4", { traction: "multiple", kind: "locomotive_hauled" }],
      no_power_cut: [120, "NEC 5.1.4", { traction: "multiple", kind: "locomotive_hauled", power_cut: "no" }],
      propelled: [100, "NEC 5.1.5", { propelling: "1" }],
      propelled_emergency_brake: [50, "NEC 5.1.5", { propelling: "1", propelling_equipment: "emergency_brake" }],
      propelled_unequipped: [
        20,
        "NEC 5.1.5",
        { propelling: "1", propelling_equipment: "none", movement: ["normal", "on_sight"] },
      ],
      towed: [80, "NEC 5.1.7", { towed_unit: "with_communication" }],
      towed_no_communication: [50, "NEC 5.1.7", { towed_unit: "without_communication" }],
      abnormal: [80, "NEC 5.6.1", { abnormal_traction: "with_communication" }],
      abnormal_no_communication: [50, "NEC 5.6.1", { abnormal_traction: "without_communication" }],
    }),
  },
  switches: {
    leaving_origin: { kmh: 30, article: "NEC 3.2.2" },
    pass_signals: { kmh: 10, article: "NEC 2.1.7.3" },
    check_switches: { kmh: 10, article: "NEC 2.1.7.3" },
  },
  aspects: {
    marcha_limitada: { kmh: 30, where: ["to_last_switch"], article: "NEC 2.1.2.5" },
    rebase_autorizado: { kmh: 30, where: ["to_next_signal"], article: "NEC 2.1.2.6" },
  },
  notified: {
    adjacent_works: { kmh: 160, article: "NEC 3.4.2" },
    adjacent_works_confined: { kmh: 120, article: "NEC 3.4.2" },
    hot_box: { kmh: 160, article: "NEC 2.2.4.1" },
    detector_out: { kmh: 160, article: "NEC 2.2.5.2" },
  },
});

const { acknowledge, slowdown, override_seconds } = ANALOGUE_ASFA;
const approach = { kmh: 60, by_selector: BY_SELECTOR };

export const nec: Rulebook = {
  id: "nec-1997",
  title: phrase("NEC, the Madrid–Sevilla operating rules (1997)", "Normas Específicas de Circulación (1997)"),
  scope: phrase(
    "Madrid–Sevilla under BCA, BAS and EVB. The RCF repealed them, and they still judge the runs of their time.",
    "Línea Madrid–Sevilla con BCA, BAS y EVB. El RCF las derogó, y siguen rigiendo las circulaciones de su época.",
  ),
  edition: 2,
  unrecorded: { regime: ["BCA", "BAS"], propelling: ["0"] },
  entries: [
    speeds,
    entry(asfaAcknowledge, "NEC 2.2.2.2", acknowledge),
    entry(asfaSlowdown, "NEC 2.2.2.2", slowdown),
    entry(asfaStopApproach, "NEC 2.2.2.2", approach),
    entry(asfaSelector, "NEC 2.2.2.1, 2.2.2.2", { selector_from_type: [110, 80], digital_types: DIGITAL_TYPES }),
    entry(asfaOverride, "NEC 2.2.2.2", { within_seconds: override_seconds }),
    entry(asfaAlarm, "NEC 2.2.2.1", { within_seconds: 3 }),
    entry(asfaDisconnected, "NEC 2.2.2.1"),
    entry(asfaNoIntervention, "NEC 2.2.2.2", { ...ANALOGUE_ASFA, approach, alarm_seconds: 3 }),
    entry(signalPassedAtDanger, "NEC 2.1.7.5, 4.2.4", { override_seconds }),
    entry(passProcedure, "NEC 2.1.2.6, 2.1.7.3, 2.1.7.5", { override_seconds, stop_first_at: ["rebase_autorizado"] }),
    entry(accelerationAfterWarning, "Baliza"),
    entry(bcaAcknowledge, "NEC 4.2.6, 4.2.7", { within_seconds: 8 }),
    entry(bcaTransmissionLoss, "NEC 4.2.7", {
      release_under_kmh: 80,
      weak_brake_release_under_kmh: 60,
      reaction_seconds: 8,
    }),
    entry(bcaSwitch, "NEC 2.2.1.1, 4.2.9"),
    entry(bcaTrainData, "NEC 2.2.1.4"),
    entry(ltvNotInBca, "NEC 2.1.4.6"),
    entry(brakePercentage, "NEC 4.2.2", { minimum: 60, only_under: "BCA" }),
    entry(brakePipeDeparture, "NEC 5.3.3", { brake_pipe: [4.85, 5.15], main_reservoir: [7, 10] }),
    entry(brakePipeDrop, "NEC 5.6.4", { low_under: 4.85, low_kmh: 20, stop_under: 4.6 }),
    entry(brakeTest, "NEC 5.5.2, 5.5.3", { valid_hours: 8, coupling_check_minutes: 30 }),
    entry(brakeRunningTest, "NEC 5.3.4"),
    entry(composition, "NEC 5.1.1, 5.1.2", { axles: 80, locomotives: 2 }),
    entry(stabling, "NEC 5.4.1, 6.3.5", { automatic_brake_minutes: 90, parking_brakes: PARKING_BRAKES.slice(0, 4) }),
    entry(reversing, "NEC 4.4.2"),
    entry(runaway, "NEC 5.4.1; RD 929/2020 anexo III, 2.2.2"),
    entry(movementAuthority, "NEC 3.4.3", { under: ["EVB"] }),
    entry(mandatoryStop, "NEC 3.1.4, 1.6.6, 2.2.4.1", { booked_stops: true, early_departures: true }),
    entry(neutralSection, "NEC 2.1.3.6", { until_tail_is_out: false }),
    entry(doors, "NEC 3.2.5"),
    entry(safetyDevices, "NEC 2.2.3", { vigilance_at_origin: true }),
    ...ON_ANY_RAILWAY,
    entry(blockOccupancy, "NEC 4.1.3"),
    entry(driverQualification, "NEC 5.2.1", { line_knowledge_years: 1 }),
  ],
  notYetChecked: [
    {
      articles: "NEC 2.2.3",
      ...phrase(
        "Whether the vigilance device is worked and brakes in time, where its pedal is logged",
        "Si el dispositivo de vigilancia se acciona y frena a tiempo, cuando se registra su pedal",
      ),
    },
    {
      articles: "NEC 4.4.2",
      ...phrase(
        "The very low speed of a train that sets back from imminent danger",
        "La velocidad muy reducida de un tren que retrocede ante un peligro inminente",
      ),
    },
    { articles: "NEC 5.3.5", ...phrase("The use of the release valve", "El uso de la válvula de aflojamiento") },
  ],
  outOfReach: [
    {
      articles: "NEC 1.1–1.5",
      ...phrase(
        "Duties of staff, documents, tools on board and the wording of messages",
        "Deberes del personal, documentos, útiles y redacción de los telefonemas",
      ),
    },
    {
      articles: "NEC 1.6.1",
      ...phrase(
        "Whether a train running on sight could have stopped short of an obstacle",
        "Si la marcha a la vista permitía parar ante un obstáculo",
      ),
    },
    {
      articles: "NEC 2.1.1, 2.1.5, 2.1.6",
      ...phrase(
        "The siting of signals, hand signals and the train's lamps",
        "Instalación de señales, señales a mano y luces del tren",
      ),
    },
    {
      articles: "NEC 3.2.1, 3.2.3, 3.2.4, 3.3, 3.4.4, 4.1.4",
      ...phrase(
        "What signallers and track staff do, and the handling of incidents",
        "Actuación de los jefes de circulación y del personal de vía, e incidencias",
      ),
    },
    {
      articles: "NEC 4.4.3, 5.2.2–5.2.4",
      ...phrase("Assistance to a failed train, and who rides in the cab", "Socorros, y quién viaja en la cabina"),
    },
    {
      articles: "NEC 5.5.4–5.5.6, 6.1–6.3.4, 6.3.6, 6.3.7",
      ...phrase(
        "How brake tests are carried out and shunting is directed",
        "Cómo se hacen las pruebas de freno y se dirigen las maniobras",
      ),
    },
  ],
};
