import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Profile } from "../../model/profile.ts";
import type { Choices, Library } from "../reference/library.ts";
import type { Input } from "./check.ts";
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
  const failure = new Promise<never>((_resolve, reject) => worker.on("error", reject));
  const exited = new Promise((resolve) => worker.on("exit", resolve));
  failure.catch(() => {});
  return {
    async prepare(journeys) {
      worker.postMessage(journeys);
      for (;;) {
        const [message] = await Promise.race([once(worker, "message"), failure]);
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
