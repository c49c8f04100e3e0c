import type { Journey } from "../journey/journey.ts";
import { bisect, type Stretch } from "../kernels/stretches.ts";
import type { Above, Ceiling } from "./ceiling.ts";

/** One unbroken stretch above the ceiling, told by its row of greatest excess. */
export interface Excess extends Above {
  observedKmh: number;
  /** The longest time that the recording proves it lasted without a break. */
  seconds: number;
  inferred: boolean;
  /** Whether some of its rows are above a further limit that only may apply. */
  mayBeWorse: boolean;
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

function worstOf({ speed }: Journey, parts: Above[]): { part: Above; row: number } {
  let worst = { part: parts[0], row: parts[0].from };
  for (const part of parts) {
    let row = part.from;
    for (let i = row + 1; i < part.to; i++) if (speed[i] > speed[row]) row = i;
    const gain = speed[row] - part.limit.kmh - (speed[worst.row] - worst.part.limit.kmh);
    if (gain > 1e-9 || (gain > -1e-9 && row < worst.row)) worst = { part, row };
  }
  return worst;
}

function recorded(run: Journey, group: Group): Excess {
  const sure = group.parts.filter((part) => !part.doubt);
  const mixed = sure.length > 0 && sure.length < group.parts.length;
  const proven = mixed ? unbroken(run, sure) : [group];
  const { part, row } = worstOf(run, mixed ? sure : group.parts);
  return {
    from: proven[0].from,
    to: proven[proven.length - 1].to,
    limit: part.limit,
    doubt: part.doubt,
    // An excess that began with the head under the limit is no matter of the tail, wherever it peaked.
    tail: group.parts.every((other) => other.tail || other.limit !== part.limit),
    observedKmh: run.speed[row],
    seconds: proven.reduce((longest, stretch) => Math.max(longest, run.secondsOf(stretch)), 0),
    inferred: false,
    mayBeWorse: mixed,
  };
}

function inferred(run: Journey, part: Above): Excess {
  const speeds = run.speed.subarray(part.from, part.to);
  const observedKmh = speeds.reduce((lowest, kmh) => (Number.isNaN(kmh) ? lowest : Math.min(kmh, lowest)));
  return { ...part, observedKmh, seconds: 0, inferred: true, mayBeWorse: false };
}

const overlap = (a: Stretch, b: Stretch) => a.from < b.to && b.from < a.to;

export function excessesOf(run: Journey, ceiling: Ceiling): Excess[] {
  const cut = run.gaps.length === 0 ? ceiling.above : ceiling.above.flatMap((part) => cutAtGaps(run, part));
  const parts = cut.toSorted((a, b) => a.from - b.from);
  const groups = unbroken(run, parts);
  if (ceiling.skipped.length === 0) return groups.map((group) => recorded(run, group));
  const near = (stretch: Stretch) =>
    groups.slice(
      bisect(0, groups.length, (i) => groups[i].to > stretch.from),
      bisect(0, groups.length, (i) => groups[i].from >= stretch.to),
    );
  // A skipped limit adds nothing where the samples beside it already break one as low.
  const covers = (other: Above, part: Above) =>
    overlap(other, part) && other.limit.kmh <= part.limit.kmh && (!other.doubt || Boolean(part.doubt));
  const skipped: Above[] = [];
  for (const part of ceiling.skipped.toSorted((a, b) => a.from - b.from || a.limit.kmh - b.limit.kmh)) {
    const last = skipped.at(-1);
    if (last && last.to - 1 > part.from && covers(last, part)) continue;
    if (!near(part).some((group) => group.parts.some((other) => covers(other, part)))) skipped.push(part);
  }
  // What was only possible row by row is told once, by the passage that proves it.
  const told = new Set(
    skipped.flatMap((part) => near(part).filter((group) => group.parts.every((other) => other.limit === part.limit))),
  );
  return [
    ...groups.filter((group) => !told.has(group)).map((group) => recorded(run, group)),
    ...skipped.map((part) => inferred(run, part)),
  ];
}
