import { phrase } from "../../model/phrase.ts";
import { accelerationAfterWarning } from "../checks/acceleration-after-warning.ts";
import { asfaAcknowledge } from "../checks/asfa-acknowledge.ts";
import { asfaAlarm } from "../checks/asfa-alarm.ts";
import { asfaControlSpeed } from "../checks/asfa-control-speed.ts";
import { asfaDisconnected } from "../checks/asfa-disconnected.ts";
import { asfaMode } from "../checks/asfa-mode.ts";
import { asfaNoIntervention } from "../checks/asfa-no-intervention.ts";
import { asfaOverride } from "../checks/asfa-override.ts";
import { asfaSelector } from "../checks/asfa-selector.ts";
import { asfaSlowdown } from "../checks/asfa-slowdown.ts";
import { asfaSpeedIncrease } from "../checks/asfa-speed-increase.ts";
import { asfaStopApproach } from "../checks/asfa-stop-approach.ts";
import { auxiliaryStock } from "../checks/auxiliary-stock.ts";
import { bcaAcknowledge } from "../checks/bca-acknowledge.ts";
import { bcaSwitch } from "../checks/bca-switch.ts";
import { bcaTrainData } from "../checks/bca-train-data.ts";
import { bcaTransmissionLoss } from "../checks/bca-transmission-loss.ts";
import { blockOccupancy } from "../checks/block-occupancy.ts";
import { brakeDistribution } from "../checks/brake-distribution.ts";
import { brakePercentage } from "../checks/brake-percentage.ts";
import { brakeTest } from "../checks/brake-test.ts";
import { composition } from "../checks/composition.ts";
import { doors } from "../checks/doors.ts";
import { drivingTime } from "../checks/driving-time.ts";
import { etcsIntervention } from "../checks/etcs-intervention.ts";
import { levelCrossing } from "../checks/level-crossing.ts";
import { mandatoryStop } from "../checks/mandatory-stop.ts";
import { movementAuthority } from "../checks/movement-authority.ts";
import { neutralSection } from "../checks/neutral-section.ts";
import { overspeed } from "../checks/overspeed.ts";
import { passProcedure } from "../checks/pass-procedure.ts";
import { reversing } from "../checks/reversing.ts";
import { runaway } from "../checks/runaway.ts";
import { safetyDevices } from "../checks/safety-devices.ts";
import { shuntingLimit } from "../checks/shunting-limit.ts";
import { signalPassedAtDanger } from "../checks/signal-passed-at-danger.ts";
import { stabling } from "../checks/stabling.ts";
import { ANALOGUE_ASFA, BY_SELECTOR, DIGITAL_TYPES, ON_ANY_RAILWAY } from "./common.ts";
import { entry, type Rulebook } from "./rulebook.ts";
import { type Conditions, limitsOf, type SituationRow } from "./situation-table.ts";

/** Auxiliary stock that lacks a protection system or a vigilance device. */
const auxiliaryLimits = (name: string, when: Conditions): Record<string, SituationRow> => ({
  [name]: [50, "RCF 1.1.1.7", { ...when, high_speed_line: "no" }],
  [`${name}_high_speed`]: [80, "RCF 1.1.1.7", when],
});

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
      bts_mode: [120, "RCF 5AP1.1.4.4, 4.4.2.3", { bts: "yes" }],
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
      ...auxiliaryLimits("auxiliary_unprotected", { auxiliary: "yes", protection: "none" }),
      ...auxiliaryLimits("auxiliary_no_vigilance", { auxiliary: "yes", dead_man: "no" }),
      ...auxiliaryLimits("special_vehicle", { special_vehicle: "yes" }),
    }),
  },
  switches: {
    after_signal_stop: { kmh: 30, article: "RCF 3.1.2.3" },
    after_permissive: { kmh: 30, article: "RCF 2.1.2.7" },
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
  after_permissive: { kmh: 40, article: "RCF 2.1.2.7" },
  notified: {
    adjacent_works: { kmh: 160, article: "RCF 3.3.1.1" },
    adjacent_works_confined: { kmh: 120, article: "RCF 3.3.1.1" },
    detector_out: { kmh: 160, article: "RCF 5.2.5.1, 5.2.5.2" },
  },
});

const acknowledge = {
  balises: ["L1", "L4", "L5", "L6", "L9", "L10", "L11"],
  within_seconds: 3,
  l2_above_type: 160,
  not_on_analogue: ["L4", "L10", "L11"],
};
const slowdown = {
  ...ANALOGUE_ASFA.slowdown,
  after_l2: [
    { kmh: 180, within_seconds: 18 },
    { kmh: 160, within_seconds: 29 },
  ],
  analogue_only: true,
};
const approach = { kmh: 60, by_selector: BY_SELECTOR, slow_trains: { up_to_type: 100, kmh: 50 } };
const override_seconds = 10;

