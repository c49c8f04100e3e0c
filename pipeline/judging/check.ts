import { assembleRuns } from "../../ingest/assemble/assemble.ts";
import { readInputFile } from "../../ingest/input.ts";
import { readRecording } from "../../ingest/read.ts";
import type { Judgement } from "../../model/finding.ts";
import type { Profile } from "../../model/profile.ts";
import type { Recording, RowAccount, Run } from "../../model/run.ts";
import { judge } from "../../rules/judge.ts";
import type { Choices } from "../../store/reference/library.ts";
import type { Resolved, Resolver } from "../../store/reference/resolver.ts";

export interface InputBytes {
  name: string;
  bytes: Uint8Array;
}

/** A file, or bytes that came some other way. */
export type Input = { name: string; path: string } | InputBytes;

export async function bytesOf(input: Input): Promise<InputBytes> {
  return "bytes" in input ? input : { name: input.name, bytes: await readInputFile(input.path) };
}

export interface CheckedRun extends Omit<Resolved, "notes"> {
  run: Run;
  judgement: Judgement;
}

export function checkRun(run: Run, resolver: Resolver, choices?: Choices): CheckedRun {
  const { notes, ...resolved } = resolver.resolve(run, choices);
  const judgement = judge(run, resolved.reference);
  return { run, ...resolved, judgement: { ...judgement, quality: [...notes, ...judgement.quality] } };
}

/** From bytes to verdicts. Several inputs are logs of one journey, and are merged. Coupled units are still each judged alone. */
export async function checkInputs(
  inputs: Input[],
  resolver: Resolver,
  profile?: Profile,
): Promise<{ runs: CheckedRun[]; accounts: RowAccount[] }> {
  const { lineOf } = resolver;
  const recordings: Recording[] = [];
  for (const { name, bytes } of await Promise.all(inputs.map(bytesOf)))
    recordings.push(await readRecording(bytes, name, { profile, lineOf }));
  const { runs, accounts } = assembleRuns(recordings, resolver);
  return { runs: runs.map((run) => checkRun(run, resolver)), accounts };
}
