/** Distances between two rows. A sparse recording may show a movement by its counter or its positions alone. */
import type { Witness } from "./witness.ts";

/** A smaller change of position, with no speed to show for it, may be only the position settling. */
export const UNSEEN_MOVEMENT_M = 20;

/** The first and the last of some rows that have a value. */
function ends(values: Float64Array, first: number, last: number): [number, number] {
  let [from, to] = [first, last];
  while (from < to && Number.isNaN(values[from])) from++;
  while (from < to && Number.isNaN(values[to])) to--;
  return [from, to];
}

/** How far the counter or the positions prove that the train went. */
export function shiftM({ pk, samples: { pk_error, odometer } }: Witness, first: number, last: number): number {
  const [from, to] = ends(pk, first, last);
  const byPosition = Math.abs(pk[to] - pk[from]) * 1000 - (pk_error?.[from] || 0) - (pk_error?.[to] || 0);
  if (!odometer) return Math.max(0, byPosition || 0);
  const [earlier, later] = ends(odometer, first, last);
  return Math.max(0, byPosition || 0, odometer[later] - odometer[earlier] || 0);
}

export function metresRun(run: Witness, first: number, last: number): number {
  return Math.max(run.rolledM(first, last), shiftM(run, first, last));
}

/** The first row by which the train has run some metres since another, or `before` if that comes first. */
export function rowAfter(run: Witness, row: number, metres: number, before = run.length): number {
  let [earlier] = run.speedsAround(row);
  for (let later = row + 1, leftM = metres; later < before; later++) {
    if (Number.isNaN(run.speed[later])) continue;
    leftM -= earlier < 0 ? 0 : run.rolledM(earlier, later);
    if (leftM <= 0) return later;
    earlier = later;
  }
  return before;
}
