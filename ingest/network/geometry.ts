/** From latitude and longitude to a place along a line, and back. */
import CheapRuler from "cheap-ruler";
import Flatbush from "flatbush";
import { perObject, remember } from "../../model/cache.ts";
import type { Line } from "../../model/line.ts";
import { scaleOf } from "../../model/network/scale.ts";
import { placeAfter } from "../draft/columns.ts";

/** A fix further from the line than this is on some other track. */
export const FURTHEST_OFF_LINE_M = 250;
/** Two near points of one line that are further apart than this along it are on two sides of a loop. */
const ONE_PASSAGE_KM = 0.8;
/** A drawn segment may cut a corner by a share of its length, and be a little short of its kilometres though straight. */
const CORNER = { share: 0.02, mostM: 40, straight: 0.997 };
const BANDS_A_DEGREE = 50;

export interface Point {
  lat: number;
  lon: number;
}

/** The point of a line that is nearest to a fix. */
export interface Foot {
  line: Line;
  /** On the line's scale. */
  km: number;
  offM: number;
  /** Where a segment is shorter than its kilometres, the track curves somewhere within it. */
  curveM: number;
  /** How far to one side of the segment that lets it be. */
  sideM: number;
}

/** cheap-ruler's own types leave out its two factors, which are metres in a degree east and north. */
type Ruler = CheapRuler & { kx: number; ky: number };
const rulers = new Map<number, Ruler>();

function rulerAt(lat: number): Ruler {
  const band = Math.round(lat * BANDS_A_DEGREE);
  return rulers.get(band) ?? remember(rulers, band, () => new CheapRuler(band / BANDS_A_DEGREE, "meters") as Ruler);
}

export const metresApart = (latA: number, lonA: number, latB: number, lonB: number): number =>
  rulerAt(latA).distance([lonA, latA], [lonB, latB]);

/** Where kilometres repeat, only the order of the points in the file tells which side of the break each is on. */
function inOrder(line: Line): { points: Line["geometry"]; km: Float64Array } {
  const scale = scaleOf(line);
  const { geometry } = line;
  if (!scale.sections.some(({ lowPk }, k) => k > 0 && lowPk < scale.sections[k - 1].highPk)) {
    const points = geometry.toSorted((a, b) => a.pk - b.pk);
    return { points, km: Float64Array.from(points, ({ pk }) => scale.placesOf(pk)[0]) };
  }
  const rising = geometry.reduce((sum, { pk }, k) => sum + (k > 0 ? Math.sign(pk - geometry[k - 1].pk) : 0), 0);
  const points = rising < 0 ? geometry.toReversed() : geometry;
  let before = -Infinity;
  const km = Float64Array.from(points, ({ pk }) => {
    before = scale.placesOf(pk).find((place) => place >= before) ?? before;
    return before;
  });
  return { points, km };
}

export class Geometry {
  private readonly points: Line["geometry"];
  private readonly km: Float64Array;
  private readonly index: Flatbush;

  constructor(readonly line: Line) {
    ({ points: this.points, km: this.km } = inOrder(line));
    this.index = new Flatbush(this.points.length - 1);
    for (let k = 1; k < this.points.length; k++) {
      const [a, b] = [this.points[k - 1], this.points[k]];
      this.index.add(Math.min(a.lon, b.lon), Math.min(a.lat, b.lat), Math.max(a.lon, b.lon), Math.max(a.lat, b.lat));
    }
    this.index.finish();
  }

