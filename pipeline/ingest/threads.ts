import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Profile } from "../../model/profile.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import type { Input } from "../judging/check.ts";
import type { prepareBatch, Workbench } from "./prepare.ts";

export interface ThreadSetup {
  folder: string;
  library: Library;
  choices: Choices;
  profile?: Profile;
}

/** Prepares one batch at a time. */
export interface Preparer {
  prepare(journeys: Input[][]): ReturnType<typeof prepareBatch>;
  close(): Promise<void>;
}

/** A thread can only load built code, so from the TypeScript source the work stays in one thread. */
export const THREADS_AVAILABLE = import.meta.url.endsWith(".js");

export function startThread(setup: ThreadSetup, isStored: Workbench["isStored"]): Preparer {
  const worker = new Worker(new URL("worker.js", import.meta.url), { workerData: setup });
  let failure: unknown;
  worker.on("error", (error) => {
    failure = error;
  });
  const exited = new Promise((resolve) => worker.on("exit", resolve));
  return {
    async prepare(journeys) {
      worker.postMessage(journeys);
      for (;;) {
        // A race with a promise of failure would keep every batch in memory for as long as the thread lives.
        if (failure) throw failure;
        const [message] = await once(worker, "message");
        if (typeof message !== "string") return message;
        worker.postMessage(await isStored(message).catch(() => false));
      }
    },
    async close() {
      worker.postMessage(null);
      await exited;
    },
  };
}
