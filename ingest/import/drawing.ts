/** GPX and KML. A waypoint named as "PK 12.5" or "12+500" is a kilometre point, and any other a station. */
import { parsePk } from "../cells/number.ts";
import type { TrackPoint } from "../table/track.ts";
import { readTracks } from "../table/tracks.ts";
import { walkXml } from "../table/xml.ts";
import { cleanTrack } from "./clean-track.ts";
import { isPoint, type Landmark, type Material } from "./material.ts";

const pointsOf = (points: TrackPoint[]) => points.map(({ lon, lat }) => [Number(lon), Number(lat)]).filter(isPoint);

/** The reader of recordings passes over them where the file also has a track. */
function gpxWaypoints(xml: string, file: string): TrackPoint[] {
  const found: TrackPoint[] = [];
  let open: TrackPoint | undefined;
  walkXml(xml, file, {
    open(name, { lat, lon }) {
      if (name === "wpt") open = found[found.push({ lat, lon }) - 1];
    },
    close(name, text) {
      if (open && name === "name") open.name = text;
      if (name === "wpt") open = undefined;
    },
  });
  return found;
}

function landmarkOf(waypoint: TrackPoint): Landmark[] {
  const { name = "" } = waypoint;
  const pk = /^(p\.? ?k|km)|\+/i.test(name) ? parsePk(name) : Number.NaN;
  return pointsOf([waypoint]).map((point) =>
    Number.isNaN(pk) ? { name: name.slice(0, 200), point } : { pk, point, post: true },
  );
}

export async function readDrawing(
  content: Buffer,
  text: string | undefined,
  file: string,
): Promise<Partial<Material> | undefined> {
  const isDrawing = text === undefined ? /\.kmz$/i.test(file) : /^\s*</.test(text);
  const tracks = isDrawing ? (await readTracks(content, file))?.map(({ points }) => points) : undefined;
  if (!tracks) return undefined;
  const isWaypoints = (points: TrackPoint[]): boolean => points.every(({ name }) => name);
  const waypoints = text?.includes("<wpt") ? gpxWaypoints(text, file) : tracks.filter(isWaypoints).flat();
  const ways = tracks
    .filter((points) => !isWaypoints(points))
    .map((points) => ({ points: cleanTrack(pointsOf(points)) }));
  return { landmarks: waypoints.flatMap(landmarkOf), ways: ways.filter(({ points }) => points.length > 1) };
}
