import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { CHUNK_BITS, CHUNK_ROWS, endOfChunk } from "../kernels/chunks.ts";
import { cellAt, type Limit, type LimitTable, type Sign } from "../kernels/limit-table.ts";
import { bisect, episodes, intersect, rows, type Stretch } from "../kernels/stretches.ts";
import type { Unassessed } from "../rule.ts";
import { lostEvidence, mayHaveSlowed, type Silence } from "./unseen.ts";

/** Consecutive rows above one limit. */
export interface Above extends Stretch {
  limit: Limit;
  doubt: Sentence | undefined;
  /** Only the tail is still under the limit. */
  tail: boolean;
}

/** What to hold against the limits in place of the speed, with its highest value in each chunk. */
export interface Held {
  values: Float64Array;
  highest: Float64Array;
}

export const UNSURE_SPEED: Sentence = phrase(
  "the bounds of the speed lie on both sides of the limit",
  "los márgenes de la velocidad quedan a ambos lados del límite",
);

const UNSURE_POSITION: Sentence = phrase(
  "the position is too uncertain to tell whether the train was on that stretch",
  "la posición no es lo bastante precisa para saber si el tren estaba en ese tramo",
);

const MAY_HAVE_SLOWED: Sentence = phrase(
  "no sample lies in that stretch, and the train had time to slow for it",
  "no hay ninguna muestra en ese tramo, y el tren tuvo tiempo de reducir la velocidad",
);

/** Notes that a limit may lie on a silence, and one that covers all of it. */
function lay(silence: Silence, kmh: number, covering?: Limit | false): void {
  silence.lowestKmh = Math.min(silence.lowestKmh, kmh);
  if (covering && !covering.doubt && !(silence.highest && silence.highest.kmh <= covering.kmh))
    silence.highest = covering;
}

/**
 * Takes every limit on a run, and keeps only the rows above each. The ceiling at a row is the lowest
 * limit it exceeds, so a clean run allocates nothing, and most of it is cleared a chunk at a time.
 */
export class Ceiling {
  readonly above: Above[] = [];
  /** Limits that no sample lies in, with the samples either side, all above it. */
  readonly skipped: Above[] = [];
  readonly unknown: Unassessed[] = [];
  /** The stretches that no row shows, with the limits that lie on them. */
  readonly silences: Silence[];
  /** The greatest speed: a row is cleared on that, and accused on the least. */
  private readonly speed: Float64Array;
  private readonly fastest: Float64Array;

  constructor(
    private readonly run: Journey,
    private readonly against?: Held,
  ) {
    this.speed = against?.values ?? run.greatestKmh;
    this.fastest = against?.highest ?? run.chunks.fastest;
    this.silences = run.unseen.map(({ from, to }) => ({
      from,
      to,
      lowestKmh: Number.POSITIVE_INFINITY,
      highest: undefined,
    }));
  }

  /** All that could not be assessed, once every limit is in. */
  unassessed(): Unassessed[] {
    return [...this.unknown, ...lostEvidence(this.run, this.silences)];
  }

  /** A limit on some rows, wherever the train is. */
  during({ from, to }: Stretch, limit: Limit): void {
    const { speed, fastest } = this;
    const bar = this.run.barOver(limit.kmh);
    for (let row = from | 0; row < to; ) {
      const end = Math.min(to | 0, endOfChunk(row));
      if (row >> CHUNK_BITS < fastest.length && fastest[row >> CHUNK_BITS] <= bar) row = end;
      for (; row < end; row++) if (speed[row] > bar) this.mark(row, limit, limit.doubt, false);
    }
    for (const silence of this.silencesOn(from, to))
      lay(silence, limit.kmh, from <= silence.from && silence.to <= to && limit);
  }

  /** Whether no limit of `kmh` or more could matter on these rows, so that none need be laid out. */
  staysUnder({ from, to }: Stretch, kmh: number): boolean {
    const { speed, fastest } = this;
    for (let row = from | 0; row < to; row++) {
      if (row >> CHUNK_BITS < fastest.length && fastest[row >> CHUNK_BITS] <= kmh) row = endOfChunk(row) - 1;
      else if (speed[row] > kmh) return false;
    }
    return this.silencesOn(from, to).length === 0;
  }

  private silencesOn(from: number, to: number): Silence[] {
    const { silences } = this;
    if (silences.length === 0) return silences;
    const first = bisect(0, silences.length, (k) => silences[k].to > from);
    return silences.slice(
      first,
      bisect(first, silences.length, (k) => silences[k].from >= to),
    );
  }

  private leastAt(row: number): number {
    return this.against ? this.speed[row] : this.run.leastAt(row);
  }

  /** A limit at the moment of one row, which may be an event with no speed of its own. */
  at(row: number, limit: Limit): void {
    this.during(rows(row), limit);
    const [before, after] = this.run.speedsAround(row);
    if (before !== after && Math.min(this.speed[before], this.speed[after]) > this.run.barOver(limit.kmh)) {
      this.skip(before, after, limit, 0);
    }
  }

