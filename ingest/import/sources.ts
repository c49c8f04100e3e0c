/** Reads one file of an import, whatever it is. */
import { basename } from "node:path";
import { InputError } from "../../model/errors.ts";
import { FILE_NAMES, type FileKind } from "../../model/glossary/reference.ts";
import { inLowerCase } from "../../model/glossary/terms.ts";
import { labelKey } from "../../model/label.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { optionsOf, Unanswered } from "../../model/question.ts";
import { listOf } from "../cells/words.ts";
import { unpack } from "../input.ts";
import { parseLine } from "../reference/parse.ts";
import { byLine, readSpeedTable, type SpeedTableOptions } from "../reference/speed-table.ts";
import { parseTimetable } from "../reference/timetable.ts";
import { readDrawing } from "./drawing.ts";
import { featuresIn, readFeatures } from "./geojson.ts";
import { readLandmarks } from "./landmarks.ts";
import { isPoint, joinMaterial, type Material } from "./material.ts";
import { type OsmElement, osmElementsOfXml, readOsm } from "./osm.ts";
import { jsonOf, recogniseFile, textOf } from "./recognise.ts";

export interface SourceFile {
  name: string;
  bytes: Uint8Array;
  /** Without it, the file is recognised by its content. */
  kind?: FileKind;
}

export interface SourceOptions extends SpeedTableOptions {
  /** What the limits cite as their source, in place of the file's name. */
  source?: string;
  unofficial?: boolean;
  /** Exactly one line is wanted. */
  single?: boolean;
}

/** The kinds of file that lines are made from. */
export const LINE_KINDS: FileKind[] = ["line", "speeds", "stations", "kilometre_points", "track", "sections", "osm"];

export const unreadRemarks = (unread: string[]): Sentence[] =>
  unread.length > 0
    ? [phrase("Columns not read: {columns}.", "Columnas que no se leyeron: {columns}.", { columns: listOf(unread) })]
    : [];

export function askLine(ids: string[], file: string): Unanswered {
  const text = phrase("Which line is it?", "¿De qué línea se trata?");
  const [problem, remedy] =
    ids.length === 0
      ? [
          phrase("the table does not name its line", "no se indica de qué línea es"),
          phrase("Give --id.", "Indique su número."),
        ]
      : [
          phrase("the table is of the lines {ids}", "contiene las líneas {ids}", { ids: listOf(ids) }),
          phrase("Choose one with --id.", "Elija una."),
        ];
  return new Unanswered(problem, remedy, { file }, { about: "line", text, setting: ["line"], options: optionsOf(ids) });
}

async function readSpeeds({ bytes, name }: SourceFile, options: SourceOptions): Promise<Partial<Material>> {
  const { list, readLines } = await readSpeedTable(bytes, name, options);
  const ids = byLine(list, undefined).flatMap(([line]) => line ?? []);
  const { id, single } = options;
  const isMissing = id !== undefined && ids.length > 0 && !ids.some((own) => labelKey(own) === labelKey(id));
  if (isMissing || (single && id === undefined && ids.length > 1)) throw askLine(ids, name);
  const speeds = readLines();
  const landmarks = speeds.flatMap(({ line, stations }) => stations.map((station) => ({ ...station, line })));
  return { speeds, landmarks, remarks: unreadRemarks(list.unread) };
}

async function readStops({ bytes, name }: SourceFile): Promise<Partial<Material>> {
  const { stops } = await parseTimetable(bytes, name);
  return { landmarks: stops.map(({ lon, lat, ...stop }) => ({ ...stop, point: [[lon, lat]].find(isPoint) })) };
}

async function readAs(
  kind: FileKind | undefined,
  file: SourceFile,
  options: SourceOptions,
): Promise<Partial<Material>> {
  const { bytes, name } = file;
  if (kind === "line") return { documents: [parseLine(bytes, name)] };
  if (kind === "timetable") return readStops(file);
  const content = unpack(bytes, name);
  const text = textOf(content, name);
  const json = jsonOf(text);
  const features = featuresIn(json, name);
  if (features) return readFeatures(features, name, options);
  if (kind === "osm")
    return readOsm((json as { elements?: OsmElement[] })?.elements ?? osmElementsOfXml(text ?? "", name));
  // A list of limits may look like LTVs, and a file with unknown headings is best refused for the ones that it lacks.
  if (kind === undefined || kind === "speeds" || kind === "ltvs") return readSpeeds(file, options);
  if (kind === "recording" || LINE_KINDS.includes(kind)) {
    return (await readDrawing(content, text, name)) ?? readLandmarks(bytes, name, options);
  }
  throw new InputError(
    phrase(
      "this file does not describe a line: it looks like {kind}",
      "este fichero no describe una línea: parece ser {kind}",
      {
        kind: inLowerCase(FILE_NAMES[kind]),
      },
    ),
    phrase("Leave it out of the import.", "Quítelo de la importación."),
    { file: name },
  );
}

export async function readSource(file: SourceFile, options: SourceOptions): Promise<Material> {
  const kind = file.kind ?? (await recogniseFile(file.bytes, file.name, options));
  const material = joinMaterial([await readAs(kind, file, options)]);
  for (const limit of material.speeds.flatMap(({ speeds }) => speeds)) {
    limit.source = (options.source ?? limit.source ?? basename(file.name)).slice(0, 200);
    if (options.unofficial) limit.unofficial = true;
  }
  return material;
}
