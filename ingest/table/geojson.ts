import type { Track, TrackPoint } from "./track.ts";

interface Feature {
  type?: unknown;
  features?: unknown;
  coordinates?: unknown;
  geometry?: Feature | null;
  properties?: Record<string, unknown> | null;
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** GeoJSON puts the longitude first. Coordinates in metres, which some servers give, are no position here. */
function positionOf(coordinates: unknown): TrackPoint | undefined {
  const [lon, lat] = listOf(coordinates).map((value) =>
    typeof value === "object" || value === "" ? Number.NaN : Number(value),
  );
  const inDegrees = Math.abs(lon) <= 180 && Math.abs(lat) <= 90;
  return inDegrees ? { lat: String(lat), lon: String(lon) } : undefined;
}

/** The position of a feature that is one point. */
export function pointOf({ geometry }: Feature): TrackPoint | undefined {
  return geometry?.type === "Point" ? positionOf(geometry.coordinates) : undefined;
}

/** Converters from GPX and KML keep a line's times in a list beside it. */
function timesOf({ properties }: Feature): unknown[] {
  const nested = properties?.coordinateProperties as Feature["properties"];
  return listOf(properties?.coordTimes ?? nested?.times ?? properties?.times ?? properties?.timestamps).flat();
}

function trackOf(feature: Feature): Track[] {
  const { type, coordinates } = feature.geometry ?? feature;
  if (type !== "LineString" && type !== "MultiLineString") return [];
  const places = type === "LineString" ? listOf(coordinates) : listOf(coordinates).flat();
  const times = timesOf(feature);
  const points = places.map((place, k) => ({
    ...(times.length === places.length && { time: String(times[k] ?? "") }),
    ...(positionOf(place) ?? { lat: "", lon: "" }),
  }));
  const name = feature.properties?.name;
  return [{ name: typeof name === "string" ? name : undefined, points }];
}

/** A track for each line, and one more for all the points. */
export function geoJsonTracks(document: unknown): Track[] {
  const all = (document as Feature | null)?.features ?? [document];
  const features = listOf(all).filter((item): item is Feature => typeof item === "object" && item !== null);
  const points = features.map(pointOf).filter((point) => point !== undefined);
  return [...features.flatMap(trackOf), { points }].filter((track) => track.points.length > 0);
}
