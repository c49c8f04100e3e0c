import { messageOf } from "../model/errors.ts";
import { type IngestOptions, type IngestSummary, ingest } from "../pipeline/ingest/ingest.ts";
import type { Outcome } from "../pipeline/ingest/outcome.ts";
import type { Input } from "../pipeline/judging/check.ts";
import type { Store } from "../store/core/store.ts";
import { packOriginals } from "../store/packing/packing.ts";
import type { Context } from "./command.ts";
import { startProgress } from "./progress.ts";
import { count, printable } from "./text.ts";

/** Stores recordings, showing progress and each bad file as it goes. */
export async function ingestShowingProgress(
  context: Context,
  store: Store,
  inputs: Input[],
  options: IngestOptions,
): Promise<IngestSummary> {
  const progress = startProgress(context);
  let [done, total] = [0, inputs.length];
  const show = (): void => progress.show(`Storing: ${done.toLocaleString("en")} of ${count(total, "file")}`);
  const onProgress = (outcomes: Outcome[], all: number): void => {
    total = all;
    for (const { files, error } of outcomes) {
      done += files.length;
      if (!error) continue;
      progress.clear();
      context.err.write(`baliza: ${printable(error)}\n`);
    }
    show();
  };
  show();
  try {
    const summary = await ingest(store, inputs, { ...options, signal: context.signal, onProgress });
    progress.clear();
    await packAfterwards(context, store);
    return summary;
  } finally {
    progress.clear();
  }
}

/** A failure to pack loses nothing, and the next command tries again. */
async function packAfterwards({ err, signal }: Context, store: Store): Promise<void> {
  try {
    const left = signal.aborted ? 0 : await packOriginals(store, { how: "unattended", signal });
    if (left > 0) err.write(`${count(left, "original is", "originals are")} being compressed in the background.\n`);
  } catch (error) {
    err.write(`The originals are stored, and not yet compressed: ${printable(messageOf(error))}\n`);
  }
}

export function ingestReport({
  outcomes,
  added,
  verdicts,
  samples,
  replaced,
  overlapping,
  across_runs,
}: IngestSummary): string {
  const files = (status: Outcome["status"]): number =>
    outcomes.filter((outcome) => outcome.status === status).flatMap((outcome) => outcome.files).length;
  const setAside = outcomes
    .flatMap(({ accounts }) => accounts)
    .reduce((sum, { rows, used, duplicates }) => sum + rows - used - duplicates, 0);
  const known = [...new Set(outcomes.flatMap(({ profile }) => profile ?? []))];
  const lines = [
    `Stored ${count(added.length, "run")} (${count(samples, "sample")}) from ${count(files("stored"), "file")}.`,
    added.length > 0 &&
      `${verdicts.compliant} compliant, ${verdicts.violations} with violations, ${verdicts.incomplete} incomplete.`,
    known.length > 0 && `Known by their headings, and read with the saved profile: ${printable(known.join(", "))}.`,
    across_runs > 0 && `${count(across_runs, "more finding")} from the rules over several runs.`,
    setAside > 0 && `${count(setAside, "line")} set aside; \`baliza inspect FILE\` says which and why.`,
    replaced.length > 0 &&
      `${count(replaced.length, "run")} gave way to a fuller or later reading, and stay on record.`,
    overlapping.length > 0 &&
      `${count(overlapping.length, "pair")} of runs of one vehicle overlap in time, such as ${overlapping[0].join(" and ")}. If they are logs of one journey, store their files together with --merge.`,
    files("unchanged") > 0 &&
      `${count(files("unchanged"), "file was", "files were")} already stored. To apply new reference data use \`baliza recheck\`, and a new profile --reread.`,
    files("failed") > 0 && `${count(files("failed"), "file")} could not be read.`,
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}
