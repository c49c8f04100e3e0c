/** Gathers a worker's output until it is made durable, all in one go. */
import type { Place } from "../../ingest/kafka/client.ts";
import { digestOf, sha256 } from "../../model/digest.ts";
import { distinctDocuments } from "../../store/core/documents.ts";
import { originalPath } from "../../store/core/files.ts";
import { hasOriginal } from "../../store/originals.ts";
import { SampleWriter } from "../../store/samples/write.ts";
import type { Batch } from "../judging/batch.ts";
import { prepareRun } from "../judging/batch.ts";
import type { CheckedRun } from "../judging/check.ts";
import type { Ledger } from "./ledgers.ts";
import type { Cover, Result } from "./result.ts";
import { type SharedFolder, STREAM_PREFIX } from "./shared-folder.ts";
import type { OpenRun } from "./status.ts";

/** A message, or one event of it, that cannot be used. */
export interface DeadLetter extends Place {
  key?: Buffer | string | null;
  value: Buffer | null;
  reason: string;
}

/** The last message of a partition that could not be read. */
export interface Refused {
  offset: number;
  timestamp: number;
}

const MOST_OPEN_FINDINGS = 100;

function openRunOf({ run, judgement: { verdict, findings } }: CheckedRun): OpenRun {
  const { name, train, vehicle, line, samples } = run;
  const violations = findings.filter(({ kind }) => kind === "violation").length;
  return {
    name,
    train,
    vehicle,
    line,
    start: new Date(samples.time[0]).toISOString(),
    end: new Date(samples.time[samples.length - 1]).toISOString(),
    pk: samples.pk?.findLast(Number.isFinite) ?? null,
    speed: samples.speed.findLast(Number.isFinite) ?? null,
    samples: samples.length,
    verdict,
    violations,
    advisories: findings.length - violations,
    findings: findings.slice(-MOST_OPEN_FINDINGS),
    updated_at: new Date().toISOString(),
  };
}

export class Outbox {
  readonly covers: Cover[] = [];
  readonly deadLetters: DeadLetter[] = [];
  /** Saved once the result is durable, so that a ledger never tells of runs that the store will not get. */
  readonly ledgers = new Set<Ledger<unknown>>();
  readonly refused = new Map<Ledger<Refused>, Refused>();
  /** The sources that were reviewed. */
  readonly open = new Map<string, OpenRun[]>();
  /** Of the originals. */
  bytes = 0;
  private readonly batch: Batch = { runs: [], documents: [], originals: [], readings: [] };
  private readonly samples = new SampleWriter();
  private readonly originals = new Map<string, Uint8Array>();

  get empty(): boolean {
    return this.open.size + this.deadLetters.length === 0;
  }

  show(source: string, runs: CheckedRun[]): void {
    this.open.set(source, runs.map(openRunOf));
  }

  /** Takes closed runs with the raw rows they came from, and gives the SHA-256 under which those are kept. */
  keep(original: { name: string; bytes: Uint8Array; rows: number }, runs: CheckedRun[]): string {
    const { name, bytes, rows } = original;
    const digest = sha256(bytes);
    const originals = [digest];
    for (const checked of runs) {
      this.batch.runs.push(prepareRun(checked, { originals, origin: "stream" }, this.batch.documents));
      this.samples.add(checked.run);
    }
    const used = runs.reduce((sum, { run }) => sum + run.samples.length, 0);
    const accounts = JSON.stringify([{ rows, used, duplicates: runs.length > 0 ? rows - used : 0, setAside: [] }]);
    const reading = { originals, runs: runs.map(({ run }) => run.id), profile: null, accounts };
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
    const batch = { ...this.batch, documents: distinctDocuments(this.batch.documents), sampleFile };
    return { batch, covers: this.covers, open: [...this.open] };
  }
}
