import type { PositionChannel } from "../../model/run.ts";
import { hasValues, type Samples } from "../../model/samples.ts";
import { POSITION_NOISE_M, TOP_ACCELERATION, TOP_SPEED_KMH } from "../draft/defaults.ts";

export const METRES_A_DEGREE = 111_195;
export const RADIANS_A_DEGREE = Math.PI / 180;

/** Measures between two rows with one of the channels that tell position. */
export class Ruler {
  constructor(
    readonly channel: PositionChannel,
    readonly values: Float64Array,
    private readonly metresAUnit: number,
    private readonly lon?: Float64Array,
  ) {}

  knows(row: number): boolean {
    return !Number.isNaN(this.values[row]) && (this.lon === undefined || !Number.isNaN(this.lon[row]));
  }

  same(a: number, b: number): boolean {
    return this.values[a] === this.values[b] && (this.lon === undefined || this.lon[a] === this.lon[b]);
  }

  /** From one row to another. Kilometre points and odometers count as running north. */
  northM(a: number, b: number): number {
    return (this.values[b] - this.values[a]) * this.metresAUnit;
  }

  eastM(a: number, b: number): number {
    if (this.lon === undefined) return 0;
    const latitude = ((this.values[a] + this.values[b]) / 2) * RADIANS_A_DEGREE;
    return (this.lon[b] - this.lon[a]) * Math.cos(latitude) * this.metresAUnit;
  }

  /** NaN when either row has no position. */
  metres(a: number, b: number): number {
    const north = this.northM(a, b);
    return this.lon === undefined ? Math.abs(north) : Math.sqrt(north * north + this.eastM(a, b) ** 2);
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
