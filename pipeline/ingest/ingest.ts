import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { InputError } from "../../model/errors.ts";
import type { Verdict } from "../../model/finding.ts";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import type { Choices } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import type { Batch } from "../judging/batch.ts";
import type { Input } from "../judging/check.ts";
import { type Committed, commitBatch } from "./commit.ts";
import type { Outcome } from "./prepare.ts";
import { settle } from "./settle.ts";
import { type Preparer, startThread, THREADS_AVAILABLE, type ThreadSetup } from "./threads.ts";

export interface IngestOptions {
  actor: string;
  choices?: Choices;
  profile?: Profile;
  /** The inputs are logs of one journey. */
  merge?: boolean;
  /** Reads stored files again. The runs that come out take the place of those they gave before. */
  reread?: boolean;
  /** Keeps even a small input off this thread, as a server must. */
  background?: boolean;
  /** Stops after the batches under way. */
  signal?: AbortSignal;
  /** Called once the outcomes are durable. */
  onProgress?(outcomes: Outcome[]): void;
}

export interface IngestSummary extends Committed {
  outcomes: Outcome[];
  /** Of the runs that were added, each taken by itself. */
  verdicts: Record<Verdict, number>;
  samples: number;
  /** New findings of the rules over several runs. */
  across_runs: number;
}

/** One batch is one Parquet file and one commit. Its size bounds the memory, however many files there are. */
const BATCH_BYTES = 24 * 2 ** 20;
const BATCH_FILES = 500;
/** Below this, starting a thread costs more than it saves. */
const THREAD_BYTES = 4 * 2 ** 20;
const MOST_THREADS = 8;

function sizeOf(input: Input): number {
  return "bytes" in input ? input.bytes.length : (statSync(input.path, { throwIfNoEntry: false })?.size ?? 0);
}

/** Cuts the journeys into batches of even size, as many for each thread. */
function plan(journeys: Input[][], background: boolean): { batches: Input[][][]; threads: number } {
  const sizes = journeys.map((journey) => journey.reduce((sum, input) => sum + sizeOf(input), 0));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const wanted = Math.min(availableParallelism(), MOST_THREADS, journeys.length, Math.floor(total / THREAD_BYTES));
  const threads = THREADS_AVAILABLE ? Math.max(wanted, Number(background)) : 0;
  const lanes = Math.max(1, threads);
  const target = total / (lanes * Math.ceil(total / BATCH_BYTES / lanes));
  const batches: Input[][][] = [];
  let bytes = 0;
  for (const [index, journey] of journeys.entries()) {
    const last = batches[batches.length - 1];
    if (last && bytes < target && last.length < BATCH_FILES) {
      last.push(journey);
    } else {
      batches.push([journey]);
      bytes = 0;
    }
    bytes += sizes[index];
  }
  return { batches, threads };
}

async function startPreparers(store: Store, setup: ThreadSetup, threads: number, again: boolean): Promise<Preparer[]> {
  const isStored = async (sha256: string): Promise<boolean> =>
    !again && (await store.rows("SELECT 1 FROM originals WHERE sha256 = $sha256", { sha256 })).length > 0;
  if (threads > 0) return Array.from({ length: threads }, () => startThread(setup, isStored));
  const { prepareBatch } = await import("./prepare.ts");
  const resolver = createResolver(setup.library, setup.choices);
  const bench = { ...setup, resolver, isStored };
  return [{ prepare: (journeys) => prepareBatch(journeys, bench), close: async () => {} }];
}

/** DuckDB would merge the tables' newest rows again and again as they grow. It does so once, when the threads have gone. */
async function inBulk<T>(store: Store, work: () => Promise<T>): Promise<T> {
  await store.rows("SET GLOBAL max_vacuum_tasks = 0");
  try {
    return await work();
  } finally {
    await store.rows("RESET GLOBAL max_vacuum_tasks");
  }
}

/** The runs that came from these originals, unless another file that is not being read again gave them too. */
async function earlierRuns(tx: Transaction, batch: Batch): Promise<string[]> {
  const rows = await tx.rows<{ id: string }>(
    `SELECT id FROM (SELECT unnest(runs) AS id, originals FROM readings)
     GROUP BY id HAVING bool_and(list_has_all($originals, originals))`,
    { originals: batch.originals.map(({ sha256 }) => sha256) },
  );
  return rows.map(({ id }) => id);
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
  const again = Boolean(options.reread || options.merge);
  const { batches, threads } = plan(
    options.merge ? [inputs] : inputs.map((input) => [input]),
    options.background ?? false,
  );
  const setup = { folder: store.folder, library, choices: options.choices ?? {}, profile: options.profile };
  const summary: IngestSummary = {
    outcomes: [],
    added: [],
    replaced: [],
    overlapping: [],
    verdicts: { compliant: 0, violations: 0, incomplete: 0 },
    samples: 0,
    across_runs: 0,
  };

  async function commit({ batch, outcomes }: { batch: Batch; outcomes: Outcome[] }): Promise<void> {
    if (batch.originals.length > 0) {
      const committed = await store.write(options.actor, async (tx) =>
        commitBatch(store, tx, { ...batch, replaces: again ? await earlierRuns(tx, batch) : undefined }),
      );
      const added = new Set(committed.added);
      for (const { record, judgement } of batch.runs.filter((run) => added.delete(run.record.id))) {
        summary.added.push(record.id);
        summary.verdicts[judgement.verdict]++;
        summary.samples += record.samples;
      }
      summary.replaced.push(...committed.replaced);
      summary.overlapping.push(...committed.overlapping);
    }
    summary.outcomes.push(...outcomes);
    options.onProgress?.(outcomes);
  }

  async function work(preparer: Preparer): Promise<void> {
    try {
      let ready: Awaited<ReturnType<Preparer["prepare"]>> | undefined;
      do {
        const next = options.signal?.aborted ? undefined : batches.shift();
        // The next batch is prepared while the last one is committed.
        const [prepared, committed] = await Promise.allSettled([
          next && preparer.prepare(next),
          ready && commit(ready),
        ]);
        if (committed.status === "rejected") throw committed.reason;
        if (prepared.status === "rejected") throw prepared.reason;
        ready = prepared.value;
      } while (ready);
    } finally {
      batches.length = 0;
      await preparer.close();
    }
  }

  const workAll = async () => Promise.allSettled((await startPreparers(store, setup, threads, again)).map(work));
  const lanes = await (threads > 1 ? inBulk(store, workAll) : workAll());
  for (const lane of lanes) if (lane.status === "rejected") throw lane.reason;
  summary.across_runs = (await settle(store)).added.length;
  return summary;
}
