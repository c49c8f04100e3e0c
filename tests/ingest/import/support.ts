import { importNetwork } from "../../../ingest/import/network.ts";

/** A point so many km east and north of a spot in Castile. */
export const at = (eastKm, northKm = 0) => [-4 + eastKm / 85.394, 40 + northKm / 111.035];

/** A gentle curve from `fromKm` to `toKm` east, with a point every 100 m. */
export function curve(fromKm, toKm, northKm = 0) {
  const steps = Math.round(Math.abs(toKm - fromKm) * 10);
  return Array.from({ length: steps + 1 }, (_, k) => onCurve(fromKm + ((toKm - fromKm) * k) / steps, northKm));
}
export const onCurve = (eastKm, northKm = 0) => at(eastKm, northKm + 0.05 * Math.sin(eastKm));

export const feature = (type, coordinates, properties = {}) => ({
  type: "Feature",
  geometry: { type, coordinates },
  properties,
});
export const collection = (...features) => ({ type: "FeatureCollection", features });

export const filesOf = (files) =>
  Object.entries(files).map(([name, content]) => ({
    name,
    bytes:
      content instanceof Uint8Array
        ? content
        : Buffer.from(typeof content === "string" ? content : JSON.stringify(content)),
  }));

/** Each line with its remarks in English. */
export async function imported(files, options = {}) {
  const { lines } = await importNetwork(filesOf(files), options);
  return lines.map(({ line, remarks }) => ({ ...line, remarks: remarks.map(({ en }) => en).join("\n") }));
}

/** How many km east a line's geometry puts a kilometre. */
export function eastOf({ geometry }, pk) {
  const k = geometry.findIndex((point, i) => i > 0 && point.pk >= pk && geometry[i - 1].pk <= pk);
  const [a, b] = [geometry[k - 1], geometry[k]];
  return (a.lon + ((b.lon - a.lon) * (pk - a.pk)) / (b.pk - a.pk) + 4) * 85.394;
}
