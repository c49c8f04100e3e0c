/** GeoJSON: sections with their line, kilometres and limit; kilometre points and stations; or bare track. */
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { direction, kmh, label, pk } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { meaningOf } from "../cells/values.ts";
import { fold } from "../cells/words.ts";
import { fieldsIn, type Layout, type List, type ListKind, readList } from "../reference/list.ts";
import { NO_LINES, recordsOf, SPAN_SPELLINGS, settleFromAndTo } from "../reference/records.ts";
import { byLine } from "../reference/speed-table.ts";
import { isRecord } from "../table/json.ts";
import { cleanTrack } from "./clean-track.ts";
import { followsTrack, LANDMARKS, landmarksOf } from "./landmarks.ts";
import { isPoint, joinMaterial, type Material, type Point, type Section } from "./material.ts";
import { type OsmElement, readOsm } from "./osm.ts";
import { courseThrough } from "./way-graph.ts";

export interface Feature {
  id?: unknown;
  properties: Record<string, unknown>;
  /** Empty when it is a point, or is not drawn. */
  lines: Point[][];
  point?: Point;
}

const SECTIONS: ListKind = {
  fields: "pk_from pk_to from to speed line name section track direction place_from place_to".split(" "),
  spellings: {
    ...SPAN_SPELLINGS,
    pk_from: `${SPAN_SPELLINGS.pk_from}, pki, pk début`,
    pk_to: `${SPAN_SPELLINGS.pk_to}, pkf`,
    speed: `${SPAN_SPELLINGS.speed}, vitesse`,
    line: `${SPAN_SPELLINGS.line}, code ligne, ligne`,
    name: "nombre, line name, lib ligne",
    section: "codtramo",
    from: "desde",
    to: "hasta",
    place_from: "deporigen",
    place_to: "depdestino",
  },
  required: [
    ["pk_from", "from"],
    ["pk_to", "to"],
  ],
};

const text = label.optional();
const sectionSchema = z.object({
  pk_from: pk,
  pk_to: pk,
  speed: kmh.optional(),
  direction: direction.optional(),
  ...{ name: text, section: text, track: text, place_from: text, place_to: text },
});

export function featuresIn(document: unknown, file: string): Feature[] | undefined {
  if (!isRecord(document) || !/^(Feature(Collection)?|(Multi)?LineString)$/.test(String(document.type)))
    return undefined;
  const items: unknown[] = Array.isArray(document.features) ? document.features : [document];
  return items.filter(isRecord).map((item, k) => {
    const { type, coordinates } = isRecord(item.geometry) ? item.geometry : item;
    const drawn = { Point: [[coordinates]], LineString: [coordinates], MultiLineString: coordinates }[String(type)];
    const parts: unknown[][] = Array.isArray(drawn) ? drawn.filter(Array.isArray) : [];
    if (!parts.every((part) => part.every(isPoint))) {
      throw new InputError(
        phrase("its coordinates are not longitudes and latitudes", "sus coordenadas no son longitudes y latitudes"),
        phrase("Export it again in degrees (WGS 84, EPSG:4326).", "Expórtelo de nuevo en grados (WGS 84, EPSG:4326)."),
        { file, at: phrase("item {number}", "elemento {number}", { number: k + 1 }) },
      );
    }
    const lines = (parts as Point[][]).map((part) => part.map(([lon, lat]): Point => [Number(lon), Number(lat)]));
    const properties = isRecord(item.properties) ? item.properties : {};
    return {
      id: item.id,
      properties,
      lines: lines.filter((it) => it.length > 1),
      point: type === "Point" ? lines[0][0] : undefined,
    };
  });
}

const keysOf = (features: Feature[]): string[] => [
  ...new Set(features.flatMap(({ properties }) => Object.keys(properties))),
];

/** Adif's `pkd` is where a section ends (destino), and SNCF's where it starts (début). */
function layoutFor(keys: string[], given: Layout): Layout {
  const pkd = keys.find((key) => fold(key) === "pkd");
  const side = keys.some((key) => fold(key) === "pki") ? "pk_to" : "pk_from";
  return { columns: { ...(pkd && { [side]: pkd }), ...given.columns } };
}

