/** The lines as a graph: each is cut at its junctions, and each piece is two arcs, one for each direction. */
import { perObject } from "../../model/cache.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { extentOf, scaleOf } from "../../model/network/scale.ts";

export interface Arc {
  line: Line;
  /** 1 towards higher kilometres. */
  sign: number;
  /** Where it starts, on the line's scale. */
  fromKm: number;
  lengthM: number;
  back: Arc;
  /** The ways on from its end. A cost is minus the logarithm of the share of trains that are taken to go that way. */
  next: { arc: Arc; cost: number }[];
  /** A line that has no file branches off at its end. */
  exit: boolean;
}

/** A place on an arc, for a train that runs along it. */
export interface Spot {
  arc: Arc;
  atM: number;
}

// Our defaults.
/** Junctions closer together than this along a line are one. */
export const SAME_JUNCTION_KM = 0.03;
/** The track goes on this far beyond the last thing that a line's file lists, unless it ends at a junction. */
const BEYOND_END_KM = 0.5;
const SHARE_KEEPING_TO_LINE = 0.8;

export const kmAt = ({ fromKm, sign }: Arc, atM: number): number => fromKm + (sign * atM) / 1000;
export const turned = ({ arc, atM }: Spot): Spot => ({ arc: arc.back, atM: arc.lengthM - atM });

/** Where a line is cut. Those that meet share one `meeting`. */
interface Cut {
  km: number;
  meeting: Cut[];
  exit: boolean;
  leaving: Arc[];
}

function cutsOf(lines: Line[]): Map<Line, Cut[]> {
  const byId = new Map(lines.map((line) => [labelKey(line.id), line]));
  const cuts = new Map(lines.map((line) => [line, [] as Cut[]]));
  const cutAt = (line: Line, km: number): Cut => {
    const own = cuts.get(line) as Cut[];
    const known = own.find((cut) => Math.abs(cut.km - km) <= SAME_JUNCTION_KM);
    if (known) return known;
    const cut: Cut = { km, meeting: [], exit: false, leaving: [] };
    cut.meeting.push(cut);
    own.push(cut);
    return cut;
  };
  for (const line of lines) {
    for (const { pk, line: id, line_pk } of line.junctions ?? []) {
      const here = cutAt(line, scaleOf(line).listedAt(pk)[0]);
      const other = byId.get(labelKey(id));
      here.exit ||= !other;
      if (!other) continue;
      const meeting = [...new Set([...here.meeting, ...cutAt(other, scaleOf(other).listedAt(line_pk)[0]).meeting])];
      for (const cut of meeting) cut.meeting = meeting;
    }
  }
  for (const [line, own] of cuts) {
    const [lowKm, highKm] = extentOf(line);
    const junctions = own.filter(({ meeting }) => meeting.length > 1).map(({ km }) => km);
    if (lowKm <= highKm && !junctions.some((km) => km <= lowKm + SAME_JUNCTION_KM)) cutAt(line, lowKm - BEYOND_END_KM);
    if (lowKm <= highKm && !junctions.some((km) => km >= highKm - SAME_JUNCTION_KM))
      cutAt(line, highKm + BEYOND_END_KM);
    own.sort((a, b) => a.km - b.km);
  }
  return cuts;
}

function waysOn(arc: Arc, { meeting }: Cut): Arc["next"] {
  const ways = meeting.flatMap(({ leaving }) => leaving).filter((other) => other !== arc.back);
  const keeps = (other: Arc) => other.line === arc.line && other.sign === arc.sign;
  const others = ways.filter((other) => !keeps(other)).length;
  const keeping = others === 0 ? 1 : others === ways.length ? 0 : SHARE_KEEPING_TO_LINE;
  return ways.map((other) => ({ arc: other, cost: -Math.log(keeps(other) ? keeping : (1 - keeping) / others) }));
}

export class Network {
  /** Each line's arcs towards higher kilometres, in order. */
  private readonly rising = new Map<Line, Arc[]>();

  constructor(readonly lines: Line[]) {
    const ends = new Map<Arc, Cut>();
    for (const [line, cuts] of cutsOf(lines)) {
      const arcs = cuts.slice(1).map((high, k) => {
        const low = cuts[k];
        const [up, down] = [low, high].map((from, end) => {
          const arc = { line, sign: end ? -1 : 1, fromKm: from.km, lengthM: (high.km - low.km) * 1000 } as Arc;
          from.leaving.push(arc);
          ends.set(arc, end ? low : high);
          return arc;
        });
        [up.back, down.back] = [down, up];
        return up;
      });
      this.rising.set(line, arcs);
    }
    for (const [arc, cut] of ends) {
      arc.next = waysOn(arc, cut);
      arc.exit = cut.meeting.some(({ exit }) => exit);
    }
  }

  arcsOf(line: Line): Arc[] {
    return this.rising.get(line)?.flatMap((arc) => [arc, arc.back]) ?? [];
  }

  /** Facing higher kilometres. A place beyond the line's ends is on its first or last arc. */
  spotAt(line: Line, km: number): Spot | undefined {
    const arcs = this.rising.get(line);
    const arc = arcs?.findLast(({ fromKm }) => fromKm <= km) ?? arcs?.[0];
    return arc && { arc, atM: (km - arc.fromKm) * 1000 };
  }
}

export const networkOf = perObject((lines: Line[]) => new Network(lines));
