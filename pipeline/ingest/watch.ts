/**
 * Takes in what a download station leaves in a folder, and never moves or removes any of it. It looks again every
 * moment, since a shared disk gives no word of another machine's writes.
 */
import { existsSync, realpathSync, statSync } from "node:fs";
import { open, readFile, stat } from "node:fs/promises";
import { sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sha256 } from "../../model/digest.ts";
import { InputError, messageOf, sentenceOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { OriginalRecord } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { type IngestOptions, ingest } from "./ingest.ts";
import { filesUnder } from "./inputs.ts";
import type { Outcome } from "./outcome.ts";

export interface WatchOptions extends Pick<IngestOptions, "choices" | "profile"> {
  log: Log;
  /** How long a file must stay as it is before it counts as whole. */
  quietMs?: number;
}

export interface WatchStatus {
  folder: string;
  /** Files that are still being written, or that wait for the cause of `problem` to go. */
  waiting: number;
  stored: number;
  failed: number;
  /** The latest first. */
  recent: (Outcome & { at: string })[];
  problem?: Sentence;
}

interface Seen {
  size: number;
  mtimeMs: number;
  sinceMs: number;
  state: "waiting" | "taken" | "failed";
}

const QUIET_MS = 5000;
/** Text that stops in the middle of a line is more likely a copy that has stalled, and must be quiet for longer. */
const MID_LINE_FACTOR = 4;
const MOST_RECENT = 50;
/** The names under which programs copy a file. */
const UNFINISHED = /\.(part|partial|filepart|crdownload|download|tmp|temp|!ut)$/i;

async function endsMidLine(path: string, size: number): Promise<boolean> {
  if (!/\.(csv|tsv|txt|jsonl|ndjson|nmea|log)$/i.test(path)) return false;
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(2), 0, 2, Math.max(0, size - 2)).finally(() => file.close());
  return !buffer.includes("\n") && !buffer.includes("\r");
}

function requireFolder(folder: string, store: Store): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    const problem = phrase("there is no such folder", "no existe esa carpeta");
    throw new InputError(problem, phrase("Check the path.", "Compruebe la ruta."), { file: folder });
  }
  if ((realpathSync(folder) + sep).startsWith(realpathSync(store.folder) + sep)) {
    const problem = phrase("this folder is part of the store", "esta carpeta forma parte del almacén");
    throw new InputError(problem, phrase("Watch another one.", "Vigile otra."), { file: folder });
  }
}

/** Those of the file's stored versions that were only its beginning. */
async function beginningsOf(path: string, size: number, stored: OriginalRecord[]): Promise<string[]> {
  const shorter = stored.filter(({ name, bytes }) => name === path && bytes < size);
  const bytes = shorter.length > 0 ? await readFile(path).catch(() => undefined) : undefined;
  return shorter.filter((it) => bytes && sha256(bytes.subarray(0, it.bytes)) === it.sha256).map((it) => it.sha256);
}

