import { FLAG } from "../../model/channels.ts";
import type { Draft } from "../draft/draft.ts";
import type { Band } from "./band.ts";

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
