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
