/** Entries that several rulebooks share. */

import { brakeFailure } from "../checks/brake-failure.ts";
import { emergencyBrake } from "../checks/emergency-brake.ts";
import { lateBraking } from "../checks/late-braking.ts";
import { entry } from "./rulebook.ts";

/** What holds on any railway. */
export const ON_ANY_RAILWAY = [
  entry(emergencyBrake, "TSI OPE 4.2.3.5.2"),
  entry(brakeFailure, "Baliza"),
  entry(lateBraking, "Baliza"),
];

/** Analogue ASFA, which the NEC and the PTO describe alike. */
export const ANALOGUE_ASFA = {
  acknowledge: { balises: ["L1"], within_seconds: 3 },
  slowdown: { kmh: 160, within_seconds: 22 },
  override_seconds: 10,
};

/** The most at a previa for each position of the analogue selector. */
export const BY_SELECTOR = { 1: 60, 2: 50, 3: 35 };

export const DIGITAL_TYPES = [80, 90, 100, 120, 140, 160, 180, 200];

/** NEC 6.3.5 gives the first four, and RGC 607 all six. */
export const PARKING_BRAKES = [
  { from_permille: 0, one_in: 50 },
  { from_permille: 3, one_in: 20 },
  { from_permille: 6, one_in: 8 },
  { from_permille: 17, one_in: 5 },
  { from_permille: 26, one_in: 4 },
  { from_permille: 30.01, one_in: 1 },
];
