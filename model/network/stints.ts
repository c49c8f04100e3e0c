/** Cuts a run's rows where its kilometre points stop following on: at each change of line, and where they leap. */
import { FLAG } from "../channels.ts";
import type { Line } from "../line.ts";
import type { Samples } from "../samples.ts";
import { type Scale, scaleOf, UNBROKEN } from "./scale.ts";

export type LineOf = (id: string | null) => Line | undefined;

/** The rows `first` to `last`, which are on one line and follow on. Both have a position. */
export interface Stint {
  first: number;
  last: number;
  /** The line as the rows name it, and its file where there is one. */
  id: string | null;
  line: Line | undefined;
  /** It starts with a leap on the same line. */
  leapt: boolean;
  /** Its kilometres all exist twice on the line, and nothing says which were run. */
  repeated: boolean;
}

// Our defaults.
const TOP_SPEED_KMH = 400;
const GAIN_KMH_EACH_SECOND = 2.5;
/** A smaller step is noise, or a correction of the recorder's count. */
const SMALLEST_LEAP_KM = { onward: 0.2, back: 0.1 };
/** Above this speed, with rows this close together, a train has not turned back. */
const NO_TURN = { kmh: 15, ms: 20_000 };
const SURE_MOVEMENT_KM = 0.02;
/** A recorder may change the line's name this long before or after its kilometres. */
const LAG = { ms: 10_000, km: 1.5 };

export const isBelieved = ({ flags }: Pick<Samples, "flags">, row: number): boolean =>
  flags === undefined || (flags[row] & (FLAG.suspectPosition | FLAG.suspectTime)) === 0;

/** Replaces labels by places on the scale. Where they repeat, takes the reading with the shortest way. True on a tie. */
function measure(km: Float64Array, from: number, to: number, scale: Scale): boolean {
  const readings = scale.placesOf(km[from]).map((startKm) => {
    const places = km.slice(from, to);
    let wayKm = 0;
    for (let k = 0, before = startKm; k < places.length; k++) {
      if (Number.isNaN(places[k])) continue;
      places[k] = scale.nearest(places[k], before);
      wayKm += Math.abs(places[k] - before);
      before = places[k];
    }
    return { places, wayKm };
  });
  const [best, next] = readings.sort((a, b) => a.wayKm - b.wayKm);
  km.set(best.places, from);
  return next !== undefined && next.wayKm - best.wayKm < SURE_MOVEMENT_KM;
}

/** `since` is the row on which the position last changed, since a recorder may repeat one for a while. */
function leaps(samples: Samples, km: Float64Array, since: number, before: number, row: number, way: number): boolean {
  const { time, speed, flags, pk_error } = samples;
  const stepKm = km[row] - km[before];
  const awayKm = Math.abs(stepKm) - ((pk_error?.[before] || 0) + (pk_error?.[row] || 0)) / 1000;
  if (awayKm <= SMALLEST_LEAP_KM.back) return false;
  if (Math.abs(stepKm) === 1 && Number.isInteger(km[row])) return false;
  let [slowest, fastest, longestMs] = [Infinity, 0, 0];
  for (let i = since; i <= row; i++) {
    const kmh = speed && !((flags?.[i] ?? 0) & FLAG.suspectSpeed) ? speed[i] : Number.NaN;
    slowest = Math.min(slowest, kmh || 0);
    fastest = Math.max(fastest, Number.isNaN(kmh) ? TOP_SPEED_KMH : kmh);
    if (i > since) longestMs = Math.max(longestMs, time[i] - time[i - 1]);
  }
  if (stepKm * way < 0 && slowest > NO_TURN.kmh && longestMs <= NO_TURN.ms) return true;
  const kmh = Math.min(TOP_SPEED_KMH, fastest + (GAIN_KMH_EACH_SECOND * longestMs) / 1000);
  // Stamps may have lost their seconds.
  const coarseMs = time[row] % 60_000 === 0 && time[before] % 60_000 === 0 ? 60_000 : 1000;
  return awayKm > (kmh * (time[row] - time[since] + coarseMs)) / 3_600_000 + SMALLEST_LEAP_KM.onward;
}