export function kindOfFeatures(features: Feature[], given: Layout = {}): "sections" | "osm" | "track" | "points" {
  const keys = keysOf(features);
  const fields = fieldsIn(keys, SECTIONS, layoutFor(keys, given));
  if (SECTIONS.required.every((group) => group.some((field) => fields.has(field)))) return "sections";
  if (keys.includes("railway")) return "osm";
  return features.some(({ lines }) => lines.length > 0) ? "track" : "points";
}

const listOf = (rows: object[], file: string, kind: ListKind, layout: Layout): Promise<List> =>
  readList(Buffer.from(JSON.stringify(rows)), file, kind, layout);

async function readSections(
  features: Feature[],
  file: string,
  options: Layout & { id?: string },
): Promise<Partial<Material>> {
  const rows = features.map(({ properties, point }) => (point ? {} : properties));
  const list = await listOf(rows, file, SECTIONS, layoutFor(keysOf(features), options));
  settleFromAndTo(list, ["", ""]);
  for (const { cells } of list.rows) {
    const [, number, name] = /^(\d+) ?- ?(\D.*)$/.exec(cells.line ?? "") ?? [];
    if (number) Object.assign(cells, { line: number, name: name.slice(0, 200) });
    for (const field of ["direction", "track"]) if (meaningOf(cells[field] ?? "", ["both"])) cells[field] = undefined;
  }
  const lines = byLine(list, options.id);
  const own = { ...list, rows: lines.flatMap(([, { rows }]) => rows) };
  const records = new Map(recordsOf(own, sectionSchema, NO_LINES).map((record, k) => [own.rows[k], record]));
  const material: Pick<Material, "speeds" | "sections"> = { speeds: [], sections: [] };
  for (const [line, { rows }] of lines) {
    const speeds: Material["speeds"][number] = { line, speeds: [] };
    for (const row of rows) {
      const {
        pk_from: from,
        pk_to: to,
        speed: limit,
        direction,
        track,
        ...record
      } = records.get(row) as z.output<typeof sectionSchema>;
      speeds.name ??= record.name;
      if (limit) speeds.speeds.push({ from, to, limit, direction, track });
      const parts = features[row.number - 1].lines;
      if (parts.length === 0) continue;
      const points = courseThrough(parts.map((part) => ({ points: part }))).map(({ point }) => point);
      const places: Section["places"] = [record.place_from, record.place_to];
      if (points.length > 1) material.sections.push({ line, id: record.section, from, to, points, places });
    }
    speeds.speeds.sort((a, b) => Math.min(a.from, a.to) - Math.min(b.from, b.to));
    material.speeds.push(speeds);
  }
  return material;
}

function osmElementsOf({ id, properties, lines, point }: Feature, k: number): OsmElement[] {
  const element = {
    id: String(properties["@id"] ?? id ?? k).replace(/^\w+\//, ""),
    tags: properties as OsmElement["tags"],
  };
  if (point) return [{ ...element, type: "node", lon: point[0], lat: point[1] }];
  return lines.map((line) => ({ ...element, type: "way", geometry: line.map(([lon, lat]) => ({ lon, lat })) }));
}

async function readPoints(
  features: Feature[],
  file: string,
  options: Layout & { id?: string },
): Promise<Partial<Material>> {
  const points = features.flatMap(({ point }) => (point ? [point] : []));
  if (points.length === 0) return {};
  const rows = features.map(({ properties, point }) => (point ? { ...properties, lon: point[0], lat: point[1] } : {}));
  const list = await listOf(rows, file, LANDMARKS, { columns: { lat: "lat", lon: "lon", ...options.columns } });
  if (!followsTrack(list.columns)) return { landmarks: landmarksOf(list, options.id) };
  return { ways: [{ points: cleanTrack(points) }].filter((way) => way.points.length > 1) };
}

export async function readFeatures(
  features: Feature[],
  file: string,
  options: Layout & { id?: string },
): Promise<Partial<Material>> {
  const kind = kindOfFeatures(features, options);
  if (kind === "osm") return readOsm(features.flatMap(osmElementsOf));
  const ways = features.flatMap(({ lines }) => lines.map((points) => ({ points })));
  const drawn = kind === "sections" ? await readSections(features, file, options) : { ways };
  const { landmarks, ways: followed } = await readPoints(features, file, options);
  return joinMaterial([drawn, { landmarks, ways: kind === "points" ? followed : [] }]);
}
