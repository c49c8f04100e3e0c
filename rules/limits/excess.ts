import type { Journey } from "../journey/journey.ts";
import type { Limit } from "../kernels/limit-table.ts";
import { bisect, type Stretch } from "../kernels/stretches.ts";
import { type Above, type Ceiling, UNSURE_SPEED } from "./ceiling.ts";
import { provenKmh } from "./unseen.ts";

/** One unbroken stretch above the ceiling, told by its row of greatest excess. */
export interface Excess extends Above {
  /** The least speed that the recording allows on its row of greatest excess, `peak`. */
  observedKmh: number;
  peak: number;
  /** The longest time that the recording proves it lasted without a break. */
  seconds: number;
  inferred: boolean;
  /** What it comes to if every doubt falls against the driver. */
  atWorst: Stretch & { limit: Limit; kmh: number; seconds: number };
}

/** Rows that say nothing of speed or place do not break a stretch. A gap does. */
function carriesOn(run: Journey, to: number, from: number): boolean {
  for (let row = to; row < from; row++) {
    if (!Number.isNaN(run.speed[row]) && !(run.located && Number.isNaN(run.pk[row]))) return false;
  }
  return from < to || !run.hasGap(to - 1, from);
}

interface Group extends Stretch {
  parts: Above[];
}

function unbroken(run: Journey, sorted: Above[]): Group[] {
  const groups: Group[] = [];
  for (const part of sorted) {
    const last = groups.at(-1);
    if (last && carriesOn(run, last.to, part.from)) {
      last.parts.push(part);
      last.to = Math.max(last.to, part.to);
    } else groups.push({ from: part.from, to: part.to, parts: [part] });
  }
  return groups;
}

function cutAtGaps({ gaps }: Journey, part: Above): Above[] {
  const starts = [part.from];
  for (let k = bisect(0, gaps.length, (i) => gaps[i].from >= part.from); gaps[k]?.to <= part.to; k++) {
    starts.push(gaps[k].to - 1);
  }
  return starts.length === 1 ? [part] : starts.map((from, i) => ({ ...part, from, to: starts[i + 1] ?? part.to }));
}

function worstOf(parts: Above[], speed: Float64Array) {
  let worst = { part: parts[0], row: parts[0].from, kmh: speed[parts[0].from] };
  for (const part of parts) {
    let row = part.from;
    for (let i = row + 1; i < part.to; i++) if (speed[i] > speed[row]) row = i;
    const kmh = speed[row];
    const gain = kmh - part.limit.kmh - (worst.kmh - worst.part.limit.kmh);
    if (gain > 1e-9 || (gain > -1e-9 && row < worst.row)) worst = { part, row, kmh };
  }
  return worst;
}

/** The parts that prove most: those beyond doubt, or else those where only the limit is in doubt. */
function surest(parts: Above[]): Above[] {
  const sure = parts.filter(({ doubt }) => !doubt);
  if (sure.length > 0) return sure;
  const shown = parts.filter(({ doubt }) => doubt !== UNSURE_SPEED);
  return shown.length > 0 ? shown : parts;
}

function recorded(run: Journey, group: Group): Excess {
  const parts = surest(group.parts);
  const proven = parts.length < group.parts.length ? unbroken(run, parts) : [group];
  const { part, row, kmh } = worstOf(parts, run.leastOn(group));
  const worst = worstOf(group.parts, run.greatestKmh);
  return {
    from: proven[0].from,
    to: proven[proven.length - 1].to,
    limit: part.limit,
    doubt: part.doubt,
    // An excess that began with the head under the limit is no matter of the tail, wherever it peaked.
    tail: parts.every((other) => other.tail || other.limit !== part.limit),
    observedKmh: kmh,
    peak: row,
    seconds: proven.reduce((longest, stretch) => Math.max(longest, run.secondsOf(stretch)), 0),
    inferred: false,
    atWorst: { from: group.from, to: group.to, limit: worst.part.limit, kmh: worst.kmh, seconds: run.secondsOf(group) },
  };
}

function inferred(run: Journey, part: Above & { provenKmh?: number }): Excess {
  const { from, to, limit } = part;
  let [peak, highestKmh] = [from, 0];
  for (let row = from; row < to; row++) {
    if (run.leastAt(row) < run.leastAt(peak)) peak = row;
    if (run.greatestKmh[row] > highestKmh) highestKmh = run.greatestKmh[row];
  }
  const observedKmh = part.provenKmh ?? run.leastAt(peak);
  const atWorst = { from, to, limit, kmh: part.doubt === UNSURE_SPEED ? highestKmh : observedKmh, seconds: 0 };
  return { from, to, limit, doubt: part.doubt, tail: false, observedKmh, peak, seconds: 0, inferred: true, atWorst };
}

/** Gaps across which the train ran so far that it must have broken even the highest of their limits. */
function provenByDistance(run: Journey, { silences }: Ceiling): Above[] {
  return silences.flatMap(({ from, to, highest }) => {
    const kmh = highest ? provenKmh(run, { from, to }) : Number.NaN;
    return highest && kmh > run.barOver(highest.kmh)
      ? { from, to, limit: highest, doubt: undefined, tail: false, provenKmh: kmh }
      : [];
  });
}

/** How much a part proves. */
const weight = ({ doubt }: Above) => (doubt === undefined ? 2 : doubt === UNSURE_SPEED ? 0 : 1);
const overlap = (a: Stretch, b: Stretch) => a.from < b.to && b.from < a.to;

export function excessesOf(run: Journey, ceiling: Ceiling): Excess[] {
  const cut = run.gaps.length === 0 ? ceiling.above : ceiling.above.flatMap((part) => cutAtGaps(run, part));
  const parts = cut.toSorted((a, b) => a.from - b.from);
  const groups = unbroken(run, parts);
  const between =
    ceiling.silences.length === 0 ? ceiling.skipped : [...ceiling.skipped, ...provenByDistance(run, ceiling)];
  if (between.length === 0) return groups.map((group) => recorded(run, group));
  const near = (stretch: Stretch) =>
    groups.slice(
      bisect(0, groups.length, (i) => groups[i].to > stretch.from),
      bisect(0, groups.length, (i) => groups[i].from >= stretch.to),
    );
  // A skipped limit adds nothing where the samples beside it already break one as low.
  const covers = (other: Above, part: Above) =>
    overlap(other, part) && other.limit.kmh <= part.limit.kmh && weight(other) >= weight(part);
  const skipped: Above[] = [];
  for (const part of between.toSorted((a, b) => a.from - b.from || a.limit.kmh - b.limit.kmh)) {
    const last = skipped.at(-1);
    if (last && last.to - 1 > part.from && covers(last, part)) continue;
    if (!near(part).some((group) => group.parts.some((other) => covers(other, part)))) skipped.push(part);
  }
  // What was only possible row by row is told once, by the passage that proves it.
  const told = new Set(
    skipped.flatMap((part) =>
      near(part).filter((group) =>
        group.parts.every((other) => other.limit === part.limit && weight(other) < weight(part)),
      ),
    ),
  );
  return [
    ...groups.filter((group) => !told.has(group)).map((group) => recorded(run, group)),
    ...skipped.map((part) => inferred(run, part)),
  ].sort((a, b) => a.from - b.from);
}
