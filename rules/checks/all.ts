import type { Rule } from "../rule.ts";
import { accelerationAfterWarning } from "./acceleration-after-warning.ts";
import { asfaAcknowledge } from "./asfa-acknowledge.ts";
import { asfaAlarm } from "./asfa-alarm.ts";
import { asfaControlSpeed } from "./asfa-control-speed.ts";
import { asfaDisconnected } from "./asfa-disconnected.ts";
import { asfaMode } from "./asfa-mode.ts";
import { asfaNoIntervention } from "./asfa-no-intervention.ts";
import { asfaOverride } from "./asfa-override.ts";
import { asfaSelector } from "./asfa-selector.ts";
import { asfaSlowdown } from "./asfa-slowdown.ts";
import { asfaSpeedIncrease } from "./asfa-speed-increase.ts";
import { asfaStopApproach } from "./asfa-stop-approach.ts";
import { auxiliaryStock } from "./auxiliary-stock.ts";
import { bcaAcknowledge } from "./bca-acknowledge.ts";
import { bcaSwitch } from "./bca-switch.ts";
import { bcaTrainData } from "./bca-train-data.ts";
import { bcaTransmissionLoss } from "./bca-transmission-loss.ts";
import { blockOccupancy } from "./block-occupancy.ts";
import { brakeDistribution } from "./brake-distribution.ts";
import { brakeFailure } from "./brake-failure.ts";
import { brakePercentage } from "./brake-percentage.ts";
import { brakePipeDeparture } from "./brake-pipe-departure.ts";
import { brakePipeDrop } from "./brake-pipe-drop.ts";
import { brakeRunningTest } from "./brake-running-test.ts";
import { brakeTest } from "./brake-test.ts";
import { composition } from "./composition.ts";
import { doors } from "./doors.ts";
import { driverQualification } from "./driver-qualification.ts";
import { drivingTime } from "./driving-time.ts";
import { emergencyBrake } from "./emergency-brake.ts";
import { etcsIntervention } from "./etcs-intervention.ts";
import { lateBraking } from "./late-braking.ts";
import { levelCrossing } from "./level-crossing.ts";
import { ltvNotInBca } from "./ltv-not-in-bca.ts";
import { mandatoryStop } from "./mandatory-stop.ts";
import { movementAuthority } from "./movement-authority.ts";
import { neutralSection } from "./neutral-section.ts";
import { overspeed } from "./overspeed.ts";
import { passProcedure } from "./pass-procedure.ts";
import { reversing } from "./reversing.ts";
import { runaway } from "./runaway.ts";
import { safetyDevices } from "./safety-devices.ts";
import { shuntingLimit } from "./shunting-limit.ts";
import { signalPassedAtDanger } from "./signal-passed-at-danger.ts";
import { stabling } from "./stabling.ts";

/** In the order of the manual. */
export const RULES: Rule[] = [
  overspeed,
  asfaAcknowledge,
  asfaSlowdown,
  asfaStopApproach,
  asfaSelector,
  asfaOverride,
  asfaAlarm,
  asfaDisconnected,
  asfaNoIntervention,
  asfaControlSpeed,
  asfaMode,
  asfaSpeedIncrease,
  signalPassedAtDanger,
  passProcedure,
  levelCrossing,
  accelerationAfterWarning,
  bcaAcknowledge,
  bcaTransmissionLoss,
  bcaSwitch,
  bcaTrainData,
  ltvNotInBca,
  etcsIntervention,
  brakePercentage,
  brakeDistribution,
  brakePipeDeparture,
  brakePipeDrop,
  brakeTest,
  brakeRunningTest,
  composition,
  stabling,
  emergencyBrake,
  brakeFailure,
  reversing,
  runaway,
  movementAuthority,
  mandatoryStop,
  shuntingLimit,
  neutralSection,
  doors,
  safetyDevices,
  auxiliaryStock,
  lateBraking,
  blockOccupancy,
  drivingTime,
  driverQualification,
];
