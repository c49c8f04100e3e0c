/** Whether a line is Spanish, which decides its rulebook. */
import type { Line } from "../../model/line.ts";
import type { Point } from "./material.ts";

// biome-ignore format: a rough outline of the mainland and the Balearics, good to some kilometres at the borders.
const OUTLINE: Point[] = [
  [-9.6, 44], [-1.78, 44], [-1.78, 43.35], [-1.4, 43.05], [-0.5, 42.8], [0.7, 42.82], [1.75, 42.5], [2, 42.42],
  [2.86, 42.46], [3.5, 42.43], [4.6, 39.8], [-2, 36.4], [-5.6, 35.9], [-7.4, 37], [-7.45, 37.6], [-7, 38.1],
  [-7.3, 38.45], [-7.02, 38.9], [-7.5, 39.65], [-6.9, 39.9], [-6.83, 41], [-6.25, 41.58], [-6.6, 41.95],
  [-8.2, 41.85], [-8.2, 42.12], [-8.65, 42.04], [-9.6, 41.6],
];
const ZONES = ["Europe/Madrid", "Atlantic/Canary", "Africa/Ceuta"];

function isInside({ lon, lat }: { lon: number; lat: number }): boolean {
  return OUTLINE.reduce((inside, [x1, y1], k) => {
    const [x2, y2] = OUTLINE[(k + 1) % OUTLINE.length];
    return inside !== (y1 > lat !== y2 > lat && lon < x1 + ((lat - y1) * (x2 - x1)) / (y2 - y1));
  }, false);
}

/** By where most of it is drawn, and by its time zone when it is not drawn. */
export function isSpanish({ geometry, timezone = "" }: Line): boolean {
  return geometry.length > 0 ? geometry.filter(isInside).length * 2 >= geometry.length : ZONES.includes(timezone);
}
