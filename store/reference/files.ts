import { existsSync } from "node:fs";
import { readInputFile } from "../../ingest/input.ts";
import {
  parseLine,
  parseLtvs,
  parseOrders,
  parseProfile,
  parseRoster,
  parseRulebook,
  parseTrain,
} from "../../ingest/reference/parse.ts";
import { InputError } from "../../model/errors.ts";
import type { Profile } from "../../model/profile.ts";
import type { RulebookFile } from "../../model/rulebook.ts";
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

const isAnId = (source: Source): boolean => typeof source === "string" && !/\.(ya?ml|json)$|[\\/]/i.test(source);

/** Reads the reference files of one command. `known` is what a store already holds. */
export async function readReferenceFiles(
  files: ReferenceFiles<Source>,
  known: Library = libraryOf(),
): Promise<GivenReference> {
  const stored = (id: Source): id is string =>
    typeof id === "string" && !existsSync(id) && Boolean(createResolver(known).lineOf(id));
  const storedIds = (files.line ?? []).filter(stored);
  const lines = await parseAll(
    files.line?.filter((source) => !stored(source)),
    parseLine,
  );
  const lineIds = [...storedIds, ...lines.map(({ id }) => id)];
  const line = lineIds.length === 1 ? lineIds[0] : undefined;
  const everyLine = [...known.lines.filter(({ id }) => !lines.some((it) => it.id === id)), ...lines];
  const { lineOf } = createResolver(libraryOf({ lines: everyLine }), { line });

  const ltvs = await parseAll(files.ltv, async (bytes, file) =>
    (await parseLtvs(bytes, file, { lineOf })).map((ltv) => {
      const id = ltv.line ?? lineOf(null)?.id;
      if (id) return { ...ltv, line: id };
      throw new InputError(`LTV ${ltv.id} names no line`, "Add a `line` column, or give one --line.", { file });
    }),
  );
  const orders = await parseAll(files.orders, (bytes, file) => parseOrders(bytes, file, { lineOf }));
  const roster = await parseAll(files.roster, (bytes, file) => parseRoster(bytes, file, { lineOf }));
  const trains = await parseAll(files.train, parseTrain);
  const nameless = trains.findIndex((train) => !train.number);
  if (trains.length > 1 && nameless >= 0) {
    throw new InputError("one of several train documents has no number", "Add `number`, so that its runs find it.", {
      file: files.train?.map(nameOf)[nameless],
    });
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
      timetables: [],
      aspects: [],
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
