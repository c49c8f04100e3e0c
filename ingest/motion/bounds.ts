import { FLAG } from "../../model/channels.ts";
import { TOP_BRAKING, topAcceleration } from "../../model/motion.ts";
import type { Draft } from "../draft/draft.ts";
import type { Band } from "./band.ts";

/** How long positions stay in doubt on either side of a change of speed that no train makes. */
const UNSETTLED_S = 15;

/** The least and greatest speed of the rows whose recorded speed does not stand. Most runs have none. */
export class Bounds {
  low?: Float64Array;
  high?: Float64Array;

  constructor(private readonly draft: Draft) {}

  /** What one witness allows. A row that already has bounds keeps those too. */
  allow(row: number, lowKmh: number, highKmh: number): void {
    this.low ??= new Float64Array(this.draft.samples.length).fill(Number.NaN);
    this.high ??= this.low.slice();
    const [low, high] = [Math.floor(Math.max(0, lowKmh) * 100 + 1e-6) / 100, Math.ceil(highKmh * 100 - 1e-6) / 100];
    if (!(this.low[row] <= low)) this.low[row] = low;
    if (!(this.high[row] >= high)) this.high[row] = high;
  }

  has(row: number): boolean {
    return this.low !== undefined && !Number.isNaN(this.low[row]);
  }

  disbelieve(row: number): void {
    if (!Number.isNaN(this.draft.samples.speed?.[row])) this.draft.flag(FLAG.suspectSpeed, row);
  }

  /** Where even the bounds change faster than a train can, the positions erred on one side or the other, for some time. */
  widenAtLeaps(): void {
    const { time } = this.draft.samples;
    const { low, high } = this;
    if (!low || !high) return;
    const [leastKmh, mostKmh] = [low.slice(), high.slice()];
    for (const way of [1, -1]) {
      // Going back in time, braking looks like gaining speed.
      const rate = 3.6 * (way > 0 ? topAcceleration(0) : TOP_BRAKING);
      const secondsApart = (a: number, b: number) => Math.abs(time[a] - time[b]) / 1000;
      for (let row = way > 0 ? 0 : low.length - 1, slow = row; row >= 0 && row < low.length; row += way) {
        const reachKmh = mostKmh[slow] + rate * secondsApart(slow, row);
        if (leastKmh[row] > reachKmh) {
          for (let i = slow; way * i <= way * row || secondsApart(row, i) <= UNSETTLED_S; i += way) {
            if (this.has(i)) this.allow(i, leastKmh[slow], 0);
          }
          for (let i = row; way * i >= way * slow || secondsApart(slow, i) <= UNSETTLED_S; i -= way) {
            if (this.has(i)) this.allow(i, low[i], mostKmh[row]);
          }
          slow = row;
        } else if (!(mostKmh[row] > reachKmh) && this.has(row)) slow = row;
      }
    }
  }

  save(): void {
    if (this.low) Object.assign(this.draft.samples, { speed_low: this.low, speed_high: this.high });
  }
}

/** Of the bands that say something of a row, the tightest. */
export function tightestAt(bands: Band[], row: number): Band | undefined {
  let tightest: Band | undefined;
  for (const band of bands) {
    if (band.at(row) && !(tightest && tightest.high - tightest.low <= band.high - band.low)) tightest = band;
  }
  return tightest;
}
