/** Lines from other people's files: speed tables, sections, kilometre points, tracks and stations, in any mix. */
import { InputError } from "../../model/errors.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { Unanswered } from "../../model/question.ts";
import { Faults } from "../reference/faults.ts";
import { buildLine, type LineSettings } from "./build-line.ts";
import { addJunctions } from "./junctions.ts";
import { joinMaterial, type Material } from "./material.ts";
import { askLine, readSource, type SourceFile, type SourceOptions } from "./sources.ts";
import { speedRemarks } from "./speed-report.ts";

export interface NetworkOptions extends SourceOptions, LineSettings {
  /** Lines that exist already. One with the same id is added to, and the others may be joined. */
  known?: Line[];
}

export interface ImportedNetwork {
  /** Each with what its owner should know before relying on it. The first remark sums the line up. */
  lines: { line: Line; remarks: Sentence[] }[];
  /** About the files. */
  remarks: Sentence[];
}

async function readAll(files: SourceFile[], options: SourceOptions): Promise<Material> {
  const faults = new Faults();
  const parts: Material[] = [];
  for (const file of files) {
    try {
      parts.push(await readSource(file, options));
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof Unanswered) throw error;
      faults.add(error);
    }
  }
  faults.refuse();
  return joinMaterial(parts);
}

const namedIn = ({ documents, speeds, sections, ways }: Material): (string | undefined)[] => [
  ...documents.map(({ id }) => id),
  ...[...speeds, ...sections, ...ways].map(({ line }) => line),
];
const distinct = (ids: (string | undefined)[]): string[] =>
  [
    ...groupBy(
      ids.flatMap((id) => id ?? []),
      labelKey,
    ).values(),
  ].map(([id]) => id);

/** The ids of the lines to make. Whatever names no line belongs to the only one, so with several it must be asked. */
async function linesWanted(material: Material, files: SourceFile[], options: NetworkOptions): Promise<string[]> {
  const named = namedIn(material);
  const ids = distinct(named.length > 0 ? named : material.landmarks.map(({ line }) => line));
  const file = files.map(({ name }) => name).join(", ");
  const { id } = options;
  if (id === undefined) {
    const unsure = named.includes(undefined) || options.single;
    if (ids.length === 0 || (ids.length > 1 && unsure)) throw askLine(ids, file);
    return ids;
  }
  const isKnown = options.known?.some((line) => labelKey(line.id) === labelKey(id)) && material.landmarks.length > 0;
  if (isKnown || named.some((own) => own === undefined || labelKey(own) === labelKey(id))) return [id];
  if (named.length === 0 && material.landmarks.length > 0) return [id];
  // The rows of the other lines were passed over, so their names are asked for again, with no choice made.
  const others = await Promise.all(files.map((each) => linesNamedIn(each, options)));
  throw askLine(distinct(others.flat()), file);
}

async function linesNamedIn(file: SourceFile, options: SourceOptions): Promise<(string | undefined)[]> {
  return namedIn(await readSource(file, { ...options, id: undefined }).catch(() => joinMaterial([])));
}

function summaryOf({ id, speeds, stations, geometry, junctions = [] }: Line): Sentence[] {
  const counts = { id, speeds: speeds.length, stations: stations.length };
  const summary = phrase(
    "Line {id}: {speeds} speed limit(s) and {stations} station(s).",
    "Línea {id}. Límites de velocidad: {speeds}. Estaciones: {stations}.",
    counts,
  );
  const drawn = { from: Number(geometry[0]?.pk.toFixed(3)), to: Number(geometry.at(-1)?.pk.toFixed(3)) };
  return [
    summary,
    ...(geometry.length > 0
      ? [phrase("It is drawn from km {from} to {to}.", "Está trazada del km {from} al {to}.", drawn)]
      : []),
    ...junctions.map((junction) =>
      phrase(
        "At km {pk} it meets km {line_pk} of line {line}.",
        "En el km {pk} enlaza con el km {line_pk} de la línea {line}.",
        junction,
      ),
    ),
  ];
}

export async function importNetwork(files: SourceFile[], options: NetworkOptions = {}): Promise<ImportedNetwork> {
  const material = await readAll(files, options);
  const ids = await linesWanted(material, files, options);
  const only = ids.length === 1 ? ids[0] : undefined;
  const byLine = <T extends { line?: string }>(items: T[]): Map<string, T[]> =>
    groupBy(items, ({ line = only }) => labelKey(line ?? ""));
  const [speeds, sections, ways] = [byLine(material.speeds), byLine(material.sections), byLine(material.ways)];
  const lineOfSection = new Map(material.sections.map(({ id, line = only }) => [id, line]));
  const landmarks = groupBy(
    material.landmarks.flatMap((it) => {
      const line = it.line ?? (it.section ? lineOfSection.get(it.section) : only);
      // The points of sections that were not imported concern no line here.
      return it.section && !line && material.sections.length > 0 ? [] : { ...it, line: line ?? only };
    }),
    ({ line }) => labelKey(line ?? ""),
  );
  if (landmarks.get("")?.some(({ point }) => !point)) throw askLine(ids, files.map(({ name }) => name).join(", "));
  const faults = new Faults();
  const built = ids.flatMap((id) => {
    const key = labelKey(id);
    const own: Material = {
      documents: [...material.documents, ...(options.known ?? [])].filter((line) => labelKey(line.id) === key),
      speeds: speeds.get(key) ?? [],
      sections: sections.get(key) ?? [],
      ways: ways.get(key) ?? [],
      landmarks: [...(landmarks.get(key) ?? []), ...(landmarks.get("") ?? [])],
      remarks: [],
    };
    return faults.attempt(() => buildLine(id, own, options)) ?? [];
  });
  faults.refuse();
  addJunctions(built, options.known ?? []);
  const lines = built.map(({ line, remarks }) => ({
    line,
    remarks: [...summaryOf(line), ...remarks, ...speedRemarks(line)],
  }));
  return {
    lines: lines.sort((a, b) => a.line.id.localeCompare(b.line.id, "en", { numeric: true })),
    remarks: material.remarks,
  };
}
