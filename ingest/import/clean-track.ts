/** A recorded journey as a drawing of its track: without its stops, its wild fixes and its way back. */
import type { Point } from "./material.ts";
import { metresBetween, Polyline, turnDegrees } from "./polyline.ts";

/** Fixes closer than this are the jitter of a train at rest. */
const LEAST_STEP_M = 15;
/** No track turns so sharply between two points. */
const SHARP_DEGREES = 100;
const LONGEST_WILD_SPELL = 20;

export function cleanTrack(fixes: Point[]): Point[] {
  const kept: Point[] = [];
  for (let k = 0; k < fixes.length; k++) {
    const [before, last] = [kept.at(-2), kept.at(-1)];
    if (fixes[k][0] === 0 && fixes[k][1] === 0) continue;
    const stepM = last ? metresBetween(last, fixes[k]) : Number.POSITIVE_INFINITY;
    if (stepM < LEAST_STEP_M) continue;
    // A leap is wild when the fixes soon come back to where it started.
    const leaps = before && last && stepM > 3 * metresBetween(before, last);
    const returns = (next: Point): boolean => metresBetween(last as Point, next) < 0.75 * stepM;
    if (leaps && fixes.slice(k + 1, k + 1 + LONGEST_WILD_SPELL).some(returns)) continue;
    kept.push(fixes[k]);
  }
  const sharp = (points: Point[], k: number): boolean =>
    k > 0 && k + 1 < points.length && turnDegrees(points[k - 1], points[k], points[k + 1]) > SHARP_DEGREES;
  // After a spike the train goes on as before. After a turn-back it does not.
  const smooth: Point[] = [];
  kept.forEach((point, k) => {
    const [a, b, c, d] = [smooth.at(-2), smooth.at(-1), kept[k + 1], kept[k + 2]];
    const spike = a && b && c && d && turnDegrees(b, point, c) > SHARP_DEGREES && turnDegrees(a, b, c, d) < 90;
    const stepsBack = a && b && c && d && turnDegrees(a, b, point) > SHARP_DEGREES && turnDegrees(a, b, c, d) < 90;
    if (!spike && !stepsBack) smooth.push(point);
  });
  if (smooth.length < 2) return smooth;
  const turns = [0, ...[...smooth.keys()].filter((k) => sharp(smooth, k)), smooth.length - 1];
  const legs = turns.slice(1).map((to, k) => new Polyline(smooth.slice(turns[k], to + 1)));
  return legs.reduce((a, b) => (b.lengthM > a.lengthM ? b : a)).points;
}
