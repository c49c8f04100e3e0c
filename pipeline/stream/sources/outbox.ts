/** Gathers a worker's output until it is made durable, all in one go. */
import type { DeadLetter } from "../../../ingest/kafka/dead-letters.ts";
import { digestOf, sha256 } from "../../../model/digest.ts";
import type { Profile } from "../../../model/profile.ts";
import type { RowAccount } from "../../../model/run.ts";
import { distinctDocuments, documentOf } from "../../../store/core/documents.ts";
import { originalPath } from "../../../store/core/files.ts";
import { hasOriginal } from "../../../store/originals.ts";
import { SampleWriter } from "../../../store/samples/write.ts";
import type { Batch } from "../../judging/batch.ts";
import { prepareRun } from "../../judging/batch.ts";
import type { CheckedRun } from "../../judging/check.ts";
import type { Ledger } from "../ledgers.ts";
import type { Cover, Holding, Result } from "../result.ts";
import { type SharedFolder, STREAM_PREFIX } from "../shared-folder.ts";
import type { OpenRun } from "../status.ts";

/** One outbox is one Parquet file and one commit. */
const FULL = { bytes: 24 * 2 ** 20, sources: 500 };

/** A source, as far as an outbox knows it. */
interface Closing {
  id: string;
  busy: boolean;
  confirm(): Promise<void>;
}

export class Outbox {
  readonly covers: Cover[] = [];
  readonly deadLetters: DeadLetter[] = [];
  /** The sources that wait for this to be durable. */
  readonly closed = new Set<Closing>();
  readonly refused = new Map<Ledger<"refused">, { offset: number; timestamp: number }>();
  /** For each source named, all the runs that it has open. */
  readonly open = new Map<string, OpenRun[]>();
  readonly holdings: Holding[] = [];
  /** Of the reference data that its first run was judged with. */
  basis?: Batch["basis"];
  /** Of the originals. */
  private bytes = 0;
  private readonly batch: Batch = { runs: [], documents: [], originals: [], readings: [] };
  private readonly samples = new SampleWriter();
  private readonly originals = new Map<string, Uint8Array>();

  get empty(): boolean {
    return this.open.size + this.closed.size + this.deadLetters.length + this.holdings.length === 0;
  }

  /** Nothing more should be closed until it has gone. */
  get full(): boolean {
    return this.bytes >= FULL.bytes || this.closed.size >= FULL.sources;
  }

  close(source: Closing, cover: Omit<Cover, "source">): void {
    if (cover.spans.length > 0) this.covers.push({ ...cover, source: source.id });
    this.closed.add(Object.assign(source, { busy: true }));
  }

  /** Takes closed runs with the raw rows they came from, and gives the SHA-256 under which those are kept. */
  keep(
    original: { name: string; bytes: Uint8Array; rows: number },
    runs: CheckedRun[],
    file?: { profile: Profile; accounts: RowAccount[] },
  ): string {
    const { name, bytes, rows } = original;
    const digest = sha256(bytes);
    const originals = [digest];
    for (const checked of runs) {
      this.batch.runs.push(prepareRun(checked, { originals, origin: "stream" }, this.batch.documents));
      this.samples.add(checked.run);
    }
    const used = runs.reduce((sum, { run }) => sum + run.samples.length, 0);
    const accounts = JSON.stringify(
      file?.accounts ?? [{ rows, used, duplicates: runs.length > 0 ? rows - used : 0, setAside: [] }],
    );
    const profile = file && documentOf("profile", file.profile);
    if (profile) this.batch.documents.push(profile);
    const reading = { originals, runs: runs.map(({ run }) => run.id), profile: profile?.id ?? null, accounts };
    this.batch.readings.push({ id: digestOf(reading), ...reading });
    this.batch.originals.push({ sha256: digest, name, bytes: bytes.length });
    this.originals.set(digest, bytes);
    this.bytes += bytes.length;
    return digest;
  }

  /** Writes the samples and originals, which count for nothing until the owner has the result. */
  async write(shared: SharedFolder): Promise<Omit<Result, "worker">> {
    const { store } = shared;
    const [sampleFile] = await Promise.all([
      this.samples.save(store, STREAM_PREFIX, await shared.temporary()),
      ...[...this.originals]
        .filter(([digest]) => !hasOriginal(store, digest))
        .map(([digest, bytes]) => shared.write(originalPath(store, digest), bytes)),
    ]);
    const batch = { ...this.batch, documents: distinctDocuments(this.batch.documents), sampleFile, basis: this.basis };
    return { batch, covers: this.covers, open: [...this.open], holdings: this.holdings };
  }
}
