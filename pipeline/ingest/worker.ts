/** A thread that prepares batches for `ingest`. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { createResolver } from "../../store/reference/resolver.ts";
import type { Input } from "../judging/check.ts";
import { prepareBatch } from "./prepare.ts";
import type { ThreadSetup } from "./threads.ts";

const { folder, library, choices, profile } = workerData as ThreadSetup;
const port = parentPort as MessagePort;
const next = <T>(): Promise<T> => new Promise((resolve) => port.once("message", resolve));

const bench = {
  folder,
  profile,
  resolver: createResolver(library, choices),
  isStored(sha256: string): Promise<boolean> {
    port.postMessage(sha256);
    return next();
  },
};

for (let journeys = await next<Input[][] | null>(); journeys; journeys = await next()) {
  port.postMessage(await prepareBatch(journeys, bench));
}
