/** A thread that prepares batches for `ingest`. */
import { preparing } from "./prepare.ts";
import { serveJobs } from "./threads.ts";

void serveJobs(preparing);
