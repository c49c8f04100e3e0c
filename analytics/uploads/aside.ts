import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { InputError } from "../../model/errors.ts";
import { turns } from "../../model/turns.ts";
import { THREADS_AVAILABLE } from "../../pipeline/ingest/threads.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import type { Library } from "../../store/reference/library.ts";
import type { Reply, Request, Tasks } from "./tasks.ts";

/** The thread stays for the next file of a batch, and then gives its memory back. */
const IDLE_MS = 60_000;

export type Aside = <Task extends keyof Tasks>(
  task: Task,
  job: Parameters<Tasks[Task]>[0],
  signal?: AbortSignal,
) => Promise<Awaited<ReturnType<Tasks[Task]>>>;

/** Runs tasks in a thread, one at a time, since reading takes many times a file's size in memory. */
export function createAside(store: Store): Aside {
  const inTurn = turns();
  let thread: { worker: Worker; library?: Library; idle?: NodeJS.Timeout } | undefined;

  function stop(): void {
    thread?.worker.terminate();
    thread = undefined;
  }

  async function inThread(request: Request, library: Library): Promise<Reply> {
    thread ??= { worker: new Worker(new URL("worker.js", import.meta.url)) };
    const { worker } = thread;
    clearTimeout(thread.idle);
    worker.postMessage(thread.library === library ? request : { ...request, library });
    thread.library = library;
    try {
      const [reply] = await once(worker, "message");
      thread.idle = setTimeout(stop, IDLE_MS).unref();
      worker.unref();
      return reply;
    } catch (error) {
      stop();
      throw error;
    }
  }

  return (task, job, signal) =>
    inTurn(async () => {
      signal?.throwIfAborted();
      const perform = THREADS_AVAILABLE ? inThread : (await import("./tasks.ts")).perform;
      const reply = await perform({ task, job }, await readLibrary(store));
      if ("result" in reply) return reply.result as never;
      throw new InputError(reply.refusal.problem, reply.refusal.remedy, reply.refusal.place);
    });
}
