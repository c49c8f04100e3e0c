import { statSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../model/errors.ts";
import type { Verdict } from "../../model/finding.ts";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { temporaryPath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { listProfiles } from "../../store/profiles.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import { basisOf } from "../judging/basis.ts";
import type { Batch } from "../judging/batch.ts";
import type { Input } from "../judging/check.ts";
import { mayBeArchive, openArchive } from "./archives.ts";
import { type Committed, commitBatch } from "./commit.ts";
import type { Outcome } from "./outcome.ts";
import type { IngestSetup, Prepared } from "./prepare.ts";
import { settle } from "./settle.ts";
import { evenly, inLanes, type Lane, startThread, threadsFor } from "./threads.ts";

export interface IngestOptions {
  actor: string;
  choices?: Choices;
  /** Comes before any saved profile. */
  profile?: Profile;
  /** The inputs are logs of one journey. */
  merge?: boolean;
  /** Reads stored files again. The runs that come out take the place of those they gave before. */
  reread?: boolean;
  /** The SHA-256 of stored files that were only the beginning of the one input. Their runs give way to its. */
  supersedes?: string[];
  /** Keeps even a small input off this thread, as a server must. */
  background?: boolean;
  /** Stops after the batches under way. */
  signal?: AbortSignal;
  /** Called once the outcomes are durable. `files` is how many there are in all, with those inside ZIP files. */
  onProgress?(outcomes: Outcome[], files: number): void;
}

export interface IngestSummary extends Committed {
  outcomes: Outcome[];
  /** Of the runs that were added, each taken by itself. */
  verdicts: Record<Verdict, number>;
  samples: number;
  /** New findings of the rules over several runs. */
  across_runs: number;
  /** How many files were left because it was told to stop, or because another log of their journey was refused. */
  unread: number;
}

/** One batch is one Parquet file and one commit. Its size bounds the memory, however many files there are. */
export const BATCH = { size: 48 * 2 ** 20, items: 500 };
/** Below this, starting a thread costs more than it saves. */
export const THREAD_BYTES = 4 * 2 ** 20;

function sizeOf(input: Input): number {
  return "bytes" in input ? input.bytes.length : (statSync(input.path, { throwIfNoEntry: false })?.size ?? 0);
}

async function startLanes(store: Store, setup: IngestSetup, threads: number, again: boolean) {
  const isStored = async (sha256: string): Promise<boolean> =>
    !again && (await store.rows("SELECT 1 FROM originals WHERE sha256 = $sha256", { sha256 })).length > 0;
  const thread = (): Lane<Input[][], Prepared> => startThread(new URL("worker.js", import.meta.url), setup, isStored);
  if (threads > 0) return Array.from({ length: threads }, thread);
  const { preparing } = await import("./prepare.ts");
  return [{ work: preparing(setup, isStored), close: async () => {} }];
}

/** DuckDB would merge the tables' newest rows again and again as they grow. It does so once, when the threads have gone. */
async function inBulk<T>(store: Store, work: () => Promise<T>): Promise<T> {
  await store.rows("SET GLOBAL max_vacuum_tasks = 0");
  try {
    return await work();
  } finally {
    await store.rows("RESET GLOBAL max_vacuum_tasks").catch(() => {});
  }
}

/** The runs that came from these originals, unless another file that is not being read again gave them too. */
async function earlierRuns(tx: Transaction, batch: Batch, others: string[] = []): Promise<string[]> {
  const rows = await tx.rows<{ id: string }>(
    `SELECT id FROM (SELECT unnest(runs) AS id, originals FROM readings)
     GROUP BY id HAVING bool_and(list_has_all($originals, originals))`,
    { originals: [...batch.originals.map(({ sha256 }) => sha256), ...others] },
  );
  return rows.map(({ id }) => id);
}

async function storeFiles(store: Store, library: Library, inputs: Input[], refused: Outcome[], options: IngestOptions) {
  const saved = await listProfiles(store);
  const files = inputs.length + refused.length;
  const again = Boolean(options.reread || options.merge || options.supersedes);
  const sizes = new Map(inputs.map((input) => [input, sizeOf(input)]));
  const bytesIn = (journey: Input[]): number => journey.reduce((sum, input) => sum + (sizes.get(input) ?? 0), 0);
  // A journey that lacks one of its logs is not stored as if it were whole.
  const merged = refused.length > 0 || inputs.length === 0 ? [] : [inputs];
  const journeys = options.merge ? merged : inputs.map((input) => [input]);
  const threads = threadsFor(Math.min(journeys.length, bytesIn(inputs) / THREAD_BYTES), options.background);
  const setup = { folder: store.folder, library, choices: options.choices ?? {}, profile: options.profile, saved };
  const summary: IngestSummary = {
    outcomes: [],
    added: [],
    replaced: [],
    overlapping: [],
    verdicts: { compliant: 0, violations: 0, incomplete: 0 },
    samples: 0,
    across_runs: 0,
    unread: files,
  };

  async function commit({ batch, outcomes }: Prepared): Promise<void> {
    if (batch.originals.length > 0) {
      const committed = await store.write(options.actor, async (tx) => {
        const replaces = again ? await earlierRuns(tx, batch, options.supersedes) : undefined;
        return commitBatch(store, tx, { ...batch, replaces, revises: again, basis: basisOf(library) });
      });
      const added = new Set(committed.added);
      for (const { record, judgement } of batch.runs.filter((run) => added.delete(run.record.id))) {
        summary.added.push(record.id);
        summary.verdicts[judgement.verdict]++;
        summary.samples += record.samples;
      }
      summary.replaced.push(...committed.replaced);
      summary.overlapping.push(...committed.overlapping);
    }
    tell(outcomes);
  }

  function tell(outcomes: Outcome[]): void {
    summary.outcomes.push(...outcomes);
    summary.unread -= outcomes.flatMap((outcome) => outcome.files).length;
    if (outcomes.length > 0) options.onProgress?.(outcomes, files);
  }

  tell(refused);

  const batches = evenly(journeys, bytesIn, Math.max(1, threads), BATCH);
  const work = async () => inLanes(await startLanes(store, setup, threads, again), batches, commit, options.signal);
  await (threads > 1 ? inBulk(store, work) : work());
  summary.across_runs = (await settle(store)).added.length;
  return summary;
}

/** Stores recordings with their findings. A kill at any moment leaves each file wholly stored or wholly absent. */
export async function ingest(store: Store, inputs: Input[], options: IngestOptions): Promise<IngestSummary> {
  const library = await readLibrary(store);
  if (library.lines.length === 0) {
    throw new InputError(
      phrase("The store knows no line to check against", "El almacén no tiene ninguna línea con la que comprobar"),
      phrase("Give --line, or add one with `baliza load`.", "Añada primero los datos de la línea."),
    );
  }
  const folder = temporaryPath(store.folder);
  try {
    const opened: { inputs: Input[]; refused: Outcome[] }[] = [];
    for (const [index, input] of inputs.entries()) {
      const packed = mayBeArchive(input, sizeOf(input)) && !options.signal?.aborted;
      opened.push(packed ? await openArchive(input, join(folder, String(index))) : { inputs: [input], refused: [] });
    }
    const [files, refused] = [opened.flatMap((it) => it.inputs), opened.flatMap((it) => it.refused)];
    return await storeFiles(store, library, files, refused, options);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
