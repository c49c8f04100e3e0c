/** A timetable as the network sees it: which services leave each station, and when. */
import { perObject, remember } from "../../model/cache.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { scaleOf } from "../../model/network/scale.ts";
import { DAY_MS, HOUR_MS, localDay, MINUTE_MS, wallToUtc } from "../../model/time-zone.ts";
import { type BookedService, runsOn, type Timetable } from "../../model/timetable.ts";
import { placeAfter } from "../draft/columns.ts";
import { geometryOf, hasGeometry, metresApart } from "./geometry.ts";
import { plainName, type Station } from "./marks.ts";

/** One service on one day. The same object wherever it is found. */
export interface Trip {
  timetable: Timetable;
  service: BookedService;
  /** When its day starts. */
  dayMs: number;
}

export interface Departure {
  trip: Trip;
  /** Its place among the trip's calls. */
  call: number;
  lateMs: number;
}

/** How early and how late a train is looked for. Our defaults. */
export const PUNCTUALITY_MS = { early: 3 * MINUTE_MS, late: 90 * MINUTE_MS };
/** A stop with another name and no code is the station that is this near to it. */
const SAME_STATION_M = 400;

class Index {
  private readonly byCode: Map<string, number[]>;
  private readonly byName: Map<string, number[]>;
  private readonly calls: { service: BookedService; call: number; seconds: number }[][];
  private readonly times = new Map<number, number[]>();
  private readonly stations = new WeakMap<Station, number[]>();
  private readonly days = new Map<string, { dayMs: number; running: boolean[]; trips: Map<BookedService, Trip> }>();
  readonly byTrain: Map<string, BookedService[]>;

  constructor(private readonly timetable: Timetable) {
    const { stops, services } = timetable;
    const places = [...stops.keys()];
    this.byCode = groupBy(places, (k) => labelKey(stops[k].code ?? ""));
    this.byName = groupBy(places, (k) => plainName(stops[k].name));
    this.byTrain = groupBy(services, ({ train }) => labelKey(train));
    this.calls = stops.map(() => []);
    for (const service of services) {
      for (let call = 0; call < service.calls.length - 1; call++) {
        this.calls[service.calls[call].stop].push({ service, call, seconds: service.calls[call].departureS });
      }
    }
  }

  /** The timetable's stops that are this station: by its code, else its name, else its place. */
  stopsAt(line: Line, station: Station): number[] {
    return remember(this.stations, station, () => {
      const named = this.byCode.get(labelKey(station.code ?? station.name)) ?? this.byName.get(plainName(station.name));
      const point =
        named || !hasGeometry(line) ? undefined : geometryOf(line).pointAt(scaleOf(line).listedAt(station.pk)[0]);
      if (!point) return named ?? [];
      return this.timetable.stops.flatMap(({ lat, lon }, k) =>
        lat !== undefined && lon !== undefined && metresApart(point.lat, point.lon, lat, lon) <= SAME_STATION_M
          ? k
          : [],
      );
    });
  }

  /** The service days that may be under way at an instant. GTFS counts each from twelve hours before its noon. */
  private daysAround(zone: string, timeMs: number) {
    const utcDay = Math.floor(timeMs / DAY_MS);
    return [-2, -1, 0, 1].map((shift) =>
      remember(this.days, `${zone} ${utcDay + shift}`, () => {
        const day = localDay("UTC", (utcDay + shift) * DAY_MS);
        const dayMs = wallToUtc(zone, Date.parse(day) + 12 * HOUR_MS) - 12 * HOUR_MS;
        return { dayMs, running: this.timetable.calendars.map((calendar) => runsOn(calendar, day)), trips: new Map() };
      }),
    );
  }

  private tripOn(
    { dayMs, running, trips }: ReturnType<Index["daysAround"]>[number],
    service: BookedService,
  ): Trip | undefined {
    if (service.calendar !== undefined && !running[service.calendar]) return undefined;
    return trips.get(service) ?? trips.set(service, { timetable: this.timetable, service, dayMs }).get(service);
  }

  zoneOf(line: Line): string {
    return this.timetable.timezone ?? line.timezone ?? "UTC";
  }

  tripsOf(train: string, line: Line, timeMs: number): Trip[] {
    const services = this.byTrain.get(labelKey(train)) ?? [];
    return this.daysAround(this.zoneOf(line), timeMs).flatMap((day) =>
      services.flatMap((service) => this.tripOn(day, service) ?? []),
    );
  }

  departures(line: Line, station: Station, timeMs: number): Departure[] {
    const found: Departure[] = [];
    for (const stop of this.stopsAt(line, station)) {
      const calls = this.calls[stop];
      if (!this.times.has(stop))
        this.times.set(
          stop,
          calls.sort((a, b) => a.seconds - b.seconds).map(({ seconds }) => seconds),
        );
      for (const day of this.daysAround(this.zoneOf(line), timeMs)) {
        const first = placeAfter(this.times.get(stop) as number[], (timeMs - day.dayMs - PUNCTUALITY_MS.late) / 1000);
        for (let k = first; k < calls.length; k++) {
          const lateMs = timeMs - day.dayMs - calls[k].seconds * 1000;
          if (lateMs < -PUNCTUALITY_MS.early) break;
          const trip = this.tripOn(day, calls[k].service);
          if (trip) found.push({ trip, call: calls[k].call, lateMs });
        }
      }
    }
    return found;
  }
}

export const indexOf = perObject((timetable: Timetable) => new Index(timetable));

/** The services that a train leaving a station at this instant may be. */
export const departuresFrom = (timetables: Timetable[], line: Line, station: Station, timeMs: number): Departure[] =>
  timetables.flatMap((timetable) => indexOf(timetable).departures(line, station, timeMs));

/** The first of a trip's calls after `call` that is at this station, or -1. */
export function nextCallAt({ timetable, service }: Trip, call: number, line: Line, station: Station): number {
  const stops = indexOf(timetable).stopsAt(line, station);
  for (let k = call + 1; k < service.calls.length; k++) if (stops.includes(service.calls[k].stop)) return k;
  return -1;
}

export const arrivalMs = ({ service, dayMs }: Trip, call: number): number =>
  dayMs + service.calls[call].arrivalS * 1000;
export const departureMs = ({ service, dayMs }: Trip, call: number): number =>
  dayMs + service.calls[call].departureS * 1000;

/** The logarithm of how much less likely a delay is than none. Trains are often late, and seldom early. */
export const lateness = (lateMs: number): number =>
  lateMs < 0 ? -lateMs / MINUTE_MS : 2.5 * Math.log(1 + lateMs / (4 * MINUTE_MS));
