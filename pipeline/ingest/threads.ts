/** Work that needs no database is done in threads, while this one commits what they have done. */

import { on } from "node:events";
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type MessagePort, parentPort, Worker, workerData } from "node:worker_threads";
import { InputError } from "../../model/errors.ts";
import { tuneForThreads } from "./engine.ts";

/** Does one job at a time. */
export interface Lane<Job, Done> {
  work(job: Job): Promise<Done>;
  close(): Promise<void>;
}

/** Puts a question to the thread that has the store. */
export type Ask = (question: string) => Promise<boolean>;
export type Workshop<Setup, Job, Done> = (setup: Setup, ask: Ask) => (job: Job) => Promise<Done>;

type Reply<Done> = { done: Done } | { question: string } | { refused: InputError["parts"] };

const MOST_THREADS = 8;

/** A thread can only load built code, so from the TypeScript source the work stays in one thread. */
export const THREADS_AVAILABLE = import.meta.url.endsWith(".js");

export function threadsFor(wanted: number, background = false): number {
  if (!THREADS_AVAILABLE) return 0;
  return Math.max(Math.min(availableParallelism(), MOST_THREADS, Math.floor(wanted)), Number(background));
}

/** `entry` is a module that calls `serveJobs`. The build also joins all that it loads into one script, which starts sooner. */
export function startThread<Job, Done>(entry: URL, setup: unknown, answer?: Ask): Lane<Job, Done> {
  tuneForThreads();
  const joined = new URL(entry.href.replace(/js$/, "bundle.cjs"));
  const worker = new Worker(existsSync(joined) ? joined : entry, { workerData: setup });
  const replies = on(worker, "message");
  const exited = new Promise((resolve) => worker.on("exit", resolve));
  return {
    async work(job) {
      worker.postMessage(job);
      for (;;) {
        const [reply]: [Reply<Done>] = (await replies.next()).value;
        if ("done" in reply) return reply.done;
        if ("refused" in reply) throw new InputError(reply.refused.problem, reply.refused.remedy, reply.refused.place);
        worker.postMessage(await answer?.(reply.question).catch(() => false));
      }
    },
    async close() {
      worker.postMessage(null);
      await exited;
    },
  };
}

export async function serveJobs<Setup, Job, Done>(workshop: Workshop<Setup, Job, Done>): Promise<void> {
  const port = parentPort as MessagePort;
  const next = <T>(): Promise<T> => new Promise((resolve) => port.once("message", resolve));
  const reply = (message: Reply<Done>): void => port.postMessage(message);
  const work = workshop(workerData, (question) => {
    reply({ question });
    return next();
  });
  for (let job = await next<Job | null>(); job; job = await next()) {
    try {
      reply({ done: await work(job) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reply({ refused: error.parts });
    }
  }
}

/** Takes the jobs from the list, which may grow meanwhile. Each lane does its next job while its last is being taken. */
export async function inLanes<Job, Done>(
  lanes: Lane<Job, Done>[],
  jobs: Job[],
  take: (done: Done) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  let failed = false;
  async function run(lane: Lane<Job, Done>): Promise<void> {
    try {
      let ready: Done | undefined;
      do {
        const next = signal?.aborted || failed ? undefined : jobs.shift();
        const [done, taken] = await Promise.allSettled([next && lane.work(next), ready && take(ready)]);
        if (taken.status === "rejected") throw taken.reason;
        if (done.status === "rejected") throw done.reason;
        ready = done.value;
      } while (ready || (jobs.length > 0 && !signal?.aborted && !failed));
    } catch (error) {
      failed = true;
      throw error;
    } finally {
      await lane.close();
    }
  }
  for (const lane of await Promise.allSettled(lanes.map(run))) if (lane.status === "rejected") throw lane.reason;
}

/** Cuts items into jobs of even size, as many for each lane, and none far above `most`. */
export function evenly<T>(
  items: T[],
  sizeOf: (item: T) => number,
  lanes: number,
  most: { size: number; items: number },
): T[][] {
  const sizes = items.map(sizeOf);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const target = total / (lanes * Math.ceil(total / most.size / lanes));
  const jobs: T[][] = [];
  let size = 0;
  for (const [index, item] of items.entries()) {
    const last = jobs[jobs.length - 1];
    if (last && size < target && last.length < most.items) {
      last.push(item);
    } else {
      jobs.push([item]);
      size = 0;
    }
    size += sizes[index];
  }
  return jobs;
}
