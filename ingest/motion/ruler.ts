import type { Samples } from "../../model/samples.ts";
import { hasValues } from "../draft/columns.ts";
import { POSITION_NOISE_M, TOP_ACCELERATION, TOP_SPEED_KMH } from "../draft/defaults.ts";

export const METRES_A_DEGREE = 111_195;
export const RADIANS_A_DEGREE = Math.PI / 180;

/** Measures between two rows with one of the channels that tell position. */
export class Ruler {
  constructor(
    readonly channel: "pk" | "odometer" | "lat",
    readonly values: Float64Array,
    private readonly metresAUnit: number,
    private readonly lon?: Float64Array,
  ) {}

  knows(row: number): boolean {
    return !Number.isNaN(this.values[row]) && (this.lon === undefined || !Number.isNaN(this.lon[row]));
  }

  /** NaN when either row has no position. */
  metres(a: number, b: number): number {
    const along = this.values[b] - this.values[a];
    if (this.lon === undefined) return Math.abs(along) * this.metresAUnit;
    const east = (this.lon[b] - this.lon[a]) * Math.cos((this.values[a] + along / 2) * RADIANS_A_DEGREE);
    return Math.sqrt(along * along + east * east) * this.metresAUnit;
  }

  /** An odometer that falls was most likely reset, and then says nothing of the distance. */
  travelled(a: number, b: number): number {
    return this.channel === "odometer" && this.values[b] < this.values[a] ? Number.NaN : this.metres(a, b);
  }
}

/** The best that the rows offer: kilometre points, else the odometer, else latitude and longitude. */
export function rulersOf({ pk, odometer, lat, lon }: Samples): Ruler[] {
  const rulers: Ruler[] = [];
  if (hasValues(pk)) rulers.push(new Ruler("pk", pk, 1000));
  if (hasValues(odometer)) rulers.push(new Ruler("odometer", odometer, 1));
  if (hasValues(lat) && hasValues(lon)) rulers.push(new Ruler("lat", lat, METRES_A_DEGREE, lon));
  return rulers;
}

/** The furthest that a train doing `kmh` could get in `ms`. With no speed, any train. */
export function reachM(ms: number, kmh = Number.NaN): number {
  const seconds = ms / 1000;
  const fastest = Number.isNaN(kmh) ? TOP_SPEED_KMH : Math.min(TOP_SPEED_KMH, kmh + (TOP_ACCELERATION * seconds) / 2);
  return (fastest * seconds) / 3.6 + POSITION_NOISE_M;
}
