/** Baliza for other programs. All that is exported here keeps working in later releases. */

import { InputError } from "../model/errors.ts";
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
  line: Source;
  train?: Source;
  ltv?: Source;
  orders?: Source;
  profile?: Source;
  /** A built-in rulebook's id, or an operator's file. Without it, the line's. */
  rulebook?: Source;
}

/**
 * Checks a recording, and gives one result for each run in it: the `runs` of `baliza check --json`.
 * A list of recordings is the logs of one journey, which are merged.
 *
 * @throws {InputError} when a file cannot be used. Its message names the file, the place and the remedy.
 */
export async function check(recording: Source | Source[], options: CheckOptions): Promise<RunResult[]> {
  const { line, train, ltv, orders, profile, rulebook } = options;
  const inputs = [recording]
    .flat()
    .map((source): Input => (typeof source === "string" ? { name: source, path: source } : source));
  if (!line || inputs.length === 0) throw new InputError("A check needs a recording and a line", "Give both.");
  const listed = (source?: Source): Source[] => (source ? [source] : []);
  const given = await readReferenceFiles({
    line: [line],
    train: listed(train),
    ltv: listed(ltv),
    orders: listed(orders),
    profile,
    rulebook,
  });
  const { runs } = await checkInputs(inputs, createResolver(given.library, given.choices), given.profile);
  return runs.map(({ run, reference, judgement }) => resultOf(run, reference.line.id, judgement));
}
