/** The path that a run took, laid out straight: each row gets a distance along it, which no junction or break interrupts. */
import type { Line } from "../line.ts";
import type { Samples } from "../samples.ts";
import { junctionsBetween } from "./junctions.ts";
import { extentOf, scaleOf, tidyKm, UNBROKEN } from "./scale.ts";
import { isBelieved, type LineOf, type Stint, stintsOf, wayFrom } from "./stints.ts";

/** A part of one line on the path, where the distance along the path is `offsetKm + sign *` that on the line's scale. */
export interface Part {
  id: string | null;
  line: Line | undefined;
  sign: number;
  offsetKm: number;
  /** How far along the path its rows reach. */
  lowKm: number;
  highKm: number;
  /** Where it is known to meet the next part. */
  junctionsKm: number[];
  /** The kilometres leapt to these, and are likely another line's. */
  foreign: boolean;
}

export interface Visit extends Stint {
  part: Part;
}

export interface Path {
  /** Of each row. On the first line, before any break, it is the kilometre point. */
  km: Float64Array;
  parts: Part[];
  visits: Visit[];
}

// Our defaults.
/** Two reckonings of one place may differ by this, and by a share of the distance between their rows. */
export const SAME_PLACE = { km: 0.3, share: 0.1 };
/** Real breaks are shorter. A longer leap, or one at a junction or an end of the line, is a change of line that nothing names. */
const LONGEST_BREAK_KM = 5;
const NEAR_END_KM = 0.5;
const STANDING_KMH = 5;

export const pkOn = ({ line, sign, offsetKm }: Part, km: number): number =>
  tidyKm((line ? scaleOf(line) : UNBROKEN).pkAt(sign * (km - offsetKm)));

/** The distance run between two rows, by the counter or else the speeds. */
export function ranKm({ time, speed, odometer }: Samples, first: number, last: number): number {
  if (odometer && odometer[last] >= odometer[first]) return (odometer[last] - odometer[first]) / 1000;
  let km = 0;
  for (let row = first + 1, kmh = speed?.[first] || 0; speed && row <= last; row++) {
    const next = Number.isNaN(speed[row]) ? kmh : speed[row];
    km += ((kmh + next) * (time[row] - time[row - 1])) / 7_200_000;
    kmh = next;
  }
  return km;
}

/** A line's name may be only the one that the run started on, so it vouches for nothing here. */
function looksForeign({ line }: Stint, fromKm: number, toKm: number): boolean {
  const junctionsKm = line?.junctions?.flatMap(({ pk }) => scaleOf(line).listedAt(pk)) ?? [];
  const ends = line ? extentOf(line) : [];
  const near = (km: number) => (other: number) => Math.abs(km - other) < NEAR_END_KM;
  return (
    Math.abs(toKm - fromKm) > LONGEST_BREAK_KM || [...ends, ...junctionsKm].some(near(fromKm)) || ends.some(near(toKm))
  );
}

function closesRing(samples: Samples, own: Float64Array, { last }: Stint, { first, line }: Stint): boolean {
  const withinKm = SAME_PLACE.km + (1 + SAME_PLACE.share) * ranKm(samples, last, first);
  const meetings = line ? junctionsBetween(line, line) : [];
  return meetings.some(([from, to]) => Math.abs(own[last] - from) + Math.abs(own[first] - to) <= withinKm);
}

function newPart({ id, line }: Stint, sign: number, offsetKm: number, foreign = false): Part {
  return { id, line, sign, offsetKm: tidyKm(offsetKm), lowKm: Infinity, highKm: -Infinity, junctionsKm: [], foreign };
}

/** The part on which a stint lies, given the visit before it and the way that the train last went along the path. */
function partAfter(samples: Samples, own: Float64Array, path: Path, stint: Stint, heading: number): Part {
  const before = path.visits[path.visits.length - 1];
  const [fromKm, toKm] = [own[before.last], own[stint.first]];
  const gapKm = ranKm(samples, before.last, stint.first);
  const slackKm = SAME_PLACE.km + SAME_PLACE.share * gapKm;
  const expectedKm = path.km[before.last] + heading * gapKm;
  const way = wayFrom(samples, own, stint.first, stint.last);
  const sign = heading * way || 1;
  const mayTurn =
    way === 0 || !(Math.min(...[before.last, stint.first].map((row) => samples.speed?.[row] ?? 0)) > STANDING_KMH);
  const known = path.parts.find((part) => {
    const km = part.offsetKm + part.sign * toKm;
    const reached = km > part.lowKm - gapKm - slackKm && km < part.highKm + gapKm + slackKm;
    return part.id === stint.id && (mayTurn || part.sign === sign) && reached && Math.abs(km - expectedKm) < slackKm;
  });
  if (known && known !== before.part) return known;
  const meetings = before.line && stint.line && !stint.leapt ? junctionsBetween(before.line, stint.line) : [];
  for (const [onBefore, onThis] of meetings) {
    const junctionKm = before.part.offsetKm + before.part.sign * onBefore;
    const part = newPart(stint, sign, junctionKm - sign * onThis);
    if (Math.abs(part.offsetKm + sign * toKm - expectedKm) > slackKm) continue;
    for (const { junctionsKm } of [part, before.part]) junctionsKm.push(tidyKm(junctionKm));
    return part;
  }
  const foreign = stint.leapt && (before.part.foreign || looksForeign(stint, fromKm, toKm));
  return newPart(stint, sign, expectedKm - sign * toKm, foreign);
}

/** With `bridgeLeaps`, a leap that no file explains is closed up too. Rows between two visits have no distance. */
export function layPath(samples: Samples, pk: Float64Array, lineOf: LineOf, bridgeLeaps: boolean): Path {
  const { stints, km: own } = stintsOf(samples, pk, lineOf);
  const path: Path = { km: new Float64Array(own.length).fill(Number.NaN), parts: [], visits: [] };
  const flagged = { flags: samples.flags };
  let heading = 1;
  for (const stint of stints) {
    const before = path.visits.at(-1);
    if (before && stint.leapt && closesRing(samples, own, before, stint)) stint.leapt = false;
    const stays = before && stint.leapt && !bridgeLeaps;
    const part = stays ? before.part : before ? partAfter(samples, own, path, stint, heading) : newPart(stint, 1, 0);
    if (!path.parts.includes(part)) path.parts.push(part);
    for (let row = stays ? before.last + 1 : stint.first; row <= stint.last; row++) {
      const km = tidyKm(part.offsetKm + part.sign * own[row]);
      path.km[row] = km;
      if (!isBelieved(flagged, row)) continue;
      if (km < part.lowKm) part.lowKm = km;
      if (km > part.highKm) part.highKm = km;
    }
    path.visits.push({ ...stint, part });
    heading = -wayFrom(samples, path.km, stint.last, stint.first) || heading;
  }
  return path;
}
