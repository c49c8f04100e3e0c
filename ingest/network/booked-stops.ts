import type { Line } from "../../model/line.ts";
import type { Timetable } from "../../model/timetable.ts";
import type { Train } from "../../model/train.ts";
import { iso } from "../draft/draft.ts";
import { arrivalMs, departureMs, indexOf, PUNCTUALITY_MS, type Trip } from "./timetable.ts";

/** Where a numbered train was booked to call on these lines, as its document would list it. */
export function bookedStopsOf(
  timetables: Timetable[],
  train: string,
  lines: Line[],
  [startMs, endMs]: number[],
): Pick<Train, "origin" | "stops"> | undefined {
  const lastCall = ({ service }: Trip) => service.calls.length - 1;
  const sharedMs = (trip: Trip) =>
    Math.min(endMs, arrivalMs(trip, lastCall(trip)) + PUNCTUALITY_MS.late) -
    Math.max(startMs, departureMs(trip, 0) - PUNCTUALITY_MS.early);
  const [trip] = timetables
    .flatMap((timetable) => indexOf(timetable).tripsOf(train, lines[0], startMs))
    .filter((it) => sharedMs(it) > 0)
    .sort((a, b) => sharedMs(b) - sharedMs(a));
  if (!trip) return undefined;
  const index = indexOf(trip.timetable);
  const names = new Map(
    lines.flatMap((line) =>
      line.stations.flatMap((station) => index.stopsAt(line, station).map((stop) => [stop, station.name] as const)),
    ),
  );
  const stops = trip.service.calls.flatMap(({ stop }, call) => {
    const station = names.get(stop);
    return station ? { station, ...(call < lastCall(trip) && { departure: iso(departureMs(trip, call)) }) } : [];
  });
  return stops.length > 0 ? { origin: names.get(trip.service.calls[0].stop), stops } : undefined;
}
