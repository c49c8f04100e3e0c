/** Tells what a file is by its content, so that nobody has to say. */

import { ASPECTS } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import { type FileKind, ORDER_NAMES } from "../../model/glossary/reference.ts";
import { lineSchema } from "../../model/line.ts";
import { ORDER_KINDS } from "../../model/order.ts";
import type { Sentence } from "../../model/phrase.ts";
import { profileSchema } from "../../model/profile.ts";
import { rulebookFileSchema } from "../../model/rulebook.ts";
import { trainSchema } from "../../model/train.ts";
import { meaningOf } from "../cells/values.ts";
import { fold } from "../cells/words.ts";
import { unpack } from "../input.ts";
import { MAX_TEXT_BYTES, MAX_YAML_BYTES } from "../limits.ts";
import { parseText } from "../reference/document.ts";
import { isGtfs } from "../reference/gtfs.ts";
import { fieldsIn, type Layout, recogniserOf } from "../reference/list.ts";
import { LTVS } from "../reference/ltvs.ts";
import { ORDERS } from "../reference/orders.ts";
import { ASPECT_LOG, ROSTER } from "../reference/parse.ts";
import { SPEEDS } from "../reference/speed-table.ts";
import { CALLS } from "../reference/timetable.ts";
import { toUtf8 } from "../table/encoding.ts";
import { rowTexts, type Table } from "../table/grid.ts";
import { isRecord } from "../table/json.ts";
import { openTable } from "../table/open.ts";
import { featuresIn, kindOfFeatures } from "./geojson.ts";
import { followsTrack, LANDMARKS } from "./landmarks.ts";

const DOCUMENTS = { line: lineSchema, rulebook: rulebookFileSchema, train: trainSchema, profile: profileSchema };
const LISTS = [LTVS, ORDERS, ASPECT_LOG, ROSTER, SPEEDS, CALLS, LANDMARKS];

/** The start of a long table says all that its end would. */
const ENOUGH_BYTES = 2 ** 18;
const ROWS_LOOKED_AT = 50;

const isBinary = (content: Buffer): boolean =>
  ["PK\x03", "PAR1", "ARROW1", "\xff\xff\xff\xff"].some(
    (magic) => content.toString("latin1", 0, magic.length) === magic,
  );

