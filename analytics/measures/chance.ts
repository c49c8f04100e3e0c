/** What chance alone would give. Events are taken to fall at random in proportion to exposure. */
import jStat from "jstat";
import { remember } from "../../model/cache.ts";

/** How often equals may be told apart by mistake, in all of one comparison. It is the usual figure, and our default. */
export const FALSE_ALARM = 0.05;

/** One event never stands out, however little the exposure. */
const LEAST_EVENTS = 2;

const intervals = new Map<number, [number, number]>();

/** The exact (Garwood) 95 % interval of the mean behind a count. */
export function countInterval(count: number): [low: number, high: number] {
  return remember(intervals, count, () => [
    count > 0 ? jStat.gammapinv(FALSE_ALARM / 2, count) : 0,
    jStat.gammapinv(1 - FALSE_ALARM / 2, count + 1),
  ]);
}

/** The chance that `count` or more of `total` events fall on one that has this `share` of the exposure. */
export function chanceOfAtLeast(count: number, total: number, share: number): number {
  return count === 0 || share >= 1 ? 1 : jStat.ibeta(share, count, total - count + 1);
}

/** Among many, some will look bad by luck, so each is held to its part of the false alarms (Bonferroni). */
export const isBeyondChance = (chance: number, compared: number): boolean => chance * compared < FALSE_ALARM;

/** Whether one of `compared` has more of the `total` events than chance would give to any of them. */
export function standsOut(events: number, expected: number, total: number, compared: number): boolean {
  // Most lie within one standard deviation of what is expected, and need no exact test.
  if (events < LEAST_EVENTS || expected <= 0 || events <= expected + Math.sqrt(expected * (1 - expected / total)))
    return false;
  return isBeyondChance(chanceOfAtLeast(events, total, expected / total), compared);
}

/**
 * The mean of some differences, half its 95 % interval, and the chance of a mean so high if the true one is 0 (Student).
 * `sharedError` is that of the figure from which they were all taken.
 */
export function meanDifference(values: number[], sharedError: number) {
  const { length } = values;
  const mean = values.reduce((sum, value) => sum + value, 0) / length;
  if (length < 2) return { mean, margin: null, chance: 1 };
  const spread = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (length - 1));
  const error = Math.hypot(spread / Math.sqrt(length), sharedError) || Number.EPSILON;
  return {
    mean,
    margin: error * jStat.studentt.inv(1 - FALSE_ALARM / 2, length - 1),
    chance: jStat.studentt.cdf(-mean / error, length - 1),
  };
}
