/** The speed and position that the rules read: as recorded, except where assembly flagged or bounded a row. */
import { FLAG } from "../../model/channels.ts";
import { DISBELIEVED_SPEED, middleKmh } from "../../model/motion.ts";
import type { Run } from "../../model/run.ts";
import { around, type Step, type Stretch, stepsOfCodes, union } from "../kernels/stretches.ts";
import { rolledM } from "./motion.ts";

/** Positions on either side of suspect ones are joined if they agree with the speeds to this share and these metres. */
const AGREEMENT = { share: 0.06, metres: 30 };
/** How far a position worked out from the speeds may be off: metres, and a share of the way to the nearest known one. */
const RECKONING = { metres: 5, share: 0.02 };

/** The rows of a run that have any of some bits of `FLAG`. */
export class Flags {
  /** The bits that any row has. */
  readonly any: number;
  private readonly steps: Step<number>[];

  constructor(flags: Uint8Array | undefined) {
    this.steps = flags ? stepsOfCodes(flags, (bits) => bits) : [];
    this.any = this.steps.reduce((any, { value = 0 }) => any | value, 0);
  }

  rows(bits: number): Stretch[] {
    return this.any & bits ? union(this.steps.filter(({ value = 0 }) => value & bits)) : [];
  }
}

function filled(values: Float64Array): Stretch[] {
  const found: Stretch[] = [];
  for (let row = 0; row < values.length; row++) {
    if (!(values[row] >= 0)) continue;
    const from = row;
    while (row < values.length && values[row] >= 0) row++;
    found.push({ from, to: row });
  }
  return found;
}

export class Speeds {
  /** The best estimate. NaN where nothing is known, so that such a row neither accuses nor clears. */
  readonly best: Float64Array;
  /** The rows on which the least and the greatest speed are not simply the best. */
  readonly bounded: Stretch[];
  /** Format 1 kept no bounds, but one error for all the derived speeds of a run. */
  readonly errorKmh: number;

  constructor(
    private readonly run: Run,
    flags: Flags,
  ) {
    const { speed, speed_low, speed_high, length } = run.samples;
    this.errorKmh = flags.any & FLAG.derivedSpeed && !speed_low ? (run.traits.slack?.speed ?? 0) : 0;
    this.bounded = speed_low ? filled(speed_low) : this.errorKmh > 0 ? [{ from: 0, to: length }] : [];
    const disbelieved = flags.rows(DISBELIEVED_SPEED);
    const best = disbelieved.length > 0 || speed_low ? speed.slice() : speed;
    for (const { from, to } of disbelieved) best.fill(Number.NaN, from, to);
    for (const { from, to } of this.bounded) {
      for (let row = from; speed_low && speed_high && row < to; row++) {
        if (Number.isNaN(best[row])) best[row] = middleKmh(speed_low[row], speed_high[row]);
      }
    }
    this.best = best;
  }

  /** The least speed of every row with -1, and the greatest with 1. */
  bound(side: 1 | -1): Float64Array {
    if (this.bounded.length === 0) return this.best;
    const bound = this.best.slice();
    for (const { from, to } of this.bounded) for (let row = from; row < to; row++) bound[row] = this.boundAt(row, side);
    return bound;
  }

  boundAt(row: number, side: 1 | -1): number {
    const stated = side > 0 ? this.run.samples.speed_high : this.run.samples.speed_low;
    return stated && stated[row] >= 0 ? stated[row] : Math.max(0, this.best[row] + side * this.errorKmh);
  }
}

/** The kilometre points and their errors. Suspect ones are replaced by dead reckoning, where the speeds join both sides. */
export function positionsOf({ samples }: Run, flags: Flags, speed: Float64Array) {
  const { time, length } = samples;
  if (!samples.pk) return { pk: new Float64Array(length).fill(Number.NaN), errorM: samples.pk_error };
  const suspect = flags.rows(FLAG.suspectPosition | FLAG.suspectTime);
  if (suspect.length === 0) return { pk: samples.pk, errorM: samples.pk_error };
  const pk = samples.pk.slice();
  const errorM = samples.pk_error?.slice() ?? new Float64Array(length);
  for (const { from, to } of suspect) {
    pk.fill(Number.NaN, from, to);
    errorM.fill(0, from, to);
  }
  let reached = 0;
  for (const { from } of suspect) {
    if (from < reached) continue;
    const [before, after] = around(pk, from);
    reached = after;
    if (before < 0 || after >= length || !isReckonable(samples.flags, speed, before, after)) continue;
    const [[first], [, last]] = [around(speed, before), around(speed, after)];
    if (first < 0 || last >= length) continue;
    // The speeds at the ends may lie a row outside, as beside an event's own row.
    const spanM = (a: number, b: number) =>
      (rolledM(time, speed, first, last) * (time[b] - time[a])) / (time[last] - time[first]);
    const runM = rolledM(time, speed, first, last) - spanM(first, before) - spanM(after, last);
    const apartM = Math.abs(pk[after] - pk[before]) * 1000;
    const endsM = Math.max(errorM[before] || 0, errorM[after] || 0);
    const misfitM = Math.abs(apartM - runM);
    if (!(misfitM <= AGREEMENT.metres + AGREEMENT.share * runM + 2 * endsM)) continue;
    for (let row = before + 1, doneM = 0, kmh = speed[first]; row < after; row++) {
      const next = Number.isNaN(speed[row]) ? kmh : speed[row];
      doneM += ((kmh + next) * (time[row] - time[row - 1])) / 7200;
      kmh = next;
      const share = Math.min(1, doneM / runM || 0);
      const nearestM = Math.min(share, 1 - share) * runM;
      pk[row] = Math.round((pk[before] + share * (pk[after] - pk[before])) * 1e4) / 1e4;
      errorM[row] = Math.ceil(endsM + RECKONING.metres + RECKONING.share * nearestM + misfitM / 2);
    }
  }
  return { pk, errorM };
}

/** Every row between must be a misplaced one or an event's, under a sound clock and with no running unseen. */
function isReckonable(flags: Uint8Array | undefined, speed: Float64Array, before: number, after: number): boolean {
  for (let row = before + 1; flags && row < after; row++) {
    if (flags[row] & (FLAG.suspectTime | FLAG.unseen)) return false;
    if (!(flags[row] & FLAG.suspectPosition) && !Number.isNaN(speed[row])) return false;
  }
  return true;
}
