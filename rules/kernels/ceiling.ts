import type { Sentence } from "../../model/finding.ts";
import type { Journey } from "../journey/journey.ts";
import type { Unassessed } from "../rule.ts";
import { cellAt, type Limit, type Profile, type Sign } from "./profile.ts";
import { episodes, intersect, rows, type Stretch } from "./stretches.ts";

/** Consecutive rows above one limit. */
export interface Above extends Stretch {
  limit: Limit;
  doubt: Sentence | undefined;
  /** Only the tail is still under the limit. */
  tail: boolean;
}

const UNSURE_POSITION: Sentence = {
  es: "la posición no es lo bastante precisa para saber si el tren estaba en ese tramo",
  en: "the position is too uncertain to tell whether the train was on that stretch",
};

/**
 * Takes every limit on a run, and keeps only the rows above each. The ceiling at a row is the lowest
 * limit it exceeds, so a clean run costs one pass for each limit and allocates nothing.
 */
export class Ceiling {
  readonly above: Above[] = [];
  /** Limits that no sample lies in, with the samples either side, all above it. */
  readonly skipped: Above[] = [];
  readonly unknown: Unassessed[] = [];
  private readonly topKmh: number;

  /** `speed` is what is held against the limits: the train's, the cab's limit, or infinity to get every row. */
  constructor(
    private readonly run: Journey,
    private readonly speed = run.speed,
  ) {
    this.topKmh = speed === run.speed ? run.topKmh : Number.POSITIVE_INFINITY;
  }

  /** A limit on some rows, wherever the train is. */
  during({ from, to }: Stretch, limit: Limit): void {
    const { speed } = this;
    const bar = this.run.barOver(limit.kmh);
    if (this.topKmh <= bar) return;
    for (let row = from; row < to; row++) if (speed[row] > bar) this.mark(row, limit, limit.doubt, false);
  }

  /** A limit at the moment of one row, which may be an event with no speed of its own. */
  at(row: number, limit: Limit): void {
    this.during(rows(row), limit);
    const [before, after] = this.run.speedsAround(row);
    if (before !== after && Math.min(this.speed[before], this.speed[after]) > this.run.barOver(limit.kmh)) {
      this.skip(before, after, limit);
    }
  }

  /** The limits of a profile, on rows that all travel one way. */
  along({ from, to }: Stretch, sign: Sign, profile: Profile): void {
    const { edges, kmh } = profile;
    if (edges.length === 0) return;
    const { speed } = this;
    const { pk, samples } = this.run;
    const errorM = samples.pk_error;
    const scale = sign || 1;
    let cell = -1;
    let starts = Number.POSITIVE_INFINITY;
    let ends = Number.NEGATIVE_INFINITY;
    let bar = 0;
    for (let row = from; row < to; row++) {
      const x = scale * pk[row];
      const errorKm = errorM === undefined ? 0 : errorM[row] / 1000 || 0;
      const rear = x - errorKm;
      if (!(rear >= starts && rear < ends)) {
        if (Number.isNaN(x + speed[row])) continue;
        if (cell < 0 || rear < starts) cell = cellAt(edges, rear);
        for (; cell < edges.length && edges[cell] <= rear; cell++) {
          if (speed[row] > kmh[cell]) this.inferCell(from, row, scale, profile, cell);
        }
        starts = cell > 0 ? edges[cell - 1] : Number.NEGATIVE_INFINITY;
        ends = cell < edges.length ? edges[cell] : Number.POSITIVE_INFINITY;
        bar = this.run.barOver(kmh[cell]);
      }
      if (speed[row] > bar || x + errorKm >= ends) this.markCells(row, x, errorKm, profile, cell);
    }
  }

  /** Says that the limit is not known on some rows. It matters only where the train moved faster than `lowestKmh`. */
  unknownAbove(within: Stretch[], lowestKmh: number, missing: Sentence): void {
    const { speed, moving, topKmh } = this.run;
    const bar = this.run.barOver(lowestKmh);
    if (topKmh <= bar) return;
    const faster = episodes(intersect(moving, within), (row) =>
      Number.isNaN(speed[row]) ? undefined : speed[row] > bar,
    );
    for (const stretch of faster) this.unknown.push({ missing, rows: stretch, blocksVerdict: true });
  }

  /** The row may be in any cell from `first` on that its error reaches: the highest is sure, the lowest possible. */
  private markCells(row: number, x: number, errorKm: number, profile: Profile, first: number): void {
    const { edges, kmh, limits, headOut } = profile;
    let highest = first;
    let lowest = first;
    for (let k = first; k < edges.length && edges[k] <= x + errorKm; k++) {
      if (kmh[k + 1] > kmh[highest]) highest = k + 1;
      if (kmh[k + 1] < kmh[lowest]) lowest = k + 1;
    }
    const sure = limits[highest];
    const possible = limits[lowest];
    const speedKmh = this.speed[row];
    if (sure && speedKmh > this.run.barOver(sure.kmh)) this.mark(row, sure, sure.doubt, x >= headOut[highest]);
    if (possible && lowest !== highest && speedKmh > this.run.barOver(possible.kmh)) {
      this.mark(row, possible, possible.doubt ?? UNSURE_POSITION, x >= headOut[lowest]);
    }
  }

  /** `after` is the first row surely past the cell. Looks back for the last one surely before it. */
  private inferCell(earliest: number, after: number, scale: number, profile: Profile, cell: number): void {
    const { speed } = this;
    const { pk, samples } = this.run;
    const limit = profile.limits[cell] as Limit;
    const bar = this.run.barOver(limit.kmh);
    for (let row = after; row >= earliest && !(speed[row] <= bar); row--) {
      const errorKm = (samples.pk_error?.[row] || 0) / 1000;
      const x = scale * pk[row];
      if (Number.isNaN(x + speed[row])) continue;
      if (x + errorKm < profile.edges[cell - 1]) {
        this.skip(row, after, limit);
        return;
      }
      if (x - errorKm >= profile.edges[cell - 1] && x + errorKm < profile.edges[cell]) return;
    }
  }

  private skip(before: number, after: number, limit: Limit): void {
    if (this.run.hasGap(before, after)) return;
    this.skipped.push({ from: before, to: after + 1, limit, doubt: limit.doubt, tail: false });
  }

  private mark(row: number, limit: Limit, doubt: Sentence | undefined, tail: boolean): void {
    const last = this.above[this.above.length - 1];
    if (last?.to === row && last.limit === limit && last.doubt === doubt && last.tail === tail) last.to++;
    else this.above.push({ from: row, to: row + 1, limit, doubt, tail });
  }
}