export const rcf: Rulebook = {
  id: "rcf",
  title: phrase("RCF, the Spanish railway operating regulation", "Reglamento de Circulación Ferroviaria"),
  scope: phrase(
    "The network today: RD 664/2015 as consolidated in July 2023, with RD 929/2020 and the AESF's guide to degraded blocks.",
    "La red actual: RD 664/2015, consolidado en julio de 2023, con el RD 929/2020 y la ficha de la AESF sobre bloqueos degradados.",
  ),
  edition: 2,
  unrecorded: { regime: ["BA"], propelling: ["0"] },
  entries: [
    speeds,
    entry(asfaAcknowledge, "RCF 5AP1.1.4.2, 5ET1.1.2.3", acknowledge),
    entry(asfaSlowdown, "RCF 5ET1.1.2.2, 5ET1.1.2.3", slowdown),
    entry(asfaStopApproach, "RCF 5AP1.1.4.2, 5ET1.1.2.4", approach),
    entry(asfaSelector, "RCF 5AP1.1.3.1, 5ET1.1.2.4", { selector_from_type: [110, 80], digital_types: DIGITAL_TYPES }),
    entry(asfaOverride, "RCF 5AP1.1.4.2, 5ET1.1.2.5", { within_seconds: override_seconds }),
    entry(asfaAlarm, "RCF 5AP1.1.4.3", { within_seconds: 3 }),
    entry(asfaDisconnected, "RCF 5.1.3.4, 5.2.3.2", { allowed_under: ["BT_DEGRADED"] }),
    entry(asfaNoIntervention, "RCF 5AP1.1.4.3, 5ET1.1.2", {
      acknowledge,
      slowdown,
      approach,
      override_seconds,
      alarm_seconds: 3,
      curves: true,
    }),
    entry(asfaControlSpeed, "RCF 5AP1.1.4.2"),
    entry(asfaMode, "RCF 5AP1.1.4.4, 5AP1.1.4.5; AESF table 4"),
    entry(asfaSpeedIncrease, "RCF 5AP1.1.4.2", { caution_kmh: 30 }),
    entry(signalPassedAtDanger, "RCF 2.1.2.7, 5.2.1.4", { override_seconds }),
    entry(passProcedure, "RCF 2.1.2.7, 5.2.1.3, 5.2.1.4", {
      override_seconds,
      permissive_wait: { seconds: 180, since: "2023-07-12" },
    }),
    entry(levelCrossing, "RCF 2.1.2.12, 5AP1.1.4.2", { kmh: 30, within_m: 1800 }),
    entry(accelerationAfterWarning, "Baliza"),
    entry(bcaAcknowledge, "RCF 5ET3.3.1.5, 5ET3.4.3.4", { within_seconds: 8 }),
    entry(bcaTransmissionLoss, "RCF 5ET3.4.2.1, 5ET3.4.3.4", {
      release_under_kmh: 80,
      weak_brake_release_under_kmh: 60,
      conventional: { target_kmh: 30, release_under_kmh: 60 },
      reaction_seconds: 8,
    }),
    entry(bcaSwitch, "RCF 5ET3.1.2.1", { lineside_allowed: true }),
    entry(bcaTrainData, "RCF 5.1.3.5"),
    entry(etcsIntervention, "RCF 5AN1.1.5.2, 5AN1.1.6.4"),
    entry(brakePercentage, "RCF 5ET3.1.2.1", { minimum: 60, only_with: "LZB" }),
    entry(brakeDistribution, "RCF 1.5.1.19", { braked_ends: ["first", "last"], except_talgo: true }),
    entry(brakeTest, "RCF 1.5.1.21"),
    entry(composition, "RCF 3.4.2.1", { light_engine_length_m: 200 }),
    entry(stabling, "RCF 3.5.2.5", { automatic_brake_minutes: 120 }),
    entry(reversing, "RCF 3.6.2.1, 5ET3.4.3.3", { lzb_more_than_m: 3 }),
    entry(runaway, "RCF 3.6.1.2"),
    entry(movementAuthority, "RCF 3.3.3, 4.4.2.3, 4.4.3.5; AESF table 4", { under: ["EVB", "BT_DEGRADED", "BTV"] }),
    entry(mandatoryStop, "RCF 3.1.2.1, 1.5.1.6", { booked_stops: true, early_departures: true }),
    entry(shuntingLimit, "RCF 3.5.3.1"),
    entry(neutralSection, "RCF 2.1.3.12", { until_tail_is_out: false }),
    entry(doors, "RCF 3.5.4.2, 3.5.4.3", { only_when_shunting: true }),
    entry(safetyDevices, "RCF 1.1.1.7, 5.2.3.1, 5.2.3.2, 5.2.4.1", {
      vigilance_at_origin: true,
      protection_at_origin: true,
      second_person: true,
      except_auxiliary: true,
    }),
    entry(auxiliaryStock, "RCF 1.1.1.7", { km: 60, high_speed_km: 100 }),
    ...ON_ANY_RAILWAY,
    entry(blockOccupancy, "RCF 1.5.1.13; AESF tables 1–3"),
    entry(drivingTime, "RD 929/2020 art. 36", { continuous_hours: 6, break_minutes: 45, daily_hours: 9 }),
  ],
  notYetChecked: [
    {
      articles: "RCF 2.1.2.9",
      ...phrase(
        "The stop before a rebase autorizado, where the recording tells its aspect FF8A from the others",
        "La parada ante un rebase autorizado, cuando el registro distinga su aspecto FF8A de los demás",
      ),
    },
    {
      articles: "RCF 2.1.2.10",
      ...phrase("Shunting speed after a movimiento autorizado", "La marcha de maniobras tras un movimiento autorizado"),
    },
    {
      articles: "RCF 2.1.2.11",
      ...phrase(
        "Treating a protected level crossing as unprotected after a stop or slow running",
        "Tratar como desprotegido un paso a nivel protegido tras una detención o una marcha lenta",
      ),
    },
    {
      articles: "RCF 2.1.3",
      ...phrase(
        "The horn at whistle boards, and lowering the pantograph, where the line lists their signs",
        "El silbato ante sus cartelones y la bajada del pantógrafo, cuando figuren en la línea",
      ),
    },
    {
      articles: "RCF 3.1.2.3, items 1 and 2",
      ...phrase(
        "The speed over the exit switches after an entry signal at anuncio de parada",
        "La velocidad por las agujas de salida tras una señal de entrada en anuncio de parada",
      ),
    },
    {
      articles: "RCF 3.4.1.4, item 3",
      ...phrase(
        "Propelling over level crossings without the equipment for it",
        "Circular empujando por pasos a nivel sin el equipamiento necesario",
      ),
    },
    {
      articles: "RCF 5AN1.1.3, 5AN1.1.4",
      ...phrase(
        "The national speeds of ETCS modes SR and OS where the cab does not show them, and acknowledging changes of level and mode",
        "Las velocidades nacionales de los modos SR y OS del ETCS cuando no se muestran en cabina, y el reconocimiento de los cambios de nivel y de modo",
      ),
    },
    {
      articles: "RCF 5AP1.1.4.1, 5AP1.1.4.2",
      ...phrase(
        "Which of ASFA Digital's buttons was pressed, the choice between modes CONV and AV, a second previa, and the curves of mode RAM",
        "Qué pulsador del ASFA Digital se accionó, la elección entre los modos CONV y AV, la segunda baliza previa y las curvas del modo RAM",
      ),
    },
    {
      articles: "RCF 5ET1.1.2.3",
      ...phrase(
        "Starting to brake at once after a warning on analogue ASFA",
        "El inicio inmediato del frenado tras un anuncio con ASFA analógico",
      ),
    },
    {
      articles: "RCF 5ET2",
      ...phrase(
        "EBICAB's modes and supervision, beyond its 220 km/h",
        "Los modos y la supervisión del EBICAB, aparte de sus 220 km/h",
      ),
    },
  ],
  outOfReach: [
    {
      articles: "RCF 1.1–1.4",
      ...phrase(
        "Responsibilities, documents, tools on board and communications",
        "Responsabilidades, documentos, útiles y comunicaciones",
      ),
    },
    {
      articles: "RCF 1.5.1.4",
      ...phrase(
        "Whether a train running on sight could have stopped short of an obstacle",
        "Si la marcha a la vista permitía parar ante un obstáculo",
      ),
    },
    {
      articles: "RCF 2.1.1, 2.1.6, 2.1.7",
      ...phrase("The siting of signals, hand signals and lamps", "Instalación de señales, señales a mano y luces"),
    },
    {
      articles: "RCF 3.1.2.3, item 1",
      ...phrase(
        "The speed over switches when leaving a loop, which depends on a route that is not recorded",
        "El paso por agujas al salir de vía desviada, que depende de un itinerario que no se registra",
      ),
    },
    {
      articles: "RCF 3.2, 3.3, 3.5.2, 3.6.1, 3.6.3",
      ...phrase(
        "Works, the directing of shunting, incidents and assistance",
        "Trabajos, dirección de las maniobras, incidencias y socorros",
      ),
    },
    {
      articles: "RCF 4.1, 4.4.1, 5.1.2, 5.2.2, 5.2.6",
      ...phrase(
        "What signallers do, interlockings and failed level crossings",
        "Actuación de los responsables de circulación, enclavamientos y pasos a nivel averiados",
      ),
    },
  ],
};
