/** A thread that reads and judges runs again for `recheck`. */
import { serveJobs } from "../ingest/threads.ts";
import { rechecking } from "./workshop.ts";

void serveJobs(rechecking);
