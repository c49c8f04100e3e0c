/** The thread that packs one dossier, and then gives its memory back. */
import { serveJobs } from "../../pipeline/ingest/threads.ts";
import { pack } from "./pack.ts";

await serveJobs(() => pack);
