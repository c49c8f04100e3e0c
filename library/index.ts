/** Baliza for other programs. All that is exported here keeps working in later releases. */

import type { Table } from "apache-arrow";
import { InputError, messageOf } from "../model/errors.ts";
import { phrase } from "../model/phrase.ts";
import { asOneTrain } from "../pipeline/fleet/coupled.ts";
import { checkInputs, type Input } from "../pipeline/judging/check.ts";
import { type RunResult, resultOf } from "../pipeline/judging/result.ts";
import { readReferenceFiles } from "../store/reference/files.ts";
import { createResolver } from "../store/reference/resolver.ts";

export { InputError } from "../model/errors.ts";
export type { Finding, NotAssessed } from "../model/finding.ts";
export type { QualityNote } from "../model/run.ts";
export type { RunResult } from "../pipeline/judging/result.ts";

/** A file's path, or its content with a name for messages. */
export type Source = string | { name: string; bytes: Uint8Array };

/** Each is what the flag of the same name takes in `baliza check`. */
export interface CheckOptions {
  /** Several for a journey over a network. */
  line: Source | Source[];
  train?: Source;
  ltv?: Source;
  orders?: Source;
  timetable?: Source;
  /** The signalling's own log of aspects. */
  aspects?: Source;
  profile?: Source;
  /** A built-in rulebook's id, or an operator's file. Without it, the line's. */
  rulebook?: Source;
}

/** A file in any format that Baliza reads, or an Arrow table, whose columns are found by their names as a file's are. */
export type RecordingSource = Source | Table;

async function inputOf(source: RecordingSource, index: number): Promise<Input> {
  if (typeof source === "string") return { name: source, path: source };
  if ("bytes" in source) return source;
  const { tableToIPC } = await import("apache-arrow");
  const name = `table ${index + 1}`;
  try {
    return { name, bytes: tableToIPC(source) };
  } catch (error) {
    throw new InputError(
      phrase("it cannot be taken as an Arrow table ({cause})", "no se puede tomar como una tabla de Arrow", {
        cause: messageOf(error),
      }),
      phrase(
        "Give a Table of apache-arrow 21.2 or later, or a name with the bytes of tableToIPC.",
        "Use una tabla de apache-arrow 21.2 o posterior, o un nombre con sus bytes en formato IPC.",
      ),
      { file: name },
    );
  }
}

/**
 * Checks a recording, and gives one result for each run in it: the `runs` of `baliza check --json`.
 * A list of recordings is the logs of one journey, which are merged.
 *
 * @throws {InputError} when a file cannot be used. Its message names the file, the place and the remedy.
 */
export async function check(
  recording: RecordingSource | RecordingSource[],
  options: CheckOptions,
): Promise<RunResult[]> {
  const { line, train, ltv, orders, timetable, aspects, profile, rulebook } = options;
  const listed = (source?: Source | Source[]): Source[] => (source ? [source].flat() : []);
  const inputs = await Promise.all([recording].flat().map(inputOf));
  if (listed(line).length === 0 || inputs.length === 0) {
    throw new InputError(
      phrase("A check needs a recording and a line", "Una comprobación necesita un registro y una línea"),
      phrase("Give both.", "Indique ambos."),
    );
  }
  const given = await readReferenceFiles({
    line: listed(line),
    train: listed(train),
    ltv: listed(ltv),
    orders: listed(orders),
    timetable: listed(timetable),
    aspects: listed(aspects),
    profile,
    rulebook,
  });
  const { runs } = await checkInputs(inputs, createResolver(given.library, given.choices), given.profile);
  return asOneTrain(runs).map(({ run, reference, judgement }) => resultOf(run, reference.line.id, judgement));
}