  /** The limits of a table, on rows that all travel one way. */
  along({ from, to }: Stretch, sign: Sign, table: LimitTable): void {
    const { edges, kmh, nextLower, lowerFrom, lowestKmh } = table;
    if (edges.length === 0) return;
    const { fastest } = this;
    const { onward, entryPk, endPk } = this.run.chunks;
    const errorKm = this.run.worstErrorM / 1000;
    const scale = sign || 1;
    // The rows from here on are not yet cleared, and are gone through one by one.
    let pending = from;
    // The lowest cell from `since` to the train. While the train stays under it, the cells passed need no look.
    let lowest = 0;
    let since = Number.POSITIVE_INFINITY;
    for (let start = endOfChunk(from); start + CHUNK_ROWS <= to; start += CHUNK_ROWS) {
      const chunk = start >> CHUNK_BITS;
      if (fastest[chunk] > lowestKmh) {
        if (onward[chunk] !== scale) continue;
        // The row before counts too, since a limit may lie between it and the chunk.
        const rear = scale * entryPk[chunk] - errorKm;
        if (rear < since || fastest[chunk] > kmh[lowest]) {
          since = rear;
          lowest = cellAt(edges, since);
        }
        const front = scale * endPk[chunk] + errorKm;
        while (lowerFrom[lowest] <= front) lowest = nextLower[lowest];
        if (fastest[chunk] > kmh[lowest]) continue;
      }
      if (pending < start) this.rowByRow(from, { from: pending, to: start }, scale, table);
      pending = start + CHUNK_ROWS;
    }
    this.rowByRow(from, { from: pending, to }, scale, table);
    for (const silence of this.silencesOn(from, to)) {
      this.layAcross(silence, scale, table, from <= silence.from && silence.to <= to);
    }
  }

  private layAcross(silence: Silence, scale: number, { edges, kmh, limits }: LimitTable, whole: boolean): void {
    const { pk, samples } = this.run;
    const ends = [silence.from, silence.to - 1];
    const errorKm = Math.max(...ends.map((row) => samples.pk_error?.[row] || 0)) / 1000;
    const xs = ends.map((row) => scale * pk[row]);
    if (xs.some(Number.isNaN)) return;
    let highest = cellAt(edges, Math.min(...xs) - errorKm);
    for (let cell = highest, last = cellAt(edges, Math.max(...xs) + errorKm); cell <= last; cell++) {
      lay(silence, kmh[cell]);
      if (kmh[cell] > kmh[highest]) highest = cell;
    }
    if (whole) lay(silence, kmh[highest], limits[highest]);
  }

  private rowByRow(earliest: number, { from, to }: Stretch, scale: number, table: LimitTable): void {
    const { edges, kmh } = table;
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
        if (speed[row] > kmh[cell]) this.inferCell(earliest, row, scale, table, cell);
      }
      if (errorKm > 0) this.markCells(row, x, errorKm, table, cell);
      else if (speed[row] > kmh[cell] && speed[row] > this.run.barOver(kmh[cell])) {
        const limit = table.limits[cell] as Limit;
        this.mark(row, limit, limit.doubt, x >= table.headOut[cell]);
      }
    }
  }

  /** Says that the limit is not known on some rows. It matters only where the train moved faster than `lowestKmh`. */
  unknownAbove(within: Stretch[], lowestKmh: number, missing: Sentence): void {
    const { greatestKmh: speed, moving, topKmh } = this.run;
    for (const { from, to } of within) for (const silence of this.silencesOn(from, to)) lay(silence, lowestKmh);
    const bar = this.run.barOver(lowestKmh);
    if (topKmh <= bar) return;
    const faster = episodes(intersect(moving, within), (row) =>
      Number.isNaN(speed[row]) ? undefined : speed[row] > bar,
    );
    for (const stretch of faster) this.unknown.push({ missing, rows: stretch, blocksVerdict: true });
  }

  /** The row may be in any cell from `first` on that its error reaches: the highest is sure, the lowest possible. */
  private markCells(row: number, x: number, errorKm: number, table: LimitTable, first: number): void {
    const { edges, kmh, limits, headOut } = table;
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
  private inferCell(earliest: number, after: number, scale: number, table: LimitTable, cell: number): void {
    const { speed } = this;
    const { pk, samples } = this.run;
    const limit = table.limits[cell] as Limit;
    const bar = this.run.barOver(limit.kmh);
    for (let row = after; row >= earliest && !(speed[row] <= bar); row--) {
      const errorKm = (samples.pk_error?.[row] || 0) / 1000;
      const x = scale * pk[row];
      if (Number.isNaN(speed[row])) continue;
      // A train that ran with no position may have taken another way.
      if (Number.isNaN(x)) return;
      if (x + errorKm < table.edges[cell - 1]) {
        this.skip(row, after, limit, 1000 * (table.edges[cell] - table.edges[cell - 1]));
        return;
      }
      if (x - errorKm >= table.edges[cell - 1] && x + errorKm < table.edges[cell]) return;
    }
  }

  private skip(before: number, after: number, limit: Limit, lengthM: number): void {
    const { run } = this;
    if (run.hasGap(before, after)) return;
    let { doubt } = limit;
    for (let row = before, previous = before; row <= after && doubt !== UNSURE_SPEED; row++) {
      if (Number.isNaN(this.speed[row])) continue;
      if (!(this.leastAt(row) > run.barOver(limit.kmh))) doubt = UNSURE_SPEED;
      else if (!this.against && row > previous && mayHaveSlowed(run, previous, row, limit.kmh, lengthM))
        doubt ??= MAY_HAVE_SLOWED;
      previous = row;
    }
    this.skipped.push({ from: before, to: after + 1, limit, doubt, tail: false });
  }

  private mark(row: number, limit: Limit, ofLimit: Sentence | undefined, tail: boolean): void {
    const doubt = this.leastAt(row) > this.run.barOver(limit.kmh) ? ofLimit : UNSURE_SPEED;
    const last = this.above[this.above.length - 1];
    if (last?.to === row && last.limit === limit && last.doubt === doubt && last.tail === tail) last.to++;
    else this.above.push({ from: row, to: row + 1, limit, doubt, tail });
  }
}
