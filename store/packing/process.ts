/** The process that packs originals in the background: a store's folder as its argument, and digests on its input. */
import { constants, setPriority } from "node:os";
import { text } from "node:stream/consumers";
import { packFiles } from "./pack-files.ts";

setPriority(constants.priority.PRIORITY_LOW);
const digests = (await text(process.stdin)).match(/[0-9a-f]{64}/g) ?? [];
const stopping = new AbortController();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stopping.abort());
await packFiles(process.argv[2], digests, stopping.signal);
