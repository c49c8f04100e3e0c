import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { readInputFile } from "../../ingest/input.ts";
import type { LtvOptions } from "../../ingest/reference/ltvs.ts";
import {
  parseAspects,
  parseLine,
  parseLtvs,
  parseOrders,
  parseProfile,
  parseRoster,
  parseRulebook,
  parseTrain,
} from "../../ingest/reference/parse.ts";
import type { ListOptions } from "../../ingest/reference/records.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { optionsOf, Unanswered } from "../../model/question.ts";
import type { RulebookFile } from "../../model/rulebook.ts";
import type { Timetable } from "../../model/timetable.ts";
import { describeRulebook } from "../../rules/catalogue.ts";
import { type Choices, type Library, libraryOf } from "./library.ts";
import { createResolver } from "./resolver.ts";

/** A path, or a file's content. */
type Source = string | { name: string; bytes: Uint8Array };

/** As the flags of `check` give them. `line` and `rulebook` may also be the id of a known one. */
export interface ReferenceFiles<S extends Source = string> {
  line?: S[];
  train?: S[];
  ltv?: S[];
  orders?: S[];
  roster?: S[];
  timetable?: S[];
  aspects?: S[];
  rulebook?: S;
  profile?: S;
}

export interface GivenReference {
  library: Library;
  choices: Choices;
  profile?: Profile;
}

const nameOf = (source: Source): string => (typeof source === "string" ? source : source.name);

async function parseAll<T>(
  sources: Source[] = [],
  parse: (bytes: Uint8Array, name: string) => T | Promise<T>,
): Promise<T[]> {
  const parsed: T[] = [];
  for (const source of sources) {
    parsed.push(await parse(typeof source === "string" ? await readInputFile(source) : source.bytes, nameOf(source)));
  }
  return parsed;
}

const isFolder = (source: Source): source is string =>
  typeof source === "string" && Boolean(statSync(source, { throwIfNoEntry: false })?.isDirectory());

/** A folder stands for all the line files in it. */
function lineFiles(source: Source): Source[] {
  if (!isFolder(source)) return [source];
  const names = readdirSync(source).filter((name) => /^[^.].*\.(ya?ml|json)$/i.test(name));
  if (names.length > 0) return names.sort().map((name) => join(source, name));
  throw new InputError(
    phrase("this folder holds no line files", "esta carpeta no contiene ficheros de línea"),
    phrase("Put their YAML or JSON files in it.", "Ponga en ella sus ficheros YAML o JSON."),
    { file: source },
  );
}

async function readTimetables(sources: Source[], options: ListOptions): Promise<Timetable[]> {
  if (sources.length === 0) return [];
  const { parseTimetable } = await import("../../ingest/reference/timetable.ts");
  const { zipGtfsFolder } = await import("../../ingest/reference/gtfs.ts");
  const packed = sources.map(async (it) => (isFolder(it) ? { name: it, bytes: await zipGtfsFolder(it) } : it));
  return parseAll(await Promise.all(packed), (bytes, file) => parseTimetable(bytes, file, options));
}

const isAnId = (source: Source): boolean => typeof source === "string" && !/\.(ya?ml|json)$|[\\/]/i.test(source);

/** Reads the reference files of one command. `known` is what a store already holds. */
export async function readReferenceFiles(
  files: ReferenceFiles<Source>,
  known: Library = libraryOf(),
  layout: Omit<LtvOptions, "lineOf"> = {},
): Promise<GivenReference> {
  const stored = (id: Source): id is string =>
    typeof id === "string" && !existsSync(id) && Boolean(createResolver(known).lineOf(id));
  const storedIds = (files.line ?? []).filter(stored);
  const lines = await parseAll(files.line?.filter((source) => !stored(source)).flatMap(lineFiles), parseLine);
  const lineIds = [...storedIds, ...lines.map(({ id }) => id)];
  const line = lineIds.length === 1 ? lineIds[0] : undefined;
  const everyLine = [...known.lines.filter(({ id }) => !lines.some((it) => it.id === id)), ...lines];
  const { lineOf } = createResolver(libraryOf({ lines: everyLine }), { line });
  const options = { ...layout, lineOf };

  const ltvs = await parseAll(files.ltv, async (bytes, file) =>
    (await parseLtvs(bytes, file, options)).map((ltv) => {
      const id = ltv.line ?? lineOf(null)?.id;
      if (id) return { ...ltv, line: id };
      throw new Unanswered(
        phrase("LTV {id} names no line", "la LTV {id} no indica su línea", { id: ltv.id }),
        phrase("Add a `line` column, or give one --line.", "Añada una columna con la línea, o indique de cuál es."),
        { file },
        {
          about: "line",
          setting: ["line"],
          text: phrase("Which line are these LTVs on?", "¿De qué línea son estas LTV?"),
          options: optionsOf(everyLine.map(({ id }) => id)),
        },
      );
    }),
  );
  const orders = await parseAll(files.orders, (bytes, file) => parseOrders(bytes, file, options));
  const roster = await parseAll(files.roster, (bytes, file) => parseRoster(bytes, file, options));
  const aspects = await parseAll(files.aspects, (bytes, file) => parseAspects(bytes, file, options));
  const trains = await parseAll(files.train, parseTrain);
  const nameless = trains.findIndex((train) => !train.number);
  if (trains.length > 1 && nameless >= 0) {
    throw new InputError(
      phrase("one of several train documents has no number", "uno de los documentos de tren no tiene número"),
      phrase("Add `number`, so that its runs find it.", "Añádaselo, para que sus circulaciones lo encuentren."),
      {
        file: files.train?.map(nameOf)[nameless],
      },
    );
  }
  const rulebooks = await parseAll(files.rulebook && !isAnId(files.rulebook) ? [files.rulebook] : [], parseRulebook);
  // A fault in a rulebook is told now, once, and is never saved.
  const rulebookOf = (id: string): string | RulebookFile =>
    [...rulebooks, ...known.rulebooks].find((it) => it.id === id) ?? id;
  const named = files.rulebook && nameOf(files.rulebook);
  const rulebook = rulebooks[0]?.id ?? named;
  if (rulebook) describeRulebook(rulebookOf(rulebook), named);
  for (const it of rulebook ? [] : lines) {
    for (const { rulebook: id } of [it, ...it.rulebooks]) describeRulebook(rulebookOf(id), `line ${it.id}`);
  }
  const [profile] = await parseAll(files.profile ? [files.profile] : [], parseProfile);

  return {
    library: {
      lines,
      trains: trains.filter((train) => train.number),
      ltvs: ltvs.flat(),
      // Orders given with a line are that line's.
      orders: orders.flat().map((order) => ({ ...order, line: order.line ?? line })),
      roster: roster.flat(),
      rulebooks,
      timetables: await readTimetables(files.timetable ?? [], options),
      aspects: aspects.flat().map((change) => ({ ...change, line: change.line ?? line })),
    },
    choices: {
      line,
      train: trains.length === 1 ? trains[0] : undefined,
      rulebook,
      noLtvs: (ltvs.length > 0 && ltvs.flat().length === 0) || undefined,
      orders: orders.length > 0 || undefined,
    },
    profile,
  };
}
