/** Distances along a drawn line, and from a point to it. */
import CheapRuler from "cheap-ruler";
import Flatbush from "flatbush";
import simplify from "simplify-js";
import { remember } from "../../model/cache.ts";
import type { Point } from "./material.ts";

const rulers = new Map<number, CheapRuler>();

/** A ruler is true only near its own latitude. */
function rulerAt([, lat]: Point): CheapRuler {
  const band = Math.round(lat * 100);
  return remember(rulers, band, () => new CheapRuler(band / 100, "meters"));
}

export const metresBetween = (a: Point, b: Point): number => rulerAt(a).distance(a, b);

/** How far the way from `b` to `c` turns from the way from `a` to `b`: 0 straight on, and 180 straight back. */
export function turnDegrees(a: Point, b: Point, c: Point, d: Point = c): number {
  const ruler = rulerAt(b);
  const turn = Math.abs(ruler.bearing(d === c ? b : c, d) - ruler.bearing(a, b));
  return Math.min(turn, 360 - turn);
}

export const boxAround = (point: Point, metres: number): [number, number, number, number] =>
  rulerAt(point).bufferPoint(point, metres) as [number, number, number, number];

/** The value at `x` of the broken line through `xs`, which rise, and `ys`. Beyond its ends it goes on with `slope`. */
export function interpolate(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number, slope = 0): number {
  let [low, high] = [0, xs.length - 1];
  if (x <= xs[low]) return ys[low] + (x - xs[low]) * slope;
  if (x >= xs[high]) return ys[high] + (x - xs[high]) * slope;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return ys[low] + ((x - xs[low]) / (xs[high] - xs[low])) * (ys[high] - ys[low]);
}

export class Polyline {
  readonly alongM: number[] = [];
  private index?: Flatbush;

  /** It needs two points. */
  constructor(readonly points: Point[]) {
    for (const [k, point] of points.entries()) {
      this.alongM.push(k === 0 ? 0 : this.alongM[k - 1] + metresBetween(points[k - 1], point));
    }
  }

  get lengthM(): number {
    return this.alongM[this.alongM.length - 1];
  }

  private segments(): Flatbush {
    const index = new Flatbush(this.points.length - 1);
    for (let k = 1; k < this.points.length; k++) {
      const [[x1, y1], [x2, y2]] = [this.points[k - 1], this.points[k]];
      index.add(Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2));
    }
    index.finish();
    return index;
  }

  /** The nearest place on the line, if it is within reach. */
  nearest(point: Point, withinM: number): { alongM: number; offM: number } | undefined {
    this.index ??= this.segments();
    const ruler = rulerAt(point);
    let best: { alongM: number; offM: number } | undefined;
    for (const k of this.index.search(...boxAround(point, withinM))) {
      const foot = ruler.pointOnLine([this.points[k], this.points[k + 1]], point);
      const offM = ruler.distance(point, foot.point);
      if (offM > (best?.offM ?? withinM)) continue;
      best = { alongM: this.alongM[k] + (foot.t || 0) * (this.alongM[k + 1] - this.alongM[k]), offM };
    }
    return best;
  }

  /** The fewest points that draw the line within `toleranceM`, among them one at each of `cutsM`. */
  thinned(cutsM: number[], toleranceM: number): { alongM: number; point: Point }[] {
    const [lons, lats] = [0, 1].map((axis) => this.points.map((point) => point[axis]));
    const cuts = new Set([0, ...cutsM, this.lengthM]);
    const all = [...new Set([...this.alongM, ...cuts])].sort((a, b) => a - b);
    const kept: { alongM: number; point: Point }[] = [];
    let piece: { x: number; y: number; alongM: number; point: Point }[] = [];
    for (const alongM of all) {
      const point: Point = [interpolate(this.alongM, lons, alongM), interpolate(this.alongM, lats, alongM)];
      const origin = piece[0]?.point ?? point;
      const x = Math.sign(point[0] - origin[0]) * metresBetween(origin, [point[0], origin[1]]);
      const y = Math.sign(point[1] - origin[1]) * metresBetween(origin, [origin[0], point[1]]);
      piece.push({ x, y, alongM, point });
      if (!cuts.has(alongM)) continue;
      for (const vertex of (simplify(piece, toleranceM, true) as typeof piece).slice(kept.length > 0 ? 1 : 0))
        kept.push(vertex);
      piece = [{ x: 0, y: 0, alongM, point }];
    }
    return kept;
  }
}
