/** Splits a unit's placed day into the trains of a timetable. */
import type { Line } from "../../model/line.ts";
import type { LineOf } from "../../model/network/stints.ts";
import { type Samples, textAt } from "../../model/samples.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import type { Timetable } from "../../model/timetable.ts";
import type { Halt } from "./halts.ts";
import type { Station } from "./marks.ts";
import {
  arrivalMs,
  type Departure,
  departureMs,
  departuresFrom,
  indexOf,
  lateness,
  nextCallAt,
  type Trip,
} from "./timetable.ts";

/** A trip that some of the day's halts follow. */
export interface Working {
  trip: Trip;
  first: Halt;
  last: Halt;
  /** How many of its calls were made, and how late it left the first of them. */
  made: number;
  lateMs: number;
  score: number;
  /** The numbers of other trains that fit nearly as well. */
  others: string[];
}

interface Call extends Halt {
  line: Line;
  station: Station;
}

// Our defaults. Scores are logarithms of odds.
const AT_STATION_KM = 0.5;
const SCORE = { made: 2.5, missed: -2.5, unbooked: -1.5, mostForOneEnd: -5 };
/** A delay that changes by this much between two calls costs 1. */
const DELAY_CHANGE_MS = 3 * MINUTE_MS;
/** A train is no longer taken to be on a trip once its score has fallen this far. */
const LOST = 8;
const LEAST_SCORE = 2;
const LEAST_SHARE_MADE = 0.7;
/** Another train fits too unless it is this much less likely. */
const ALSO_FITS = Math.log(10);

function callsOf(samples: Samples, halts: Halt[], lineOf: LineOf): Call[] {
  const lines = [...new Set([null, ...(samples.line?.values.slice(1) ?? [])])].flatMap((id) => lineOf(id) ?? []);
  return halts.flatMap((halt) => {
    const [own, pk] = [lineOf(textAt(samples.line, halt.row) ?? null), samples.pk?.[halt.row] ?? Number.NaN];
    // A station at a junction may be listed on the other line only.
    const across = (line: Line, other: Line, there: boolean) =>
      (line.junctions ?? [])
        .filter((it) => lineOf(it.line) === other)
        .map((it) => (there ? [it.pk, it.line_pk] : [it.line_pk, it.pk]));
    const near = lines.flatMap((line) => {
      const meetings = !own
        ? []
        : line === own
          ? [[pk, pk]]
          : [...across(own, line, true), ...across(line, own, false)];
      return meetings.flatMap(([here, there]) =>
        line.stations.map((station) => ({ line, station, km: Math.abs(pk - here) + Math.abs(station.pk - there) })),
      );
    });
    const [nearest] = near.filter(({ km }) => km <= AT_STATION_KM).sort((a, b) => a.km - b.km);
    return nearest ? { ...halt, line: nearest.line, station: nearest.station } : [];
  });
}

/** How well the calls from `start` on follow one trip. */
function follow(
  { trip, call: firstCall, lateMs }: Departure,
  calls: Call[],
  start: number,
  time: Float64Array,
  lines: Line[],
): Working | undefined {
  const index = indexOf(trip.timetable);
  const known = new Set(lines.flatMap((line) => line.stations.flatMap((station) => index.stopsAt(line, station))));
  // Only a call at a known station, and while the recorder ran, can be missed.
  const missable = (from: number, to: number, delayMs: number) =>
    trip.service.calls.slice(from, to).filter(({ stop }, k) => {
      const dueMs = departureMs(trip, from + k) + delayMs;
      return known.has(stop) && dueMs > time[0] && dueMs < time[time.length - 1];
    }).length;
  const forEnd = (missed: number) => Math.max(SCORE.mostForOneEnd, SCORE.missed * missed);
  let [call, delayMs, made, missed] = [firstCall, lateMs, 1, 0];
  let score = SCORE.made - lateness(lateMs) + forEnd(missable(0, firstCall, lateMs));
  let best: Working | undefined;
  for (
    let k = start + 1, peak = score;
    k < calls.length && call < trip.service.calls.length - 1 && score > peak - LOST;
    k++
  ) {
    const next = nextCallAt(trip, call, calls[k].line, calls[k].station);
    const change =
      next < 0 ? Infinity : Math.abs(time[calls[k].first] - arrivalMs(trip, next) - delayMs) / DELAY_CHANGE_MS;
    if (change > 2 * LOST) {
      score += SCORE.unbooked;
      continue;
    }
    const skipped = missable(call + 1, next, delayMs);
    score += SCORE.made + SCORE.missed * skipped - 2 * Math.log(1 + change);
    [call, delayMs, made, missed] = [next, time[calls[k].last] - departureMs(trip, next), made + 1, missed + skipped];
    peak = Math.max(peak, score);
    const total =
      score + forEnd(missable(call + 1, trip.service.calls.length, time[calls[k].first] - arrivalMs(trip, next)));
    if (total > (best?.score ?? LEAST_SCORE) && made >= LEAST_SHARE_MADE * (made + missed)) {
      best = { trip, first: calls[start], last: calls[k], made, lateMs, score: total, others: [] };
    }
  }
  return best;
}

const sharedRows = (a: Working, b: Working): number =>
  Math.min(a.last.row, b.last.row) - Math.max(a.first.row, b.first.row);

/** In order. One may start at the halt where another ends. */
export function workingsOf(samples: Samples, halts: Halt[], timetables: Timetable[], lineOf: LineOf): Working[] {
  const calls = callsOf(samples, halts, lineOf);
  const lines = [...new Set(calls.map(({ line }) => line))];
  const candidates = calls.flatMap(({ line, station, last }, start) =>
    departuresFrom(timetables, line, station, samples.time[last]).flatMap(
      (departure) => follow(departure, calls, start, samples.time, lines) ?? [],
    ),
  );
  const chosen: Working[] = [];
  for (const working of candidates.sort((a, b) => b.score - a.score)) {
    const overlapped = chosen.filter((other) => sharedRows(working, other) > 0 || other.trip === working.trip);
    if (overlapped.length === 0) chosen.push(working);
    const { train } = working.trip.service;
    for (const other of overlapped) {
      const rival =
        other.score - working.score < ALSO_FITS && 2 * sharedRows(working, other) > other.last.row - other.first.row;
      if (rival && ![other.trip.service.train, ...other.others].includes(train)) other.others.push(train);
    }
  }
  return chosen.sort((a, b) => a.first.row - b.first.row);
}
