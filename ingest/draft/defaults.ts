/** Thresholds that several steps share. None comes from a regulation: all are our defaults. */
import type { AssemblySettings } from "../../model/assembly-settings.ts";

/** A longer silence while moving is a gap. */
export const GAP_MS = 60_000;
/** A longer silence always ends a run, whether or not the train moved. */
export const LONGEST_GAP_MS = 6 * 3_600_000;
/** Below this a speed may be jitter at a standstill. */
export const MOVING_KMH = 5;
/** A smaller change of position may be noise or rounding. */
export const POSITION_NOISE_M = 100;
/** No train is faster. */
export const TOP_SPEED_KMH = 400;
/** No train gains speed faster, in km/h each second. */
export const TOP_ACCELERATION = 5;

export const idleGapMs = (settings: AssemblySettings): number => (settings.idle_gap ?? 1800) * 1000;
export const wheelTolerance = (settings: AssemblySettings): number => (settings.wheel_tolerance ?? 2) / 100;
