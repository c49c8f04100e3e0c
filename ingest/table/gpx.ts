import type { Track, TrackPoint } from "./track.ts";
import { walkXml } from "./xml.ts";

const POINTS = new Set(["trkpt", "rtept", "wpt"]);

/** The tracks and routes of a GPX file; its waypoints where it has neither. */
export function gpxTracks(xml: string, file: string): Track[] {
  const tracks: Track[] = [];
  const waypoints: Track = { points: [] };
  let track: Track | undefined;
  let point: TrackPoint | undefined;
  walkXml(xml, file, {
    open(name, { lat = "", lon = "" }) {
      if (name === "trk" || name === "rte") {
        track = { points: [] };
        tracks.push(track);
      } else if (POINTS.has(name)) {
        point = { lat, lon };
        (track ?? waypoints).points.push(point);
      }
    },
    close(name, text) {
      if (name === "trk" || name === "rte") track = undefined;
      else if (POINTS.has(name)) point = undefined;
      // GPX 1.0 and Garmin's extension both give the speed in metres a second.
      else if (point && text) point[name === "speed" ? "speed (m/s)" : name] ??= text;
      else if (track && name === "name") track.name ??= text;
    },
  });
  return tracks.some(({ points }) => points.length > 0) ? tracks : [waypoints];
}
