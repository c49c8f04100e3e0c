import type { Store } from "../../store/core/store.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import { damagedSamples } from "../../store/runs.ts";
import { BATCH, THREAD_BYTES } from "../ingest/ingest.ts";
import { settle } from "../ingest/settle.ts";
import { evenly, inLanes, type Lane, startThread, threadsFor } from "../ingest/threads.ts";
import { basisOf } from "../judging/basis.ts";
import { type RunChange, stateBefore } from "./changes.ts";
import { type Rereading, rejudgings, rereadings } from "./jobs.ts";
import { type PlannedRun, planRecheck, type Scope } from "./plan.ts";
import { applying, previewing } from "./recorder.ts";
import type { Reread, Unread } from "./reread.ts";
import { type Job, type Rejudged, rechecking } from "./workshop.ts";

export interface RecheckOptions {
  /** The reference data to judge with, which need not be saved yet. */
  library: Library;
  /** These take the place of what was chosen when each run was stored. */
  choices?: Choices;
  scope?: Scope;
  /** Reads every original again, even where neither the release nor the lines have changed. */
  reread?: boolean;
  /** Who records the new judgements. Without it nothing is written. */
  applyAs?: string;
  /** Keeps even a little work off this thread, as a server must. */
  background?: boolean;
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

export interface Recheck {
  /** How many runs are up to date, and how many of them were read again from their originals. */
  runs: number;
  reread: number;
  unread: Unread[];
  changes: RunChange[];
}

type Step = { read: Rereading[] } | { judge: PlannedRun[] };

const JUDGING = { size: 1_000_000, items: 2000 };
/** Below this, starting a thread costs more than it saves. */
const THREAD_ROWS = 1_000_000;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const bytesOf = ({ originals }: Rereading): number => sum(originals.map(({ bytes }) => bytes));
/** A run costs something however short it is. */
const rowsOf = ({ samples }: PlannedRun): number => samples + 500;

function lanesFor(store: Store, { library, choices = {} }: RecheckOptions, threads: number) {
  const setup = { folder: store.folder, library };
  const here = (): Lane<Job, Reread | Rejudged> => ({
    work: rechecking(setup, async () => false),
    close: async () => {},
  });
  return Array.from({ length: Math.max(1, threads) }, (): Lane<Step, Reread | Rejudged> => {
    const lane =
      threads > 0 ? startThread<Job, Reread | Rejudged>(new URL("worker.js", import.meta.url), setup) : here();
    return {
      work: async (step) => lane.work("read" in step ? step : { judge: await rejudgings(store, step.judge, choices) }),
      close: lane.close,
    };
  });
}

/**
 * Brings stored runs up to date with this release and with the reference data, and says what differs.
 * Earlier runs, judgements and findings stay on record, and reviews go over to the same events found again.
 */
export async function recheck(store: Store, options: RecheckOptions): Promise<Recheck> {
  await settle(store);
  const plan = await planRecheck(store, options);
  const { readings, orphans } = await rereadings(store, plan.read, options.choices ?? {});
  const judge = [...plan.judge, ...orphans].sort((a, b) => a.sample_file.localeCompare(b.sample_file));
  const load = sum(readings.map(bytesOf)) / THREAD_BYTES + sum(judge.map(rowsOf)) / THREAD_ROWS;
  const threads = threadsFor(load, options.background && load > 0);
  const lanes = Math.max(1, threads);
  const steps: Step[] = [
    ...evenly(readings, bytesOf, lanes, BATCH).map((read) => ({ read })),
    ...evenly(judge, rowsOf, lanes, JUDGING).map((runs) => ({ judge: runs })),
  ];
  const result: Recheck = {
    runs: plan.inScope - plan.read.length - plan.judge.length,
    reread: 0,
    unread: [],
    changes: [],
  };
  if (steps.length === 0) return result;

  const [basis, before] = [basisOf(options.library), await stateBefore(store, plan.current)];
  const recorder = options.applyAs ? applying(store, options.applyAs, basis, before) : previewing(store, basis, before);
  const planned = new Map(plan.current.map((run) => [run.id, run]));
  const missedOnce = new Set<string>();
  const judgeLater = (ids: string[]): void => {
    if (ids.length > 0) steps.push({ judge: ids.map((id) => planned.get(id) as PlannedRun) });
  };

  async function take(done: Reread | Rejudged): Promise<void> {
    await recorder.take(done);
    if ("batch" in done) {
      result.reread += done.done;
      result.unread.push(...done.unread);
      for (const { runs, refused } of done.unread)
        for (const id of runs) (planned.get(id) as PlannedRun).refused = refused;
      judgeLater(done.unread.flatMap(({ runs }) => runs));
    } else {
      const id = done.missed.find((missed) => missedOnce.size === missedOnce.add(missed).size);
      if (id) throw damagedSamples(id);
      judgeLater(done.missed);
    }
    result.runs += "batch" in done ? done.done : done.judgements.length;
    options.onProgress?.(result.runs, plan.inScope);
  }

  try {
    await inLanes(lanesFor(store, options, threads), steps, take, options.signal);
    return { ...result, changes: await recorder.finish() };
  } finally {
    await recorder.close();
  }
}
