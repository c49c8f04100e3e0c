import type { Track, TrackPoint } from "./track.ts";
import { walkXml } from "./xml.ts";

/** KML puts the longitude first. */
function pointAt(coordinates: string): TrackPoint {
  const [lon = "", lat = ""] = coordinates.split(/[\s,]+/);
  return { lat, lon };
}

/** A `gx:Track` lists its times, its places and each of its other values apart, in one order. */
function pointsOf(lists: Map<string, string[]>): TrackPoint[] {
  const { coord = [], when = [], ...others } = Object.fromEntries(lists);
  return Array.from({ length: Math.max(coord.length, when.length) }, (_, k) => ({
    ...Object.fromEntries(Object.entries(others).map(([name, values]) => [name, values[k] ?? ""])),
    // Lists of unequal length cannot be paired: a time would go to another's place.
    ...(when.length === coord.length && { time: when[k] }),
    ...pointAt(coord[k] ?? ""),
  }));
}

/** A track for each placemark that is a track or a line, and one more for all those that are points. */
export function kmlTracks(xml: string, file: string): Track[] {
  const tracks: Track[] = [];
  const marks: TrackPoint[] = [];
  let [points, fields]: [TrackPoint[], TrackPoint] = [[], {}];
  let mark: TrackPoint | undefined;
  let lists: Map<string, string[]> | undefined;
  let [shape, field] = ["", ""];
  walkXml(xml, file, {
    open(name, attributes) {
      if (name === "Placemark") [points, fields, mark] = [[], {}, undefined];
      else if (name === "Track") lists = new Map();
      else if (/^(Point|LineString|LinearRing)$/.test(name)) shape = name;
      else if (/^(Data|SimpleData|SimpleArrayData)$/.test(name)) field = attributes.name ?? "";
    },
    close(name, text) {
      if (lists && (name === "when" || name === "coord" || name === "value")) {
        const key = name === "value" ? field : name;
        (lists.get(key) ?? lists.set(key, []).get(key))?.push(text);
      } else if (lists && name === "Track") [points, lists] = [points.concat(pointsOf(lists)), undefined];
      else if (name === "coordinates" && shape === "Point") mark = pointAt(text);
      else if (name === "coordinates" && shape === "LineString") {
        points = points.concat(
          text
            .replace(/\s*,\s*/g, ",")
            .split(/\s+/)
            .filter(Boolean)
            .map(pointAt),
        );
      } else if (name === "when" || name === "begin") fields.time = text;
      else if (name === "value" || name === "SimpleData") fields[field] = text;
      else if (name === "name") fields.name = text;
      else if (name === "Placemark" && points.length > 0) tracks.push({ name: fields.name, points });
      else if (name === "Placemark" && mark) marks.push({ ...fields, ...mark });
    },
  });
  // Loggers mark a track's start and end with points, which are no journey of their own.
  return tracks.some((track) => track.points[0].time) ? tracks : [...tracks, { points: marks }];
}
