import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import type { Leg } from "../journey/legs.ts";
import { buildLimitTable, type Zone } from "../kernels/limit-table.ts";
import { clip, intersect, type Stretch, subtract } from "../kernels/stretches.ts";
import type { Ceiling } from "./ceiling.ts";

/** Rows that one table serves: one direction, one track and one length of train behind the head. */
export interface Piece extends Leg {
  track: string | undefined;
  lengthM: number;
}

export const UNKNOWN_TRACK: Sentence = phrase(
  "the limit is for one track, and the train's track is not known",
  "el límite es de una sola vía, y no consta por cuál circulaba el tren",
);

export function piecesOf(run: Journey): Piece[] {
  const pieces: Piece[] = [];
  for (const leg of run.course.legs) {
    for (const { from, to, value } of clip(run.steps("track"), leg))
      pieces.push({ from, to, sign: leg.sign, track: value, lengthM: run.train.lengthM ?? 0 });
  }
  // A train that sets back has nothing behind the recorder's end.
  const backing = run.where("reverser", "reverse");
  if (backing.length === 0) return pieces;
  const backed = intersect(pieces, backing).map((piece) => ({ ...piece, lengthM: 0 }));
  return [...subtract(pieces, backing), ...backed].sort((a, b) => a.from - b.from);
}

export interface TrackZone extends Zone {
  track?: string;
}

/** Those that surely concern a train on `track`, and those that only may. They never share a table. */
export function zonesOn(track: string | undefined, zones: TrackZone[]): [sure: Zone[], doubtful: Zone[]] {
  const possible = zones.flatMap((zone) => {
    if (!zone.track || zone.track === track) return zone;
    return track ? [] : { ...zone, limit: { ...zone.limit, doubt: zone.limit.doubt ?? UNKNOWN_TRACK } };
  });
  return [possible.filter((zone) => !zone.limit.doubt), possible.filter((zone) => zone.limit.doubt)];
}

/** Applies a few limits that are tied to places, on some rows. */
export function lowerInZones(run: Journey, ceiling: Ceiling, within: Stretch, zones: TrackZone[]): void {
  if (zones.length === 0) return;
  const lowestKmh = zones.reduce((lowest, { limit }) => Math.min(lowest, limit.kmh), Number.POSITIVE_INFINITY);
  for (const piece of clip(run.once(piecesOf), within)) {
    if (ceiling.staysUnder(piece, lowestKmh)) continue;
    for (const some of zonesOn(piece.track, zones)) {
      if (some.length > 0) ceiling.along(piece, piece.sign, buildLimitTable(some, piece.sign, piece.lengthM));
    }
  }
}
