/** How far one recorder's clock is from another's, by sliding one speed trace along the other. */
import { FLAG } from "../../model/channels.ts";
import { placeAfter, rowNumbers } from "../draft/columns.ts";
import { GAP_MS, MOVING_KMH } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";

/** A clock on UTC beside one on Spanish summer time, and a quarter of an hour adrift. */
export const FURTHEST_OFFSET_MS = 135 * 60_000;
const MOST_PROBES = 400;
const FEWEST_PROBES = 5;
/** Two traces of one journey differ on average by no more than this. */
const AGREEMENT = { kmh: 2, share: 0.03 };
/** An offset is an estimate only if every other, this far from it or more, fits clearly worse. */
const RIVAL = { ms: 10_000, worse: 1.5, byKmh: 0.1 };

/** The speeds that can be trusted, and when they were logged. */
export class Trace {
  readonly time: Float64Array;
  readonly speed: Float64Array;
  private readonly onChange: boolean;

  constructor(draft: Draft) {
    const { time, speed, length } = draft.samples;
    const rows = rowNumbers(length).filter((i) => speed && speed[i] >= 0 && !draft.has(FLAG.suspectSpeed, i));
    this.time = Float64Array.from(rows, (i) => time[i]);
    this.speed = Float64Array.from(rows, (i) => speed?.[i] ?? Number.NaN);
    this.onChange = draft.traits.onChange === true;
  }

  /** NaN outside the trace and in its gaps. */
  at(ms: number): number {
    const { time, speed } = this;
    const next = placeAfter(time, ms);
    if (next === 0) return Number.NaN;
    if (time[next - 1] === ms) return speed[next - 1];
    const spanMs = time[next] - time[next - 1];
    if (!(spanMs <= GAP_MS)) return this.onChange && next < time.length ? speed[next - 1] : Number.NaN;
    return speed[next - 1] + ((speed[next] - speed[next - 1]) * (ms - time[next - 1])) / spanMs;
  }
}

export interface Comparison {
  /** What to add to the other clock. Undefined when the traces do not settle it. */
  offsetMs?: number;
  /** The mean difference in km/h at that offset, or with the clocks as they are. */
  misfitKmh: number;
  /** Undefined when too little is shared to tell. */
  agree?: boolean;
}

export function compareTraces(main: Trace, other: Trace, search: boolean): Comparison {
  const moving = rowNumbers(other.time.length).filter((i) => other.speed[i] > MOVING_KMH);
  const stride = Math.ceil(moving.length / MOST_PROBES);
  const probes = moving.filter((_, k) => k % stride === 0);
  const spanOf = ({ time }: Trace) => time[time.length - 1] - time[0];
  const enough = Math.max(FEWEST_PROBES, (probes.length / 2) * Math.min(1, spanOf(main) / spanOf(other)));
  const meanKmh = probes.reduce((sum, i) => sum + other.speed[i], 0) / probes.length;
  const agreedKmh = AGREEMENT.kmh + AGREEMENT.share * meanKmh;
  const misfitAt = (offsetMs: number, fewest: number, hopelessKmh = Number.POSITIVE_INFINITY) => {
    let [sum, count] = [0, 0];
    for (const i of probes) {
      const difference = Math.abs(main.at(other.time[i] + offsetMs) - other.speed[i]);
      if (Number.isNaN(difference)) continue;
      sum += difference;
      count++;
      if (sum > hopelessKmh * probes.length) return Number.POSITIVE_INFINITY;
    }
    return count >= fewest ? sum / count : Number.POSITIVE_INFINITY;
  };
  const tried = (fromMs: number, toMs: number, stepMs: number) =>
    Array.from({ length: Math.max(0, (toMs - fromMs) / stepMs + 1) }, (_, k) => fromMs + k * stepMs)
      .map((offsetMs) => ({ offsetMs, misfitKmh: misfitAt(offsetMs, enough, agreedKmh * RIVAL.worse + RIVAL.byKmh) }))
      .sort((a, b) => a.misfitKmh - b.misfitKmh || Math.abs(a.offsetMs) - Math.abs(b.offsetMs));

  const wholeSeconds = (ms: number) =>
    Math.round(Math.min(Math.max(ms, -FURTHEST_OFFSET_MS), FURTHEST_OFFSET_MS) / 1000) * 1000;
  const [earliest, latest] = [
    main.time[0] - other.time[other.time.length - 1],
    main.time[main.time.length - 1] - other.time[0],
  ];
  const coarse =
    search && probes.length >= FEWEST_PROBES && main.time.length
      ? tried(wholeSeconds(earliest), wholeSeconds(latest), 1000)
      : [];
  if (coarse.length && coarse[0].misfitKmh <= agreedKmh) {
    const [best] = tried(coarse[0].offsetMs - 1000, coarse[0].offsetMs + 1000, 100);
    const rival = coarse.find(({ offsetMs }) => Math.abs(offsetMs - best.offsetMs) >= RIVAL.ms);
    if (!rival || rival.misfitKmh > best.misfitKmh * RIVAL.worse + RIVAL.byKmh) return { ...best, agree: true };
  }
  const misfitKmh = misfitAt(0, FEWEST_PROBES);
  return { misfitKmh, agree: Number.isFinite(misfitKmh) ? misfitKmh <= agreedKmh : undefined };
}
