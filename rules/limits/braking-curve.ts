/** Where a train was past the curve that braking at a given rate follows to each lower limit ahead. */
import { perObject, remember } from "../../model/cache.ts";
import type { Journey } from "../journey/journey.ts";
import type { Leg } from "../journey/legs.ts";
import { CHUNK_BITS, CHUNK_ROWS } from "../kernels/chunks.ts";
import { cellAt, type Limit, type LimitTable } from "../kernels/limit-table.ts";
import type { Stretch } from "../kernels/stretches.ts";

interface Target {
  x: number;
  limit: Limit;
}

/** A train at x meets every target from the kth on while speed² + rate · x is at most `reach[k]`. */
interface Targets {
  xs: Float64Array;
  reach: Float64Array;
  /** The target that sets each reach. */
  binding: Target[];
}

export function targetsOf(targets: Target[], rate: number): Targets {
  const reach = new Float64Array(targets.length + 1).fill(Number.POSITIVE_INFINITY);
  const binding = [...targets];
  for (let k = targets.length - 1; k >= 0; k--) {
    reach[k] = Math.min(reach[k + 1], targets[k].limit.kmh ** 2 + rate * targets[k].x);
    if (reach[k] === reach[k + 1]) binding[k] = binding[k + 1];
  }
  return { xs: Float64Array.from(targets, ({ x }) => x), reach, binding };
}

const targetsByRate = perObject((_: LimitTable) => new Map<number, Targets>());

export function dropsOf(profile: LimitTable, rate: number): Targets {
  const { edges, kmh, limits } = profile;
  return remember(targetsByRate(profile), rate, () =>
    targetsOf(
      [...edges].flatMap((x, k) => (kmh[k + 1] < kmh[k] ? { x, limit: limits[k + 1] as Limit } : [])),
      rate,
    ),
  );
}

export interface Late extends Stretch {
  target: Target;
  sign: number;
  lostSeconds: number;
  speedKmh: number;
}

/** Whether a train that keeps to one speed as far as `x` is in time for every target from the kth on. */
function meetsAll({ xs, reach }: Targets, k: number, kmh: number, x: number, rate: number): boolean {
  let next = k;
  for (; next < xs.length && xs[next] <= x; next++) if (kmh * kmh + rate * xs[next] > reach[next]) return false;
  return kmh * kmh + rate * x <= reach[next];
}

export function lateFor(run: Journey, { from, to, sign }: Leg, targets: Targets, rate: number): Late[] {
  const { xs, reach, binding } = targets;
  const { pk, speed, chunks } = run;
  const errorM = run.samples.pk_error;
  const found: Late[] = [];
  let open: Late | undefined;
  let k = 0;
  for (let row = from; row < to && k < xs.length; row++) {
    const x = sign * pk[row];
    if (x >= xs[k]) k = x >= xs[k + 1] ? cellAt(xs, x) : k + 1;
    const chunk = row >> CHUNK_BITS;
    if (chunk << CHUNK_BITS === row && row + CHUNK_ROWS <= to && chunks.trend[chunk] === sign) {
      if (meetsAll(targets, k, chunks.fastest[chunk], sign * chunks.endPk[chunk], rate)) {
        open = undefined;
        row += CHUNK_ROWS - 1;
        continue;
      }
    }
    const overKm =
      (speed[row] * speed[row] + rate * x - reach[k]) / rate - (errorM === undefined ? 0 : errorM[row] / 1000 || 0);
    if (overKm <= 0) open = undefined;
    if (!(overKm > 0)) continue;
    if (!open) {
      open = { from: row, to: row, target: binding[k], sign, lostSeconds: 0, speedKmh: 0 };
      found.push(open);
    }
    open.to = row + 1;
    // At the speed it came in at, so that a train that is braking does not seem to lose more by being slower.
    const lostSeconds = (3600 * overKm) / Math.max(speed[row], speed[open.from]);
    if (lostSeconds <= open.lostSeconds) continue;
    open.target = binding[k];
    open.lostSeconds = lostSeconds;
    open.speedKmh = speed[row];
  }
  return found;
}
