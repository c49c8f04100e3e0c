/** Decides whom to believe where the recorded speed is in doubt. */
import { FLAG } from "../../model/channels.ts";
import type { Draft } from "../draft/draft.ts";
import type { Band } from "./band.ts";
import type { Bounds } from "./bounds.ts";
import type { Dispute } from "./disputes.ts";
import { type Excursion, fallKmh, isAbrupt, nextKnown, overshootAt, riseKmh } from "./excursions.ts";
import { doubtPositions } from "./leaps.ts";
import { positionNotes, speedNotes } from "./notes.ts";
import type { Rolled } from "./rolled.ts";

/** A sound speedometer may be off by this share. */
export const SPEEDOMETER = 0.03;
/** A leap of more than this, beyond what a train can do in the time, needs no witness against it. */
const GROSS_KMH = 15;
/** Positions round off the tip of a real peak by up to this. */
const TIP_KMH = 1.5;
const BRIEF_S = 4;
/** A smaller excursion gets its bounds and no note. */
const UNREMARKABLE_KMH = 5;
/** A wheel slips or slides for no longer. */
const LONGEST_SLIP_S = 30;
/** A position that keeps its own pace for longer is not drifting. */
const LONGEST_DRIFT_S = 180;
/** The fixes of a train at rest wander this far. */
const WANDER_M = 100;

export interface Hearing {
  draft: Draft;
  /** The recorded speed, on the scale of the positions. Rows that were already heard and did not stand are empty. */
  speed: Float64Array;
  rolled: Rolled;
  bands: Band[];
  bounds: Bounds;
}

/** A counter turns with the wheel that gives the speed, so it slips with it and bears nothing out. */
const isIndependent = ({ trail }: Band) => trail.ruler.channel !== "odometer";

/** The distance that a steady change of speed between two rows would give. */
function straightM({ draft, speed }: Hearing, from: number, to: number): number {
  const { time } = draft.samples;
  return ((speed[from] + speed[to]) * (time[to] - time[from])) / 7200;
}

/** Whether a trail sides with the recorded speeds between two rows, or with another distance. Undefined if it cannot tell. */
function sidesWithSpeed({ rolled }: Hearing, { trail }: Band, from: number, to: number, otherM: number) {
  const run = trail.across(from, to);
  if (!run) return undefined;
  const apartM = otherM - rolled.between(from, to);
  const offM = run.metres - rolled.between(run.from, run.to);
  const noiseM = trail.noiseAt(run.metres / run.seconds) / 2 + 0.005 * run.metres;
  if (Math.abs(apartM) <= Math.max(noiseM, rolled.doubtM(run.from, run.to) / 4)) return undefined;
  // Where neither fits, or both nearly do, it takes no side.
  const share = offM / apartM;
  if (Math.abs(share) < 0.3 && Math.abs(apartM - offM) > noiseM) return true;
  return share > 0.5 && Math.abs(offM) > noiseM ? false : undefined;
}

/** False when the positions bear the excursion out, and it stands. */
export function hearExcursion(hearing: Hearing, { before, after, peak }: Excursion): boolean {
  const { draft, speed, bands, bounds } = hearing;
  const { time, length } = draft.samples;
  const [from, to] = [Math.max(before, 0), Math.min(after, length - 1)];
  const [fromKmh, toKmh] = [speed[before] ?? speed[after], speed[after] ?? speed[before]];
  const courseM = ((fromKmh + toKmh) * (time[to] - time[from])) / 7200;
  // A position that catches up after a stall runs as far as a spike does, and by chance.
  const stalled =
    draft.has(FLAG.suspectPosition, from) && isAbrupt(fromKmh, speed[peak], (time[peak] - time[from]) / 1000);
  const sides = bands.map((band) => {
    const side = sidesWithSpeed(hearing, band, from, to, courseM);
    return side && stalled && isIndependent(band) ? undefined : side;
  });
  const denied = sides.includes(false);
  if (!denied && bands.some((band, k) => sides[k] && isIndependent(band))) return false;

  const stepS = (time[Math.min(to, nextKnown(speed, from))] - time[from]) / 1000;
  const awayKmh = Math.min(Math.abs(speed[peak] - fromKmh), Math.abs(speed[peak] - toKmh));
  const rising = !(speed[peak] <= fromKmh);
  const gross = !(awayKmh <= GROSS_KMH + (rising ? riseKmh(fromKmh, stepS) : fallKmh(stepS) / 2));
  const brief = time[to] - time[from] <= 1000 * Math.max(BRIEF_S, 2 * stepS) || draft.traits.timeStepS;
  const dismissed = denied || (gross && (brief || !rising) && !sides.includes(true));
  for (let row = before + 1; row < after; row++) {
    if (Number.isNaN(speed[row])) continue;
    if (denied || gross) bounds.disbelieve(row);
    // Nothing tells whether the train followed it, so its speed was the recorded one, that of its course, or between.
    const speeds = [speed[row], fromKmh, toKmh];
    if (!dismissed && fromKmh >= 0) bounds.allow(row, Math.min(...speeds), Math.max(...speeds));
  }
  // A counter that slipped with the wheel says nothing of these rows.
  bands.forEach(({ trail }, k) => {
    if (sides[k]) trail.stepM.fill(Number.NaN, trail.readingAt(from) + 1, trail.readingAt(to - 1) + 2);
  });
  const recorded = draft.samples.speed as Float64Array;
  const [kmh, besideKmh] = [recorded[peak], recorded[before] ?? recorded[after]];
  if (gross) speedNotes.spike(draft, before + 1, after - 1, kmh, besideKmh);
  else if (awayKmh > UNREMARKABLE_KMH) speedNotes.slip(draft, before + 1, after - 1, kmh, besideKmh, denied);
  return true;
}