function telling(content: Buffer): Buffer {
  const mustBeWhole = isBinary(content) || /^\W{0,8}[[{<]/.test(content.toString("latin1", 0, 16));
  const end = content.indexOf("\n", ENOUGH_BYTES);
  // In UTF-16 a line end has a second byte.
  return mustBeWhole || end < 0
    ? content
    : content.subarray(0, end + (content[end + 1] === 0 && content[0] === 0xff ? 2 : 1));
}

/** Undefined when it is not text. */
export function textOf(content: Buffer, file: string): string | undefined {
  if (isBinary(content) || content.length > MAX_TEXT_BYTES) return undefined;
  return toUtf8(content, file).text.toString();
}

/** The one JSON value that a text is, if it is one. */
export function jsonOf(text: string | undefined): unknown {
  try {
    return text && /^\s*\{/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function kindOfDocument(document: unknown): FileKind | undefined {
  const keys = isRecord(document) ? Object.keys(document) : [];
  const shares = Object.entries(DOCUMENTS).map(([kind, { shape }]) => ({
    kind: kind as FileKind,
    share: keys.filter((key) => Object.hasOwn(shape, key)).length / keys.length,
  }));
  const best = shares.reduce((a, b) => (b.share > a.share ? b : a));
  return best.share > 0.5 ? best.kind : undefined;
}

function kindOfHeadings(headings: string[], file: string, layout: Layout): FileKind | undefined {
  const [ltvs, orders, aspects, roster, speeds, calls, landmarks] = LISTS.map((kind) => {
    const fields = fieldsIn(headings, kind, layout);
    const has = (...names: string[]): boolean => names.some((name) => fields.has(name));
    return { fields, has, fits: kind.required.every((group) => has(...group)) };
  });
  const isTimed = orders.has("time", "date");
  if (roster.fits && roster.has("last_driven", "works_certificate")) return "roster";
  if (calls.fits && calls.has("arrival", "departure")) return "timetable";
  if (aspects.fits && !orders.has("speed")) return "aspects";
  if (orders.fits && !(landmarks.has("pk", "lat") && orders.has("speed"))) return "orders";
  const restricts = ltvs.has("id", "code", "valid_from", "valid_to", "head_only", "condition");
  const saysSo = /ltv|limitacion|restric/.test(fold(`${file} ${headings.join()}`));
  if (ltvs.fits && (restricts || saysSo)) return "ltvs";
  if (speeds.fits && (!isTimed || ltvs.fits || speeds.has("station"))) return "speeds";
  if (isTimed && (orders.has("speed") || landmarks.has("pk", "lat"))) return "recording";
  if (!landmarks.fits) return undefined;
  if (followsTrack(landmarks.fields)) return "track";
  return landmarks.has("pk") && landmarks.has("lat") ? "kilometre_points" : "stations";
}

/** A recording too may have columns headed "Tipo" or "Estado". A list with no rows is taken at its word. */
function holdsOneOf({ grid, headerRow }: Table, codes: readonly string[], names: Sentence[]): boolean {
  const length = Math.min(ROWS_LOOKED_AT, grid.rows - headerRow - 1);
  const cells = Array.from({ length }, (_, k) => rowTexts(grid, headerRow + 1 + k)).flat();
  const spanish = new Set(names.map(({ es }) => fold(es)));
  return cells.length === 0 || cells.some((cell) => meaningOf(cell, codes) || spanish.has(fold(cell)));
}

async function kindOfFile(content: Buffer, file: string, layout: Layout): Promise<FileKind | undefined> {
  if (isGtfs(content)) return "timetable";
  const text = textOf(content, file);
  if (text === undefined && /\.kmz$/i.test(file)) return "track";
  const root = text && /^\s*</.test(text) ? /<(osm|gpx|kml)[\s>]/.exec(text.slice(0, 4000))?.[1] : undefined;
  if (root === "osm") return root;
  if (root) return /<trkpt[^>]*[^/]>(?:(?!<trkpt).){0,400}<time>|<gx:Track/s.test(text ?? "") ? "recording" : "track";
  const json = jsonOf(text);
  if (isRecord(json) && Array.isArray(json.elements)) return "osm";
  const features = featuresIn(json, file);
  const drawn = features && kindOfFeatures(features, layout);
  if (drawn === "points")
    return kindOfHeadings(
      [...Object.keys(features?.[0]?.properties ?? {}).filter((key) => !/^(lat|lon)/i.test(key)), "lat", "lon"],
      file,
      layout,
    );
  if (drawn === "sections" && /ltv|restric/.test(fold(`${file} ${Object.keys(features?.[0].properties ?? {})}`)))
    return "ltvs";
  if (drawn) return drawn;
  const mayBeYaml =
    text && text.length <= MAX_YAML_BYTES && /^(\s*(#.*|---)?\n)*["']?[\w$]+["']?:(\s|$)/.test(text.slice(0, 4000));
  const document = kindOfDocument(
    json ?? (mayBeYaml && /\.ya?ml$|^[^.]*$/i.test(file) ? parseText(text, file) : undefined),
  );
  if (document) return document;
  const recognisers = LISTS.map((kind) => recogniserOf(kind, layout));
  const recognise = (headings: string[]) => ({
    known: Math.max(...recognisers.map((each) => each(headings).known)),
    enough: kindOfHeadings(headings, file, layout) !== undefined,
  });
  const table = await openTable(content, file, { recognise, sheet: layout.sheet });
  const kind = kindOfHeadings(table.headings, file, layout);
  const headings = table.headings.filter(Boolean);
  // With no other column it can be nothing else, and its bad cells should be named.
  if (fieldsIn(headings, kind === "orders" ? ORDERS : ASPECT_LOG, layout).size === headings.length) return kind;
  if (kind === "orders") return holdsOneOf(table, ORDER_KINDS, Object.values(ORDER_NAMES)) ? kind : undefined;
  return kind === "aspects" && !holdsOneOf(table, ASPECTS, []) ? undefined : kind;
}

/** Undefined for a file that is none of the kinds of reference data. It may still be a recording with unknown headings. */
export async function recogniseFile(
  bytes: Uint8Array,
  file: string,
  layout: Layout = {},
): Promise<FileKind | undefined> {
  try {
    return await kindOfFile(telling(unpack(bytes, file)), file, layout);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
