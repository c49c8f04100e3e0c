import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { BLOCK_BITS, BLOCK_ROWS, endOfBlock } from "../kernels/blocks.ts";
import { cellAt, type Limit, type LimitTable, type Sign } from "../kernels/limit-table.ts";
import { episodes, intersect, rows, type Stretch } from "../kernels/stretches.ts";
import type { Unassessed } from "../rule.ts";

/** Consecutive rows above one limit. */
export interface Above extends Stretch {
  limit: Limit;
  doubt: Sentence | undefined;
  /** Only the tail is still under the limit. */
  tail: boolean;
}

/** What to hold against the limits in place of the speed, with its highest value in each block. */
export interface Held {
  values: Float64Array;
  highest: Float64Array;
}

export const UNSURE_SPEED: Sentence = phrase(
  "the speed was derived from positions, and the excess is within its error",
  "la velocidad se dedujo de las posiciones, y el exceso cabe en su error",
);

const UNSURE_POSITION: Sentence = phrase(
  "the position is too uncertain to tell whether the train was on that stretch",
  "la posición no es lo bastante precisa para saber si el tren estaba en ese tramo",
);

/**
 * Takes every limit on a run, and keeps only the rows above each. The ceiling at a row is the lowest
 * limit it exceeds, so a clean run allocates nothing, and most of it is cleared a block at a time.
 */
export class Ceiling {
  readonly above: Above[] = [];
  /** Limits that no sample lies in, with the samples either side, all above it. */
  readonly skipped: Above[] = [];
  readonly unknown: Unassessed[] = [];
  private readonly speed: Float64Array;
  private readonly fastest: Float64Array;

  constructor(
    private readonly run: Journey,
    against?: Held,
  ) {
    this.speed = against?.values ?? run.speed;
    this.fastest = against?.highest ?? run.blocks.fastest;
  }

  /** A limit on some rows, wherever the train is. */
  during({ from, to }: Stretch, limit: Limit): void {
    const { speed, fastest } = this;
    const bar = this.lowBar(limit.kmh);
    for (let row = from | 0; row < to; ) {
      const end = Math.min(to | 0, endOfBlock(row));
      if (row >> BLOCK_BITS < fastest.length && fastest[row >> BLOCK_BITS] <= bar) row = end;
      for (; row < end; row++) if (speed[row] > bar) this.mark(row, limit, limit.doubt, false);
    }
  }

  /** Whether no limit of `kmh` or more could mark any of these rows, so that none need be laid out. */
  staysUnder({ from, to }: Stretch, kmh: number): boolean {
    const { speed } = this;
    const bar = Math.min(kmh, this.lowBar(kmh));
    for (let row = from | 0; row < to; row++) if (speed[row] > bar) return false;
    return true;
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
  along({ from, to }: Stretch, sign: Sign, profile: LimitTable): void {
    const { edges, kmh, nextLower, lowerFrom } = profile;
    if (edges.length === 0) return;
    const { fastest } = this;
    const { onward, endPk } = this.run.blocks;
    const errorKm = this.run.worstErrorM / 1000;
    const scale = sign || 1;
    // The rows from here on are not yet cleared, and are gone through one by one.
    let pending = from;
    // The lowest cell from `since` to the train. While the train stays under it, the cells passed need no look.
    let lowest = 0;
    let since = Number.POSITIVE_INFINITY;
    for (let start = endOfBlock(from); start + BLOCK_ROWS <= to; start += BLOCK_ROWS) {
      const block = start >> BLOCK_BITS;
      if (onward[block] !== scale) continue;
      // The row before counts too, since a limit may lie between it and the block.
      const before = scale * endPk[block - 1];
      if (before - errorKm < since || fastest[block] > kmh[lowest]) {
        since = before - errorKm;
        lowest = cellAt(edges, since);
      }
      const front = scale * endPk[block] + errorKm;
      while (lowerFrom[lowest] <= front) lowest = nextLower[lowest];
      if (fastest[block] > kmh[lowest]) continue;
      if (pending < start) this.rowByRow(from, { from: pending, to: start }, scale, profile);
      pending = start + BLOCK_ROWS;
    }
    this.rowByRow(from, { from: pending, to }, scale, profile);
  }

  private rowByRow(earliest: number, { from, to }: Stretch, scale: number, profile: LimitTable): void {
    const { edges, kmh } = profile;
    const { speed, run } = this;
    const { pk } = run;
    const errorM = run.samples.pk_error;
    let before = from - 1;
    while (before >= earliest && Number.isNaN(pk[before] + speed[before])) before--;
    let cell = before < earliest ? -1 : cellAt(edges, scale * pk[before] - (errorM?.[before] || 0) / 1000);
    for (let row = from | 0, end = to | 0; row < end; row++) {
      const x = scale * pk[row];
      if (Number.isNaN(x + speed[row])) continue;
      const errorKm = errorM === undefined ? 0 : errorM[row] / 1000 || 0;
      const rear = x - errorKm;
      if (cell < 0 || (cell > 0 && rear < edges[cell - 1])) cell = cellAt(edges, rear);
      for (; cell < edges.length && edges[cell] <= rear; cell++) {
        if (speed[row] > kmh[cell]) this.inferCell(earliest, row, scale, profile, cell);
      }
      if (errorKm > 0) this.markCells(row, x, errorKm, profile, cell);
      else if (speed[row] > kmh[cell] && speed[row] > this.lowBar(kmh[cell])) {
        const limit = profile.limits[cell] as Limit;
        this.mark(row, limit, limit.doubt, x >= profile.headOut[cell]);
      }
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
  private markCells(row: number, x: number, errorKm: number, profile: LimitTable, first: number): void {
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
    if (sure && speedKmh > this.lowBar(sure.kmh)) this.mark(row, sure, sure.doubt, x >= headOut[highest]);
    if (possible && lowest !== highest && speedKmh > this.lowBar(possible.kmh)) {
      this.mark(row, possible, possible.doubt ?? UNSURE_POSITION, x >= headOut[lowest]);
    }
  }

  /** `after` is the first row surely past the cell. Looks back for the last one surely before it. */
  private inferCell(earliest: number, after: number, scale: number, profile: LimitTable, cell: number): void {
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

  /** The speed above which a limit may be exceeded, which for a derived speed is less than that at which it surely is. */
  private lowBar(limitKmh: number): number {
    return this.run.barOver(limitKmh - this.run.speedErrorKmh);
  }

  private mark(row: number, limit: Limit, ofLimit: Sentence | undefined, tail: boolean): void {
    const doubt = this.speed[row] > this.run.barOver(limit.kmh) ? ofLimit : UNSURE_SPEED;
    const last = this.above[this.above.length - 1];
    if (last?.to === row && last.limit === limit && last.doubt === doubt && last.tail === tail) last.to++;
    else this.above.push({ from: row, to: row + 1, limit, doubt, tail });
  }
}