/** A peak beside another fault, or at a change of course, may look like driving. It stands unless the positions leave no room for it. */
export function hearPeak(hearing: Hearing, peak: number): void {
  const { draft, speed, bands, bounds } = hearing;
  const independent = bands.filter(isIndependent);
  const overshoot = independent.length === 0 && !bounds.has(peak) && overshootAt(draft.samples.time, speed, peak);
  if (overshoot) hearExcursion(hearing, overshoot);
  const denies = (row: number, marginKmh: number): boolean => {
    if (!(speed[row] >= 0) || bounds.has(row) || draft.has(FLAG.suspectSpeed, row)) return false;
    const heard = independent.filter((band) => band.at(row));
    if (heard.length === 0 || heard.some((band) => speed[row] <= band.high * (1 + SPEEDOMETER) + marginKmh))
      return false;
    for (const band of heard) bounds.allow(row, band.low, speed[row]);
    return true;
  };
  if (denies(peak, TIP_KMH)) for (const beside of [peak - 1, peak + 1]) denies(beside, 0);
}

/** Whether the speed leaps within a few rows of this one. */
function leapsNear({ draft, speed }: Hearing, row: number): boolean {
  const { time } = draft.samples;
  for (let i = Math.max(0, row - 3); i < row + 3 && i < speed.length; i++) {
    const next = nextKnown(speed, i);
    if (isAbrupt(speed[i], speed[next], (time[next] - time[i]) / 1000)) return true;
  }
  return false;
}

/** The witness that did what no train does is at fault. Where neither did, either may be right. */
function whoIsAtFault(hearing: Hearing, band: Band, dispute: Dispute): "speed" | "position" | "either" | "neither" {
  const { draft, bands } = hearing;
  const { from, to, bySpeedM, byPositionM } = dispute;
  const seconds = (draft.samples.time[to] - draft.samples.time[from]) / 1000;
  const others = bands.filter((other) => other !== band);
  const sides = others.map((other) => sidesWithSpeed(hearing, other, from, to, byPositionM));
  if (others.some((other, k) => sides[k] && isIndependent(other))) return "neither";
  if (sides.includes(false)) return "speed";
  const atZero = bySpeedM < 0.1 * byPositionM;
  if (atZero && band.trail.ruler.channel === "lat" && byPositionM <= WANDER_M) return "neither";
  if (band.drifts.some((drift) => drift.from < to && drift.to > from)) return "either";
  if (atZero || leapsNear(hearing, from) || leapsNear(hearing, to)) return "speed";
  if (byPositionM < 0.02 * bySpeedM) return bySpeedM > WANDER_M ? "position" : "neither";
  const courseM = straightM(hearing, from, to);
  const slipped = seconds <= LONGEST_SLIP_S && Math.abs(byPositionM - courseM) < 0.35 * Math.abs(bySpeedM - courseM);
  const lasting = seconds > LONGEST_DRIFT_S && isIndependent(band) && !sides.includes(true);
  return slipped || lasting ? "speed" : "either";
}

export function hearDispute(hearing: Hearing, band: Band, dispute: Dispute): void {
  const { draft, speed, bounds } = hearing;
  let { from, to } = dispute;
  const atFault = whoIsAtFault(hearing, band, dispute);
  if (atFault === "neither") return;
  if (atFault === "position") {
    band.trail.stepM.fill(Number.NaN, band.trail.readingAt(from) + 1, band.trail.readingAt(to) + 1);
    doubtPositions(draft, band.trail, from + 1, to);
    positionNotes.stale(draft, from, to);
    return;
  }
  const heldKmh = speed[(from + to) >> 1];
  const stuck =
    atFault === "speed" && speed.subarray(from + 1, to).every((kmh) => kmh === heldKmh || Number.isNaN(kmh));
  if (stuck && to - from > 3) {
    while (speed[from] === heldKmh && speed[from - 1] === heldKmh && heldKmh > 0) from--;
    while (speed[to] === heldKmh && speed[to + 1] === heldKmh && heldKmh > 0) to++;
    speedNotes.stuck(draft, from, to, draft.samples.speed?.[(from + to) >> 1] ?? heldKmh);
  } else speedNotes.disputed(draft, dispute, atFault === "speed");
  const speedsHigh = dispute.bySpeedM > dispute.byPositionM;
  for (let row = from; row <= to; row++) {
    const kmh = speed[row];
    if (Number.isNaN(kmh) || draft.has(FLAG.suspectSpeed, row)) continue;
    if (atFault === "speed") bounds.disbelieve(row);
    else if (band.at(row)) {
      bounds.allow(row, speedsHigh ? Math.min(kmh, band.low) : kmh, speedsHigh ? kmh : Math.max(kmh, band.high));
    } else {
      const byPositionKmh = (kmh * dispute.byPositionM) / dispute.bySpeedM;
      bounds.allow(row, Math.min(kmh, byPositionKmh), Math.max(kmh, byPositionKmh));
    }
  }
}
