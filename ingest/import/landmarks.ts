/** Tables of stations, of kilometre points and of a track's coordinates. */
import { z } from "zod";
import { label, pk } from "../../model/fields.ts";
import { MAX_ROWS } from "../limits.ts";
import { type Layout, type List, type ListKind, readList } from "../reference/list.ts";
import { NO_LINES, recordsOf } from "../reference/records.ts";
import { byLine, POINT_SPELLINGS } from "../reference/speed-table.ts";
import { cleanTrack } from "./clean-track.ts";
import type { Landmark, Material, Point } from "./material.ts";

/** A recorded journey gives a kilometre on every row. One in this many km is enough to tie it down. */
const POST_SPACING_KM = 1;

export const LANDMARKS: ListKind = {
  fields: ["station", "code", "pk", "lat", "lon", "line", "section", "time"],
  spellings: {
    ...POINT_SPELLINGS,
    code: "stop id, código estación, cod estación",
    lat: "latitude, stop lat, gps lat",
    lon: "lng, long, longitude, stop lon, gps lon",
    section: "codtramo, tramo",
    time: "timestamp, date time, fecha hora, fecha y hora",
  },
  required: [
    ["pk", "lat"],
    ["station", "lon"],
  ],
  mostRows: MAX_ROWS / 20,
};

const landmarkSchema = z.object({
  station: label.optional(),
  code: label.optional(),
  section: label.optional(),
  pk: pk.optional(),
  lat: z.number().min(-90).max(90).optional(),
  lon: z.number().min(-180).max(180).optional(),
});

export function landmarksOf(list: List, wanted: string | undefined): Landmark[] {
  const post = list.columns.has("pk") && list.columns.has("lat");
  return byLine(list, list.columns.has("line") ? wanted : undefined).flatMap(([line, own]) =>
    recordsOf(own, landmarkSchema, NO_LINES).map(({ station, lat, lon, ...rest }): Landmark => {
      const point: Point | undefined = lat === undefined || lon === undefined ? undefined : [lon, lat];
      return { ...rest, line, name: station, point, post };
    }),
  );
}

/** Rows with no names that are timed, or have no kilometres, follow the track. */
export const followsTrack = (fields: { has(field: string): boolean }): boolean =>
  fields.has("lat") && (fields.has("time") || !(fields.has("pk") || fields.has("station")));

export async function readLandmarks(
  bytes: Uint8Array,
  file: string,
  options: Layout & { id?: string },
): Promise<Partial<Material>> {
  const list = await readList(bytes, file, LANDMARKS, options);
  const landmarks = landmarksOf(list, options.id);
  if (!followsTrack(list.columns)) return { landmarks };
  const ways = [...new Set(landmarks.map(({ line }) => line))].map((line) => ({
    line,
    points: cleanTrack(landmarks.flatMap((it) => (it.line === line && it.point ? [it.point] : []))),
  }));
  const posts: Landmark[] = [];
  for (const { line, pk, point } of landmarks) {
    const near = Math.abs((pk ?? 0) - (posts.at(-1)?.pk ?? Number.NaN)) < POST_SPACING_KM;
    if (point && pk !== undefined && !near) posts.push({ line, pk, point, post: true });
  }
  return { ways: ways.filter(({ points }) => points.length > 1), landmarks: posts };
}
