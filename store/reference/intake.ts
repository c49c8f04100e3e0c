/** Any mix of reference files, as someone brings them to a page, read into what would be saved. It stores nothing. */
import { importLtvs } from "../../ingest/import/ltvs.ts";
import { importNetwork } from "../../ingest/import/network.ts";
import { LINE_KINDS } from "../../ingest/import/sources.ts";
import { InputError } from "../../model/errors.ts";
import type { FileKind } from "../../model/glossary/reference.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { describeRulebook } from "../../rules/catalogue.ts";
import { libraryWith } from "./catalogue.ts";
import { readReferenceFiles } from "./files.ts";
import { type Library, libraryOf } from "./library.ts";
import { createResolver } from "./resolver.ts";

export { recogniseFile } from "../../ingest/import/recognise.ts";

export interface BroughtFile {
  name: string;
  bytes: Uint8Array;
  /** A recording is read as the track that it ran on. */
  kind: FileKind;
}

/** The `setting` of a question that was left unanswered is a path in these. */
export interface IntakeSettings {
  /** The id of the line that the files are of, or the one to take from a table of several. */
  line?: string;
  name?: string;
  timezone?: string;
  rulebook?: string;
  limits?: "start" | "end";
  sheet?: string;
  columns?: Record<string, string>;
  date_order?: "dmy" | "mdy";
  /** The day from which undated LTVs apply, and their last. */
  date?: string;
  until?: string;
  source?: string;
  unofficial?: boolean;
}

export async function readBrought(
  files: BroughtFile[],
  known: Library,
  settings: IntakeSettings = {},
): Promise<{ library: Library; remarks: Sentence[] }> {
  const of = (...kinds: FileKind[]): BroughtFile[] => files.filter(({ kind }) => kinds.includes(kind));
  const [profile] = of("profile");
  if (profile) {
    throw new InputError(
      phrase("this is a recorder's profile", "esto es el perfil de un registrador"),
      phrase("Bring it with the recordings that it describes.", "Apórtelo con los registros que describe."),
      { file: profile.name },
    );
  }
  const drawn = of(...LINE_KINDS, "recording");
  const sources = drawn.some(({ kind }) => kind === "sections") ? [...drawn, ...of("timetable")] : drawn;
  const network =
    drawn.length > 0 ? await importNetwork(sources, { ...settings, id: settings.line, known: known.lines }) : undefined;
  const lines = network?.lines.map(({ line }) => line) ?? [];
  if (settings.name && lines.length === 1) lines[0].name = settings.name.slice(0, 200);
  const rulebooks = await Promise.all(
    of("rulebook").map(async (rulebook) => (await readReferenceFiles({ rulebook }, known)).library.rulebooks),
  );
  const withLines = libraryWith(known, libraryOf({ lines, rulebooks: rulebooks.flat() }));
  for (const { id, rulebook } of lines)
    describeRulebook(withLines.rulebooks.find((it) => it.id === rulebook) ?? rulebook, id);

  const line = settings.line ?? (lines.length === 1 ? lines[0].id : undefined);
  const { lineOf } = createResolver(withLines, { line });
  const layout = {
    ...settings,
    line,
    dateOrder: settings.date_order,
    timezone: settings.timezone ?? (withLines.lines.length === 0 ? "Europe/Madrid" : undefined),
  };
  const lists = {
    ltv: of("ltvs"),
    train: of("train"),
    orders: of("orders"),
    roster: of("roster"),
    timetable: of("timetable"),
    aspects: of("aspects"),
  };
  const { library, choices } = await readReferenceFiles(
    { ...lists, line: line && lineOf(line) ? [line] : [] },
    withLines,
    layout,
  );
  const ltvRemarks = await Promise.all(
    lists.ltv.map(({ bytes, name }) => importLtvs(bytes, name, { ...layout, line: line ?? lineOf(null)?.id, lineOf })),
  );
  // A document with no number is passed on, so that saving refuses it and it is not lost in silence.
  const trains = choices.train ? [choices.train] : library.trains;
  return {
    library: { ...library, lines, trains, rulebooks: rulebooks.flat() },
    remarks: [...(network?.lines ?? []), network, ...ltvRemarks].flatMap((part) => part?.remarks ?? []),
  };
}
