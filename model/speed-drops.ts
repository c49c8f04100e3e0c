/** Where a line's permitted speed falls sharply, and when an LTV applies. */
import { type DaysInZone, instantsOf } from "./calendar.ts";
import type { Direction } from "./fields.ts";
import type { Line } from "./line.ts";
import type { Ltv } from "./ltv.ts";

/** Our default: no regulation says what a large drop is. */
const LARGE_DROP_KMH = 30;

export interface Drop {
  pk: number;
  direction: Direction;
  from_kmh: number;
  to_kmh: number;
  /** The LTV that makes it, if one does. */
  ltv: string | null;
}

interface Limit {
  /** Kilometres along the direction of travel. */
  enter: number;
  leave: number;
  kmh: number;
  ltv: string | null;
}

function dropsTowards(direction: Direction, line: Line, ltvs: Ltv[], track: string | undefined): Drop[] {
  const sign = direction === "increasing" ? 1 : -1;
  const applies = (it: { direction?: string; track?: string }): boolean =>
    (it.direction ?? direction) === direction && (it.track ?? track) === track;
  const limitOf = (a: number, b: number, kmh: number, ltv: string | null): Limit => ({
    enter: Math.min(sign * a, sign * b),
    leave: Math.max(sign * a, sign * b),
    ...{ kmh, ltv },
  });
  const limits = [
    ...line.speeds.filter(applies).map(({ from, to, limit }) => limitOf(from, to, limit, null)),
    ...ltvs.filter(applies).map(({ pk_from, pk_to, speed, id }) => limitOf(pk_from, pk_to, speed, id)),
  ].sort((a, b) => a.enter - b.enter || a.kmh - b.kmh);

  const drops: Drop[] = [];
  let open: Limit[] = [];
  for (const [i, limit] of limits.entries()) {
    const { enter, kmh, ltv } = limit;
    open = open.filter(({ leave }) => leave >= enter);
    const before = open.reduce((least, it) => Math.min(least, it.kmh), Number.POSITIVE_INFINITY);
    if (enter !== limits[i - 1]?.enter && Number.isFinite(before) && before - kmh >= LARGE_DROP_KMH) {
      drops.push({ pk: sign * enter + 0, direction, from_kmh: before, to_kmh: kmh, ltv });
    }
    open.push(limit);
  }
  return drops;
}

/** In each direction, on the preferred track where the line names one, and else on every track. */
export function dropsOf(line: Line, ltvs: Ltv[]): Drop[] {
  const named = new Set([...line.speeds, ...ltvs].flatMap(({ track }) => track ?? []));
  const drops = (["increasing", "decreasing"] as const).flatMap((direction) => {
    const tracks = line.preferred_track ? [line.preferred_track[direction]] : named.size > 0 ? [...named] : [undefined];
    return tracks.flatMap((track) => dropsTowards(direction, line, ltvs, track));
  });
  return [...new Map(drops.map((drop) => [`${drop.direction}/${drop.pk}`, drop])).values()];
}

export type Interval = [fromMs: number, toMs: number];

export function validityOf({ valid_from, valid_to }: Pick<Ltv, "valid_from" | "valid_to"> = {}): Interval {
  return [
    valid_from ? Date.parse(valid_from) : Number.NEGATIVE_INFINITY,
    valid_to ? Date.parse(valid_to) : Number.POSITIVE_INFINITY,
  ];
}

export function inForceDuring(ltv: Ltv, days: DaysInZone): boolean {
  const { least = Number.NEGATIVE_INFINITY, below = Number.POSITIVE_INFINITY } = instantsOf(days);
  const [fromMs, toMs] = validityOf(ltv);
  return fromMs < below && least < toMs;
}