export function watchFolder(store: Store, folder: string, options: WatchOptions) {
  requireFolder(folder, store);
  const { log, quietMs = QUIET_MS, choices, profile } = options;
  const stopping = new AbortController();
  const { signal } = stopping;
  const status: WatchStatus = { folder, waiting: 0, stored: 0, failed: 0, recent: [] };
  let seen = new Map<string, Seen>();
  let knowledge = 0;

  /** Gives the files that are whole and not yet taken. */
  async function look(): Promise<string[]> {
    if (!existsSync(folder)) requireFolder(folder, store);
    const found = new Map<string, Seen>();
    const whole: string[] = [];
    for await (const path of filesUnder(folder)) {
      const stats = UNFINISHED.test(path) ? undefined : await stat(path).catch(() => undefined);
      if (!stats?.isFile() || stats.size === 0) continue;
      const [{ size, mtimeMs }, before] = [stats, seen.get(path)];
      const same = before?.size === size && before.mtimeMs === mtimeMs;
      const file: Seen = same ? before : { size, mtimeMs, sinceMs: performance.now(), state: "waiting" };
      found.set(path, file);
      const quiet = (performance.now() - file.sinceMs) / quietMs;
      if (file.state !== "waiting" || quiet < 1) continue;
      // Windows keeps a file from being opened while it is copied.
      if (!(await endsMidLine(path, size).catch(() => true)) || quiet >= MID_LINE_FACTOR) whole.push(path);
    }
    seen = found;
    return whole;
  }

  function tell(outcomes: Outcome[]): void {
    for (const outcome of outcomes.filter((it) => it.status !== "unchanged")) {
      const { files, runs, error } = outcome;
      status[error ? "failed" : "stored"]++;
      status.recent = [{ ...outcome, at: new Date().toISOString() }, ...status.recent].slice(0, MOST_RECENT);
      if (error) log.warn("watched_file_refused", { file: files[0], problem: error });
      else log.info("watched_file_stored", { file: files[0], runs });
    }
  }

  async function take(paths: string[], supersedes?: string[]): Promise<void> {
    if (paths.length === 0) return;
    const inputs = paths.map((path) => ({ name: path, path }));
    const settings = { actor: "watch", choices, profile, supersedes, background: true, signal, onProgress: tell };
    const { outcomes } = await ingest(store, inputs, settings);
    const failed = outcomes.flatMap(({ status, files }) => (status === "failed" ? files : []));
    for (const path of paths) {
      const refused = failed.some((name) => name === path || name.startsWith(`${path}/`));
      (seen.get(path) as Seen).state = refused ? "failed" : "taken";
    }
  }

  async function round(): Promise<void> {
    // A file that was refused may be read once its profile or its line is there.
    const [{ n }] = await store.rows<{ n: number }>(
      "SELECT (SELECT count(*) FROM reference_records) + (SELECT count(*) FROM profile_records) AS n",
    );
    for (const file of n === knowledge ? [] : seen.values()) if (file.state === "failed") file.state = "waiting";
    knowledge = n;
    const whole = await look();
    if (whole.length === 0) return;
    const stored = await store.rows<OriginalRecord & { stored_at: string }>(
      "FROM originals WHERE name IN (SELECT unnest($whole))",
      { whole },
    );
    // After a restart, what was stored before need not even be read.
    for (const { name, bytes, stored_at } of stored) {
      const file = seen.get(name) as Seen;
      const changedMs = (await stat(name).catch(() => undefined))?.ctimeMs ?? Number.POSITIVE_INFINITY;
      if (bytes === file.size && changedMs < Date.parse(stored_at) - quietMs) file.state = "taken";
    }
    const fresh: string[] = [];
    for (const path of whole.filter((it) => seen.get(it)?.state === "waiting")) {
      const beginnings = await beginningsOf(path, (seen.get(path) as Seen).size, stored);
      if (beginnings.length > 0) await take([path], beginnings);
      else fresh.push(path);
    }
    await take(fresh);
  }

  async function watch(): Promise<void> {
    while (!signal.aborted) {
      const begunMs = performance.now();
      const problem = await round().then(() => undefined, sentenceOf);
      if (problem && problem.en !== status.problem?.en) log.error("watch_failed", { folder, problem: problem.en });
      status.problem = problem;
      status.waiting = [...seen.values()].filter(({ state }) => state === "waiting").length;
      // A large folder is looked at less often, so that looking takes a small share of the time.
      const restMs = Math.max(quietMs / 5, Math.min(6 * quietMs, 4 * (performance.now() - begunMs)));
      await sleep(restMs, undefined, { signal }).catch(() => {});
    }
  }

  const watching = watch().catch((error) => log.error("watch_failed", { folder, problem: messageOf(error) }));
  return {
    status: (): WatchStatus => ({ ...status }),
    async stop(): Promise<void> {
      stopping.abort();
      await watching;
    },
  };
}
