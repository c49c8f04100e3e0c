/** From latitude and longitude to a kilometre point, on a line's geometry. */
import type { Line } from "../../model/line.ts";
import { METRES_A_DEGREE, RADIANS_A_DEGREE } from "../motion/ruler.ts";

/** A fix further from the line than this is on some other track. */
export const FURTHEST_OFF_LINE_M = 250;
const FIX_ERROR_M = 10;

type Point = Line["geometry"][number];

/** The bounds of the points `from` to `to`, halved until one segment is left. */
interface Box {
  from: number;
  to: number;
  south: number;
  north: number;
  west: number;
  east: number;
  halves?: [Box, Box];
}

function boxOf(points: Point[], from: number, to: number): Box {
  if (to - from === 1) {
    const [a, b] = [points[from], points[to]];
    const [south, north] = [Math.min(a.lat, b.lat), Math.max(a.lat, b.lat)];
    return { from, to, south, north, west: Math.min(a.lon, b.lon), east: Math.max(a.lon, b.lon), halves: undefined };
  }
  const middle = (from + to) >> 1;
  const [a, b] = [boxOf(points, from, middle), boxOf(points, middle, to)];
  const [south, north] = [Math.min(a.south, b.south), Math.max(a.north, b.north)];
  return { from, to, south, north, west: Math.min(a.west, b.west), east: Math.max(a.east, b.east), halves: [a, b] };
}

export class Geometry {
  private static readonly known = new WeakMap<Line, Geometry>();
  /** The result of the last `project` that succeeded. */
  pk = Number.NaN;
  errorM = Number.NaN;
  private offM = 0;
  private readonly root: Box;

  private constructor(private readonly points: Point[]) {
    this.root = boxOf(points, 0, points.length - 1);
  }

  /** Undefined for a line with no geometry. */
  static of(line: Line): Geometry | undefined {
    if (line.geometry.length < 2) return undefined;
    if (!Geometry.known.has(line))
      Geometry.known.set(line, new Geometry(line.geometry.toSorted((a, b) => a.pk - b.pk)));
    return Geometry.known.get(line);
  }

  /** Finds the nearest point of the line. False when the fix is not on it. */
  project(lat: number, lon: number): boolean {
    this.offM = FURTHEST_OFF_LINE_M;
    this.search(this.root, lat, lon, METRES_A_DEGREE * Math.cos(lat * RADIANS_A_DEGREE));
    return this.offM < FURTHEST_OFF_LINE_M;
  }

  private search(box: Box, lat: number, lon: number, metresEast: number): void {
    if (Math.max(box.south - lat, lat - box.north) * METRES_A_DEGREE >= this.offM) return;
    if (Math.max(box.west - lon, lon - box.east) * metresEast >= this.offM) return;
    if (box.halves) {
      for (const half of box.halves) this.search(half, lat, lon, metresEast);
      return;
    }
    const a = this.points[box.from];
    const b = this.points[box.to];
    const [x, y] = [(lon - a.lon) * metresEast, (lat - a.lat) * METRES_A_DEGREE];
    const [dx, dy] = [(b.lon - a.lon) * metresEast, (b.lat - a.lat) * METRES_A_DEGREE];
    const chordM = Math.hypot(dx, dy);
    const along = Math.min(1, Math.max(0, (x * dx + y * dy) / chordM ** 2 || 0));
    const offM = Math.hypot(x - along * dx, y - along * dy);
    if (!(offM < this.offM)) return;
    this.offM = offM;
    this.pk = a.pk + along * (b.pk - a.pk);
    // Where a segment is shorter than its kilometres, the track curves somewhere within it.
    const curveM = Math.abs((b.pk - a.pk) * 1000 - chordM) * 2 * along * (1 - along);
    this.errorM = FIX_ERROR_M + offM + curveM;
  }
}
