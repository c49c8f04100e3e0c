/** The thread that reads what users upload. */
import { parentPort } from "node:worker_threads";
import type { Library } from "../../store/reference/library.ts";
import { perform, type Request } from "./tasks.ts";

let library: Library;

parentPort?.on("message", async (request: Request) => {
  library = request.library ?? library;
  parentPort?.postMessage(await perform(request, library));
});
