/** Where kilometre points lie on the ground, and on a map's sheet. */
import type { Line } from "../../model/line.ts";
import { Scale } from "../../model/network/scale.ts";
import { extent } from "./axis.ts";
import type { LineSpan, Place } from "./way.ts";

export type MapLine = Pick<Line, "id" | "geometry" | "stations" | "kilometre_breaks">;
export type GroundPoint = { lon: number; lat: number };

/** A place this far beyond the end of the geometry is drawn at that end. */
const BEYOND_KM = 0.5;

/** Evenly spaced points, with both ends. */
export function thinned<T>(points: T[], most: number): T[] {
  const stride = Math.ceil(points.length / Math.max(2, most));
  return points.filter((_, i) => i % stride === 0 || i === points.length - 1);
}

export function mapLineOf({ id, geometry, stations, kilometre_breaks }: MapLine, mostPoints: number): MapLine {
  return { id, geometry: thinned(geometry, mostPoints), stations, kilometre_breaks };
}

export class Course {
  private readonly scale: Scale;
  /** In order along the line. */
  readonly points: (GroundPoint & { km: number })[];

  constructor(readonly line: MapLine) {
    this.scale = new Scale(line.kilometre_breaks);
    let km = line.geometry[0]?.pk ?? 0;
    this.points = line.geometry
      .map(({ pk, lon, lat }) => {
        km = this.scale.nearest(pk, km);
        return { km, lon, lat };
      })
      .sort((a, b) => a.km - b.km);
  }

  private atKm(km: number): GroundPoint {
    const next = this.points.findIndex((point) => point.km >= km);
    if (next <= 0) return this.points.at(next) as GroundPoint;
    const [a, b] = [this.points[next - 1], this.points[next]];
    const share = (km - a.km) / (b.km - a.km);
    return { lon: a.lon + share * (b.lon - a.lon), lat: a.lat + share * (b.lat - a.lat) };
  }

  /** Empty where the geometry does not reach. */
  between(fromPk: number, toPk: number): GroundPoint[] {
    const toKm = this.scale.nearest(toPk, this.scale.listedAt(fromPk)[0]);
    const [low, high] = extent([this.scale.nearest(fromPk, toKm), toKm]);
    const { points } = this;
    if (high < points[0].km - BEYOND_KM || low > points[points.length - 1].km + BEYOND_KM) return [];
    return [this.atKm(low), ...points.filter(({ km }) => km > low && km < high), this.atKm(high)];
  }
}

export class Atlas {
  readonly courses: Course[];

  constructor(lines: MapLine[]) {
    this.courses = lines.filter(({ geometry }) => geometry.length > 1).map((line) => new Course(line));
  }

  along({ line, pk_from, pk_to }: LineSpan): GroundPoint[] {
    return this.courses.find((course) => course.line.id === line)?.between(pk_from, pk_to) ?? [];
  }

  at({ line, pk }: Place): GroundPoint | undefined {
    return this.along({ line, pk_from: pk, pk_to: pk })[0];
  }
}

const KM_A_DEGREE = 111.2;
const LEAST_VIEW_KM = 1;
const PADDING_PX = 28;

/** Fits some points to a sheet, with north up and one scale both ways. */
export class MapFrame {
  readonly pxAKm: number;
  private readonly centre: GroundPoint;
  private readonly kmADegreeEast: number;

  constructor(
    points: GroundPoint[],
    readonly width: number,
    readonly height: number,
  ) {
    const [[west, east], [south, north]] = [extent(points.map(({ lon }) => lon)), extent(points.map(({ lat }) => lat))];
    this.centre = { lon: (west + east) / 2, lat: (south + north) / 2 };
    this.kmADegreeEast = KM_A_DEGREE * Math.cos((this.centre.lat * Math.PI) / 180);
    this.pxAKm = Math.min(
      (width - 2 * PADDING_PX) / Math.max(LEAST_VIEW_KM, (east - west) * this.kmADegreeEast),
      (height - 2 * PADDING_PX) / Math.max(LEAST_VIEW_KM, (north - south) * KM_A_DEGREE),
    );
  }

  px({ lon, lat }: GroundPoint): { x: number; y: number } {
    return {
      x: this.width / 2 + (lon - this.centre.lon) * this.kmADegreeEast * this.pxAKm,
      y: this.height / 2 - (lat - this.centre.lat) * KM_A_DEGREE * this.pxAKm,
    };
  }

  shows({ x, y }: { x: number; y: number }): boolean {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }
}
