/** Reference files, read into what would be saved. */
import { readFile } from "node:fs/promises";
import { parseLtvs, parseTrain } from "../../ingest/reference/parse.ts";
import { InputError } from "../../model/errors.ts";
import type { FileKind } from "../../model/glossary/reference.ts";
import { phrase } from "../../model/phrase.ts";
import { Unanswered } from "../../model/question.ts";
import { type IntakeSettings, readBrought } from "../../store/reference/intake.ts";
import { type Library, libraryOf } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { drawingOf, holdingsOf } from "./holdings.ts";
import { knownLine } from "./known-line.ts";
import type { ImportPreview, ReferenceChange } from "./preview-shapes.ts";

const LINES_DRAWN = 3;
const REMARKS_SHOWN = 200;

interface ImportJob {
  files: { name: string; path: string; kind: FileKind }[];
  settings?: IntakeSettings;
}

/** A refusal is part of the answer, and there is then nothing to add. */
export async function importFiles(
  { files, settings }: ImportJob,
  known: Library,
): Promise<Omit<ImportPreview, "effects"> & { add: Library }> {
  const brought = await Promise.all(files.map(async (file) => ({ ...file, bytes: await readFile(file.path) })));
  try {
    const { library, remarks } = await readBrought(brought, known, settings);
    const holdings = holdingsOf(library);
    return {
      add: library,
      refusal: null,
      question: null,
      remarks: remarks.slice(0, REMARKS_SHOWN),
      holdings: { ...holdings, rulebooks: holdings.rulebooks.filter(({ built_in }) => !built_in) },
      drawings: library.lines.slice(0, LINES_DRAWN).map(drawingOf),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const question = error instanceof Unanswered ? error.question : null;
    return { add: libraryOf(), refusal: error.sentence, question, remarks: [], holdings: null, drawings: [] };
  }
}

interface ChangeJob {
  kind: "ltvs" | "train";
  name: string;
  bytes: Uint8Array;
  line?: string;
}

export async function readChange({ kind, name, bytes, line }: ChangeJob, library: Library): Promise<ReferenceChange> {
  if (kind === "train") return { trains: [parseTrain(bytes, name)] };
  const { lineOf } = createResolver(library, { line: line && knownLine(library, line).id });
  const ltvs = await parseLtvs(bytes, name, { lineOf, line: lineOf(null)?.id });
  const stray = ltvs.find((ltv) => !ltv.line);
  if (!stray) return { ltvs };
  throw new InputError(
    phrase("LTV {id} names no line", "La LTV {id} no indica su línea", stray),
    phrase("Choose its line, or add a `line` column.", "Elija su línea, o añada una columna con ella."),
    { file: name },
  );
}
