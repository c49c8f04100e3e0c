/** Recordings that wait in the store's temporary folder, between their preview and the user's word. */
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { rm, writeFile } from "node:fs/promises";
import { Worker } from "node:worker_threads";
import { parseProfile } from "../../ingest/reference/parse.ts";
import { InputError } from "../../model/errors.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import { turns } from "../../model/turns.ts";
import { ingest } from "../../pipeline/ingest/ingest.ts";
import { THREADS_AVAILABLE } from "../../pipeline/ingest/threads.ts";
import type { InputBytes } from "../../pipeline/judging/check.ts";
import { CLEAR } from "../../store/access/lens.ts";
import { temporaryPath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { readRunSummaries } from "../queries/runs.ts";
import { type Previewed, type PreviewJob, previewOf } from "./preview.ts";
import type { AcceptedUpload, Upload } from "./preview-shapes.ts";
import { knownLine } from "./reference.ts";

const KEPT_MS = 30 * MINUTE_MS;
const MOST_WAITING_EACH = 50;

export interface Arrival {
  name: string;
  content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** For runs that name none. */
  line?: string;
  profile?: InputBytes;
}

interface Waiting extends Omit<PreviewJob, "library"> {
  owner: string;
  sha256: string;
  expiry: NodeJS.Timeout;
}

export interface Uploads {
  preview(owner: string, arrival: Arrival): Promise<Upload>;
  /** Undefined when this user has no such upload. */
  accept(owner: string, id: string): Promise<AcceptedUpload | undefined>;
  discard(owner: string, id: string): Promise<void>;
}

async function previewAside(job: PreviewJob): Promise<Previewed> {
  if (!THREADS_AVAILABLE) return previewOf(job);
  const worker = new Worker(new URL("preview-worker.js", import.meta.url), { workerData: job });
  return (await once(worker, "message"))[0];
}

async function spool(path: string, content: Arrival["content"]): Promise<string> {
  const hash = createHash("sha256");
  async function* hashed(): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) {
      hash.update(chunk);
      yield chunk;
    }
  }
  await writeFile(path, hashed(), { mode: 0o600 });
  return hash.digest("hex");
}

export function createUploads(store: Store): Uploads {
  const waiting = new Map<string, Waiting>();
  // Reading takes many times a file's size in memory, so files are read one at a time.
  const inTurn = turns();

  function take(owner: string, id: string): Waiting | undefined {
    const upload = waiting.get(id);
    if (upload?.owner !== owner) return undefined;
    waiting.delete(id);
    clearTimeout(upload.expiry);
    return upload;
  }

  async function discard(owner: string, id: string): Promise<void> {
    const upload = take(owner, id);
    if (upload) await rm(upload.path, { force: true });
  }

  async function preview(owner: string, path: string, { name, content, line, profile }: Arrival): Promise<Upload> {
    const library = await readLibrary(store);
    const choices = { line: line && knownLine(library, line).id };
    const job = { name, path, choices, profile: profile && parseProfile(profile.bytes, profile.name) };
    const sha256 = await spool(path, content);
    const previewed = await inTurn(() => previewAside({ ...job, library }));
    const stored = await store.rows("SELECT 1 FROM originals WHERE sha256 = $sha256", { sha256 });
    const id = previewed.refusal ? null : randomUUID();
    if (id) waiting.set(id, { ...job, owner, sha256, expiry: setTimeout(discard, KEPT_MS, owner, id).unref() });
    return { id, ...previewed, already_stored: stored.length > 0 };
  }

  async function keep({ owner, name, path, choices, profile, sha256 }: Waiting): Promise<AcceptedUpload> {
    const { outcomes } = await ingest(store, [{ name, path }], { actor: owner, choices, profile, background: true });
    const [{ status, error }] = outcomes;
    if (error) throw new InputError(error, "");
    const runs = await store.rows<{ id: string }>(
      "SELECT DISTINCT unnest(runs) AS id FROM readings WHERE list_contains(originals, $sha256)",
      { sha256 },
    );
    const summaries = await readRunSummaries(
      store,
      CLEAR,
      runs.map(({ id }) => id),
    );
    return { already_stored: status === "unchanged", runs: summaries.sort((a, b) => a.start.localeCompare(b.start)) };
  }

  return {
    discard,
    async preview(owner, arrival) {
      const own = [...waiting].filter(([, upload]) => upload.owner === owner);
      if (own.length >= MOST_WAITING_EACH) await discard(owner, own[0][0]);
      const path = temporaryPath(store.folder);
      let upload: Upload | undefined;
      try {
        upload = await preview(owner, path, arrival);
        return upload;
      } finally {
        if (!upload?.id) await rm(path, { force: true });
      }
    },
    async accept(owner, id) {
      const upload = take(owner, id);
      return upload && inTurn(() => keep(upload)).finally(() => rm(upload.path, { force: true }));
    },
  };
}