function cutAtLeaps(samples: Samples, km: Float64Array, whole: Stint): Stint[] {
  const stints = [{ ...whole }];
  const flagged = { flags: samples.flags };
  let before = whole.first;
  let since = before;
  let farKm = km[before];
  let way = 0;
  for (let row = whole.first + 1; row <= whole.last; row++) {
    if (Number.isNaN(km[row]) || !isBelieved(flagged, row)) continue;
    if (Math.abs(km[row] - km[before]) > SMALLEST_LEAP_KM.back && leaps(samples, km, since, before, row, way)) {
      stints[stints.length - 1].last = before;
      stints.push({ ...whole, first: row, leapt: true });
      farKm = km[row];
      way = 0;
    } else if (Math.abs(km[row] - farKm) > SURE_MOVEMENT_KM) {
      way = Math.sign(km[row] - farKm);
      farKm = km[row];
    }
    if (km[row] !== km[before]) since = row;
    before = row;
  }
  return stints;
}

const scaleUnder = ({ line }: Stint): Scale => (line ? scaleOf(line) : UNBROKEN);

/** A few rows with one line's name and the other's kilometres go with their kilometres. */
function withoutLag(stints: Stint[], { time }: Samples, pk: Float64Array, km: Float64Array): Stint[] {
  const kept: Stint[] = [];
  for (const [k, stint] of stints.entries()) {
    const [before, next] = [kept.at(-1), stints[k + 1]];
    if (!before || !next || stint.leapt === next.leapt || time[stint.last] - time[stint.first] > LAG.ms) {
      kept.push(stint);
      continue;
    }
    const [owner, edge] = stint.leapt ? [next, next.first] : [before, before.last];
    for (let row = stint.first; row <= stint.last; row++) {
      const place = scaleUnder(owner).nearest(pk[row], km[edge]);
      km[row] = Math.abs(place - km[edge]) <= LAG.km ? place : Number.NaN;
      if (Number.isNaN(km[row])) continue;
      [owner.first, owner.last] = [Math.min(owner.first, row), Math.max(owner.last, row)];
    }
    next.leapt = false;
  }
  return kept;
}

/** `km` is each row's place on the scale of its line. */
export function stintsOf(samples: Samples, pk: Float64Array, lineOf: LineOf): { stints: Stint[]; km: Float64Array } {
  const km = pk.slice();
  const named: Stint[] = [];
  const { codes, values = [] } = samples.line ?? {};
  // Runs differ in shape, which makes asking one for a column on every row slow.
  const flagged = { flags: samples.flags };
  let stint: Stint | undefined;
  for (let row = 0, code = codes?.find((it) => it !== 0) ?? 0; row < km.length; row++) {
    if (codes?.[row] && codes[row] !== code) [code, stint] = [codes[row], undefined];
    if (Number.isNaN(km[row]) || !isBelieved(flagged, row)) continue;
    if (stint) stint.last = row;
    else {
      const id = values[code] || null;
      stint = { first: row, last: row, id, line: lineOf(id), leapt: false, repeated: false };
      named.push(stint);
    }
  }
  const stints = named.flatMap((whole) => {
    const scale = scaleUnder(whole);
    const repeated = scale.broken && measure(km, whole.first, whole.last + 1, scale);
    return cutAtLeaps(samples, km, { ...whole, repeated });
  });
  return { stints: withoutLag(stints, samples, pk, km), km };
}

/** Which way the positions first move from one end of a stint: 1, -1, or 0 when they never do. */
export function wayFrom(samples: Samples, km: Float64Array, start: number, end: number): number {
  const step = end < start ? -1 : 1;
  for (let row = start; row !== end + step; row += step) {
    const awayKm = km[row] - km[start];
    if (Math.abs(awayKm) > SURE_MOVEMENT_KM && isBelieved(samples, row)) return Math.sign(awayKm);
  }
  return 0;
}