  /** Moves `foot` onto the segment that starts at point `k`, if that is nearer to the fix. */
  private approach(foot: Foot, k: number, lat: number, lon: number, lowKm: number, highKm: number): void {
    const { kx, ky } = rulerAt(lat);
    const a = this.points[k];
    const b = this.points[k + 1];
    const x = (lon - a.lon) * kx;
    const y = (lat - a.lat) * ky;
    const dx = (b.lon - a.lon) * kx;
    const dy = (b.lat - a.lat) * ky;
    const lengthKm = this.km[k + 1] - this.km[k];
    const least = Math.max(0, (lowKm - this.km[k]) / lengthKm || 0);
    const most = Math.min(1, (highKm - this.km[k]) / lengthKm || 0);
    const along = Math.min(most, Math.max(least, (x * dx + y * dy) / (dx * dx + dy * dy) || 0));
    const offM = Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2);
    if (least > most || !(offM < foot.offM)) return;
    foot.line = this.line;
    foot.offM = offM;
    foot.km = this.km[k] + along * lengthKm;
    const [lengthM, chordM] = [lengthKm * 1000, Math.sqrt(dx * dx + dy * dy)];
    foot.curveM = Math.abs(lengthM - chordM) * 2 * along * (1 - along);
    const bowM = Math.sqrt(Math.max(0, (CORNER.straight * lengthM) ** 2 - chordM ** 2)) / 2;
    foot.sideM = Math.max(bowM, Math.min(CORNER.mostM, CORNER.share * chordM));
  }

  /** Moves `foot` to the nearest point between two places of the line, if that is nearer than it was. */
  project(foot: Foot, lat: number, lon: number, lowKm: number, highKm: number): void {
    const { km } = this;
    for (let k = Math.max(0, placeAfter(km, lowKm) - 1); k < km.length - 1 && km[k] <= highKm; k++) {
      this.approach(foot, k, lat, lon, lowKm, highKm);
    }
  }

  /** One foot for each time that the line passes near a fix. */
  feetOf(lat: number, lon: number): Foot[] {
    const { kx, ky } = rulerAt(lat);
    const [east, north] = [FURTHEST_OFF_LINE_M / kx, FURTHEST_OFF_LINE_M / ky];
    const feet: Foot[] = [];
    for (const k of this.index.search(lon - east, lat - north, lon + east, lat + north)) {
      const foot = { line: this.line, km: 0, offM: FURTHEST_OFF_LINE_M, curveM: 0, sideM: 0 };
      this.approach(foot, k, lat, lon, -Infinity, Infinity);
      if (foot.offM === FURTHEST_OFF_LINE_M) continue;
      const same = feet.findIndex(({ km }) => Math.abs(km - foot.km) < ONE_PASSAGE_KM);
      if (same < 0) feet.push(foot);
      else if (foot.offM < feet[same].offM) feet[same] = foot;
    }
    return feet;
  }

  /** Undefined beyond the geometry's ends. */
  pointAt(placeKm: number): Point | undefined {
    const { km, points } = this;
    if (!(placeKm >= km[0] && placeKm <= km[km.length - 1])) return undefined;
    const k = Math.min(km.length - 1, placeAfter(km, placeKm));
    const along = (placeKm - km[k - 1]) / (km[k] - km[k - 1]) || 0;
    const [a, b] = [points[k - 1], points[k]];
    return { lat: a.lat + along * (b.lat - a.lat), lon: a.lon + along * (b.lon - a.lon) };
  }
}

export const hasGeometry = (line: Line): boolean => line.geometry.length >= 2;
export const geometryOf = perObject((line: Line) => new Geometry(line));

/** Finds the lines near a fix. Only those are ever indexed segment by segment. */
export const atlasOf = perObject((all: Line[]) => {
  const lines = all.filter(hasGeometry);
  if (lines.length === 0) return undefined;
  const index = new Flatbush(lines.length);
  for (const { geometry } of lines) {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const { lat, lon } of geometry) {
      if (lon < west) west = lon;
      if (lon > east) east = lon;
      if (lat < south) south = lat;
      if (lat > north) north = lat;
    }
    index.add(west, south, east, north);
  }
  index.finish();
  return (lat: number, lon: number): Foot[] => {
    const { kx, ky } = rulerAt(lat);
    const [east, north] = [FURTHEST_OFF_LINE_M / kx, FURTHEST_OFF_LINE_M / ky];
    const near = index.search(lon - east, lat - north, lon + east, lat + north).sort((a, b) => a - b);
    return near.flatMap((k) => geometryOf(lines[k]).feetOf(lat, lon));
  };
});
