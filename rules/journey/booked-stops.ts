import { DAY_MS, utcToWall } from "../../model/time-zone.ts";
import type { Journey } from "./journey.ts";

export interface BookedStop {
  name: string;
  /** Undefined when the line has no station of that name. */
  pk: number | undefined;
  departure: string | undefined;
}

export function bookedStopsOf({ train, line }: Journey): BookedStop[] {
  return (train.stops ?? []).map(({ station, pk, departure }) => ({
    name: station ?? `pk ${pk}`,
    pk: pk ?? line.stations.find(({ name }) => name === station)?.pk,
    departure,
  }));
}

/** A time of day is taken on whichever day brings it nearest to the train's departure. */
export function departureMs(run: Journey, departure: string, nearMs: number): number {
  if (departure.includes("T")) return Date.parse(departure);
  const aheadMs = Date.parse(`1970-01-01T${departure}Z`) - utcToWall(run.line.timezone ?? "UTC", nearMs);
  return nearMs + aheadMs - DAY_MS * Math.round(aheadMs / DAY_MS);
}
