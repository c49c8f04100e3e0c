/** The stations, balises and stated places that a train can be seen at, on each arc. */
import { perObject } from "../../model/cache.ts";
import type { Direction } from "../../model/fields.ts";
import type { Line } from "../../model/line.ts";
import { scaleOf } from "../../model/network/scale.ts";
import { type Arc, type Network, SAME_JUNCTION_KM, type Spot, turned } from "./graph.ts";

/** The antenna is behind the head, and the row is written a moment late. */
export const BALISE_ERROR_M = 20;
/** A station has one kilometre point, and the head stops anywhere along its platform. */
export const STATION_ERROR_M = 200;
/** The spacing taken for a mark with no near neighbour. */
const WIDEST_GAP_M = 20_000;

export type Station = Line["stations"][number];

export interface Landmark {
  line: Line;
  pk: number;
  /** The same for one station on several lines. */
  name: string;
  errorM: number;
  direction?: Direction;
  station?: Station;
}

export interface Mark extends Spot {
  landmark: Landmark;
  /** How far apart such marks are here, which is how unlikely a match is by chance. */
  gapM: number;
}

/** Each arc's marks, in the order in which a train meets them. */
export type Marks = Map<Arc, Mark[]>;

export const plainName = (name: string): string =>
  name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

/** What stands at a junction is met from every line that meets there. */
function spotsOf(spot: Spot, direction: Direction | undefined): Spot[] {
  const both = [spot, turned(spot)];
  if (direction) return [both[direction === "increasing" ? 0 : 1]];
  const ending = both.find(
    ({ arc, atM }) => arc.next.length > 0 && Math.abs(arc.lengthM - atM) <= SAME_JUNCTION_KM * 1000,
  );
  if (!ending) return both;
  return [ending.arc, ...ending.arc.next.map(({ arc }) => arc.back)].map((arc) => ({ arc, atM: arc.lengthM }));
}

export function marksOf(network: Network, landmarks: Landmark[], chanceGapM?: number): Marks {
  const marks: Marks = new Map();
  for (const landmark of landmarks) {
    for (const km of scaleOf(landmark.line).listedAt(landmark.pk)) {
      const spot = network.spotAt(landmark.line, km);
      for (const { arc, atM } of spot ? spotsOf(spot, landmark.direction) : []) {
        const own = marks.get(arc) ?? (marks.set(arc, []).get(arc) as Mark[]);
        if (!own.some((mark) => Math.abs(mark.atM - atM) < 1)) own.push({ arc, atM, landmark, gapM: WIDEST_GAP_M });
      }
    }
  }
  for (const own of marks.values()) own.sort((a, b) => a.atM - b.atM);
  const nearestAfter = (arc: Arc): number =>
    Math.min(WIDEST_GAP_M, ...arc.next.map((way) => marks.get(way.arc)?.[0].atM ?? way.arc.lengthM));
  for (const [arc, own] of marks) {
    own.forEach((mark, k) => {
      const beforeM = k > 0 ? mark.atM - own[k - 1].atM : mark.atM + nearestAfter(arc.back);
      const afterM = k < own.length - 1 ? own[k + 1].atM - mark.atM : arc.lengthM - mark.atM + nearestAfter(arc);
      const sides = [beforeM, afterM].filter((metres) => metres < WIDEST_GAP_M);
      mark.gapM = chanceGapM ?? (sides.reduce((sum, metres) => sum + metres, 0) / sides.length || WIDEST_GAP_M);
    });
  }
  return marks;
}

export const stationLandmark = (line: Line, station: Station): Landmark => ({
  line,
  pk: station.pk,
  name: station.code ?? station.name,
  errorM: STATION_ERROR_M,
  station,
});

export const stationsOf = perObject((network: Network) =>
  marksOf(
    network,
    network.lines.flatMap((line) => line.stations.map((station) => stationLandmark(line, station))),
  ),
);

export const baliseLandmark = (line: Line, { pk, direction }: Line["balises"][number]): Landmark => ({
  line,
  pk,
  name: `${line.id} ${pk}`,
  errorM: BALISE_ERROR_M,
  direction,
});

export const balisesOf = perObject((network: Network) =>
  marksOf(
    network,
    network.lines.flatMap((line) => line.balises.map((balise) => baliseLandmark(line, balise))),
  ),
);
