/** The part of `ingest` that needs no store: read, check, and write the samples and originals to disk. */
import { digestOf, sha256 } from "../../model/digest.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import type { Profile } from "../../model/profile.ts";
import type { RowAccount } from "../../model/run.ts";
import { distinctDocuments, documentOf } from "../../store/core/documents.ts";
import { hasOriginal, writeOriginal } from "../../store/originals.ts";
import type { Resolver } from "../../store/reference/resolver.ts";
import { OWN_PREFIX } from "../../store/samples/sweep.ts";
import { SampleWriter } from "../../store/samples/write.ts";
import { type Batch, prepareRun } from "../judging/batch.ts";
import { bytesOf, checkInputs, type Input } from "../judging/check.ts";

/** What became of one file, or of the files of one merged journey. */
export interface Outcome {
  files: string[];
  status: "stored" | "unchanged" | "failed";
  /** The ids of its runs, when it was read. */
  runs: string[];
  accounts: RowAccount[];
  error?: string;
}

export interface Workbench {
  folder: string;
  resolver: Resolver;
  profile?: Profile;
  /** Whether a file with this SHA-256 is stored and need not be read again. */
  isStored(sha256: string): Promise<boolean>;
}

/** Each journey is the inputs to be merged: usually one. A bad one is reported, and the rest go on. */
export async function prepareBatch(
  journeys: Input[][],
  bench: Workbench,
): Promise<{ batch: Batch; outcomes: Outcome[] }> {
  const batch: Batch = { runs: [], documents: [], originals: [], readings: [] };
  const samples = new SampleWriter();
  const writes: Promise<void>[] = [];

  async function prepareJourney(journey: Input[]): Promise<Omit<Outcome, "files">> {
    const inputs = await Promise.all(journey.map(bytesOf));
    const digests = inputs.map(({ bytes }) => sha256(bytes));
    // The look at the disk spares a new file a query.
    if (hasOriginal(bench.folder, digests[0]) && (await bench.isStored(digests[0]))) {
      return { status: "unchanged", runs: [], accounts: [] };
    }
    const { runs, accounts } = await checkInputs(inputs, bench.resolver, bench.profile);
    const prepared = runs.map((checked) => {
      const originals = checked.run.sources.map((source) => digests[inputs.findIndex(({ name }) => name === source)]);
      return prepareRun(checked, { originals, origin: "file" }, batch.documents);
    });
    const profile = bench.profile && documentOf("profile", bench.profile);
    if (profile) batch.documents.push(profile);
    const ids = runs.map(({ run }) => run.id);
    const reading = { originals: digests, runs: ids, profile: profile?.id ?? null, accounts: JSON.stringify(accounts) };
    batch.readings.push({ id: digestOf(reading), ...reading });
    for (const [index, { run }] of runs.entries()) {
      batch.runs.push(prepared[index]);
      samples.add(run);
    }
    for (const [index, { name, bytes }] of inputs.entries()) {
      batch.originals.push({ sha256: digests[index], name, bytes: bytes.length });
      const write = writeOriginal(bench.folder, digests[index], bytes);
      // It goes on beside the next file, and a failure is met at the end.
      write.catch(() => {});
      writes.push(write);
    }
    return { status: "stored", runs: ids, accounts };
  }

  const outcomes: Outcome[] = [];
  for (const journey of journeys) {
    const files = journey.map(({ name }) => name);
    try {
      outcomes.push({ files, ...(await prepareJourney(journey)) });
    } catch (error) {
      const unexpected = `${files.join(", ")}: Baliza failed on this file (${messageOf(error)}). Please report it.`;
      const message = error instanceof InputError ? error.message : unexpected;
      outcomes.push({ files, status: "failed", runs: [], accounts: [], error: message });
    }
  }
  [batch.sampleFile] = await Promise.all([samples.save(bench.folder, OWN_PREFIX), ...writes]);
  return { batch: { ...batch, documents: distinctDocuments(batch.documents) }, outcomes };
}
