/** Whether two findings are one event that was found twice, although their ids differ. */
import type { Finding } from "../../model/finding.ts";
import { groupBy } from "../../model/group.ts";

export type EventOf = Pick<Finding, "id" | "rule" | "cause" | "limit_source" | "start" | "end">;

/** Our default: the coarsest usual sampling step, by which another reading may move an instant. */
const NEAR_MS = 5000;

/** A decision about one limit says nothing of another, so the rule, the cause and the LTV or order must agree. */
function sameMatter(a: EventOf, b: EventOf): boolean {
  const sameSource = a.limit_source === b.limit_source || a.limit_source === null || b.limit_source === null;
  return a.rule === b.rule && a.cause === b.cause && sameSource;
}

/** A later release may name a cause where an earlier one gave none. */
const alikeMatter = (a: EventOf, b: EventOf): boolean =>
  sameMatter(a, a.cause === null || b.cause === null ? { ...b, cause: a.cause } : b);

interface Timed<F> {
  finding: F;
  from: number;
  to: number;
}

const timed = <F extends EventOf>(finding: F, shiftMs = 0): Timed<F> => ({
  finding,
  from: Date.parse(finding.start) + shiftMs,
  to: Date.parse(finding.end) + shiftMs,
});

/** Negative when they lie apart. */
const sharedMs = (a: Timed<unknown>, b: Timed<unknown>): number => Math.min(a.to, b.to) - Math.max(a.from, b.from);

/** At least half of the shorter one lies within the other. Two that only follow each other are two events. */
const coincide = (a: Timed<unknown>, b: Timed<unknown>): boolean =>
  2 * sharedMs(a, b) >= Math.min(a.to - a.from, b.to - b.from);

const near = (a: Timed<unknown>, b: Timed<unknown>): boolean => Math.abs(a.from - b.from) <= NEAR_MS;

/** For two findings of one vehicle. Where there are others around them, `pairEvents` decides better. */
export function sameEvent(a: EventOf, b: EventOf): boolean {
  return a.id === b.id || (sameMatter(a, b) && (coincide(timed(a), timed(b)) || near(timed(a), timed(b))));
}

/**
 * Pairs the findings of a journey with those of its next version. One may have become several, or several one.
 * `shiftMs` is how far the clock was moved between the two.
 */
export function pairEvents<F extends EventOf>(before: F[], after: F[], shiftMs = 0): [F, F][] {
  const later = new Map(after.map((finding) => [finding.id, finding]));
  const pairs = before.flatMap((old): [F, F][] => (later.has(old.id) ? [[old, later.get(old.id) as F]] : []));
  if (pairs.length === before.length && pairs.length === after.length) return pairs;
  const kept = new Set(pairs.flat());
  const paired = new Set(kept);
  const candidates = groupBy(
    after.map((finding) => timed(finding)),
    ({ finding }) => finding.rule,
  );
  const olds = before.map((finding) => timed(finding, shiftMs));
  const pair = (old: F, found: F): void => {
    pairs.push([old, found]);
    paired.add(old).add(found);
  };
  for (const old of olds) {
    for (const it of candidates.get(old.finding.rule) ?? []) {
      if (!coincide(old, it) || (kept.has(old.finding) && kept.has(it.finding))) continue;
      if (sameMatter(old.finding, it.finding)) pair(old.finding, it.finding);
    }
  }
  for (const old of olds.filter(({ finding }) => !paired.has(finding))) {
    const [nearest] = (candidates.get(old.finding.rule) ?? [])
      .filter(
        (it) => (near(old, it) || coincide(old, it)) && !paired.has(it.finding) && alikeMatter(old.finding, it.finding),
      )
      .sort((a, b) => Math.abs(a.from - old.from) - Math.abs(b.from - old.from));
    if (nearest) pair(old.finding, nearest.finding);
  }
  return pairs;
}
