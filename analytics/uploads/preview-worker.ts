/** A thread that previews one upload. */
import { parentPort, workerData } from "node:worker_threads";
import { previewOf } from "./preview.ts";

parentPort?.postMessage(await previewOf(workerData));
