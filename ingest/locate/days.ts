/** A short run says little of where it was, so a vehicle's runs are matched together for as long as they follow on. */
import { groupBy } from "../../model/group.ts";
import { firstText } from "../draft/columns.ts";
import { GAP_MS, LONGEST_GAP_MS, POSITION_NOISE_M } from "../draft/defaults.ts";
import type { Movement } from "../network/halts.ts";
import type { Placing } from "./placing.ts";

/** The counted distance from the end of one run to the start of the next, or NaN where they do not follow on. */
function betweenM({ draft: a, lines }: Placing, { draft: b, lines: next }: Placing): number {
  const silenceMs = b.start - a.end;
  if (silenceMs < 0 || silenceMs > LONGEST_GAP_MS || lines !== next) return Number.NaN;
  const [before, after] = [a.samples.odometer?.findLast((m) => m >= 0), b.samples.odometer?.find((m) => m >= 0)];
  if (before !== undefined && after !== undefined) {
    const mostM = silenceMs <= GAP_MS ? POSITION_NOISE_M + silenceMs / 10 : POSITION_NOISE_M;
    return after >= before && after - before <= mostM ? after - before : Number.NaN;
  }
  // With no counter and no vehicle, two named trains may be any two units.
  const { vehicle, train, run } = b.samples;
  return firstText(vehicle) !== null || (firstText(train) ?? firstText(run)) === null ? 0 : Number.NaN;
}

export class Day {
  readonly movement: Movement;
  readonly cab: Uint8Array | undefined;
  /** The day's row on which each run starts. */
  private readonly starts: number[] = [];

  constructor(readonly placings: Placing[]) {
    const parts = placings.map(({ movement }) => movement);
    const rows = parts.reduce((sum, { time }) => sum + time.length, 0);
    const column = () => new Float64Array(parts.length > 1 ? rows : 0);
    const all = { time: column(), speed: column(), netM: column(), doubtM: column() };
    this.cab = placings.some(({ draft }) => draft.samples.cab) ? new Uint8Array(rows) : undefined;
    let start = 0;
    for (const [k, { time, speed, netM, doubtM }] of parts.entries()) {
      this.starts.push(start);
      this.cab?.set(placings[k].draft.samples.cab ?? [], start);
      if (parts.length > 1) {
        const [beforeM, doubted] =
          k > 0 ? [all.netM[start - 1] + betweenM(placings[k - 1], placings[k]), all.doubtM[start - 1]] : [0, 0];
        all.time.set(time, start);
        all.speed.set(speed, start);
        all.netM.set(
          netM.map((metres) => beforeM + metres),
          start,
        );
        all.doubtM.set(
          doubtM.map((metres) => doubted + metres),
          start,
        );
      }
      start += time.length;
    }
    this.movement = parts.length > 1 ? all : parts[0];
  }

  /** Which of the runs has a row of the day. */
  runAt(row: number): number {
    let k = this.starts.length - 1;
    while (this.starts[k] > row) k--;
    return k;
  }

  startOf(run: number): number {
    return this.starts[run];
  }

  /** The runs that have some of the day's rows `first` to `last`, with those rows as each counts them. */
  within(first: number, last: number): { placing: Placing; first: number; last: number }[] {
    return this.placings.flatMap((placing, k) => {
      const own = {
        first: Math.max(0, first - this.starts[k]),
        last: Math.min(placing.pk.length - 1, last - this.starts[k]),
      };
      return own.first <= own.last ? { placing, ...own } : [];
    });
  }
}

export function daysOf(placings: Placing[]): Day[] {
  const days: Placing[][] = [];
  for (const own of groupBy(
    placings,
    ({ draft }) => `${draft.sources[0]} ${firstText(draft.samples.vehicle)}`,
  ).values()) {
    own.forEach((placing, k) => {
      if (k > 0 && betweenM(own[k - 1], placing) >= 0) days[days.length - 1].push(placing);
      else days.push([placing]);
    });
  }
  return days.map((runs) => new Day(runs));
}
