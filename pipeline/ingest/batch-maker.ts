import { digestOf } from "../../model/digest.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import type { RowAccount } from "../../model/run.ts";
import { distinctDocuments, documentOf } from "../../store/core/documents.ts";
import type { OriginalRecord, RunRecord } from "../../store/core/records.ts";
import { OWN_PREFIX } from "../../store/samples/sweep.ts";
import { SampleWriter } from "../../store/samples/write.ts";
import { type Batch, prepareRun } from "../judging/batch.ts";
import type { CheckedRun } from "../judging/check.ts";

export interface Reading {
  originals: OriginalRecord[];
  profile?: Profile;
  accounts: RowAccount[];
  runs: CheckedRun[];
  origin: RunRecord["origin"];
}

/** Gathers readings into a batch, and their samples into its file. */
export class BatchMaker {
  private readonly batch: Batch = { runs: [], documents: [], originals: [], readings: [] };
  private readonly samples = new SampleWriter();
  private readonly writes: Promise<void>[] = [];

  constructor(private readonly folder: string) {}

  /** Takes the reading's runs, or only those that are `wanted`. The samples of those that are `stored` are left out. */
  add(
    { originals, profile, accounts, runs, origin }: Reading,
    { wanted, stored }: { wanted?: Set<string>; stored?: Set<string> } = {},
  ): void {
    const { batch } = this;
    const digests = originals.map(({ sha256 }) => sha256);
    const digestOfSource = (name: string): string =>
      digests[
        Math.max(
          0,
          originals.findIndex((it) => it.name === name),
        )
      ];
    const taken = runs.filter(({ run }) => wanted?.has(run.id) ?? true);
    const prepared = taken.map((checked) =>
      prepareRun(checked, { originals: checked.run.sources.map(digestOfSource), origin }, batch.documents),
    );
    const document = profile && documentOf("profile", profile);
    if (document) batch.documents.push(document);
    const reading = {
      originals: digests,
      runs: runs.map(({ run }) => run.id),
      profile: document?.id ?? null,
      accounts: JSON.stringify(accounts),
    };
    batch.readings.push({ id: digestOf(reading), ...reading });
    batch.originals.push(...originals);
    for (const [index, { run }] of taken.entries()) {
      batch.runs.push(prepared[index]);
      if (!stored?.has(run.id)) this.samples.add(run);
    }
  }

  /** A write that goes on beside the next file. Its failure is met at the end. */
  awaits(write: Promise<void>): void {
    write.catch(() => {});
    this.writes.push(write);
  }

  async finish(): Promise<Batch> {
    await Promise.all(this.writes);
    const sampleFile = await this.samples.save(this.folder, OWN_PREFIX);
    return { ...this.batch, documents: distinctDocuments(this.batch.documents), sampleFile };
  }
}

export function whyUnread(files: string[], error: unknown): Sentence {
  if (error instanceof InputError) return error.sentence;
  return phrase(
    "{files}: Baliza failed on this file ({cause}). Please report it.",
    "{files}: Baliza falló con este fichero ({cause}). Comuníquelo, por favor.",
    { files: files.join(", "), cause: messageOf(error) },
  );
}
