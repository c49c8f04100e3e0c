/** Users' SQL. Each query has a process of its own, which is killed when it passes a limit. */

import { type ChildProcess, fork } from "node:child_process";
import { on, once } from "node:events";
import { existsSync } from "node:fs";
import { mkdir, readFile, rm } from "node:fs/promises";
import { extname, join } from "node:path";
import { InputError } from "../../model/errors.ts";
import { asSentence, phrase, type Sentence } from "../../model/phrase.ts";
import type { Row } from "../../store/core/duckdb.ts";
import { temporaryPath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import type { Format, FromSandbox, Job, QueryLimits, ResultSummary } from "./protocol.ts";
import { takeSnapshot } from "./snapshot.ts";

export const CONSOLE_LIMITS: QueryLimits = { seconds: 30, memoryMb: 512, rows: 10_000, resultMb: 32 };
const MOST_SQL_LENGTH = 100_000;
const MOST_AT_ONCE = 3;
const NARROW_IT = phrase("Narrow it.", "Acótela.");

export interface QueryOptions {
  /** Given for whoever may not see drivers. Free text that may name one is then NULL. */
  pseudonym?: (driver: string) => string;
  limits?: Partial<QueryLimits>;
  signal?: AbortSignal;
}

export interface QueryResult extends ResultSummary {
  rows: Row[];
}

let running = 0;
const waiting: (() => void)[] = [];

async function inTurn<T>(work: () => Promise<T>): Promise<T> {
  while (running >= MOST_AT_ONCE) await new Promise<void>((resolve) => waiting.push(resolve));
  running++;
  try {
    return await work();
  } finally {
    running--;
    waiting.shift()?.();
  }
}

function startSandbox(): ChildProcess {
  const extension = extname(import.meta.url);
  return fork(new URL(`sandbox${extension}`, import.meta.url), {
    execArgv: extension === ".ts" ? ["--import", "tsx"] : [],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
}

/** The files of a snapshot were merged into others while the query ran. */
class FilesMoved extends InputError {}

async function runJob(store: Store, job: Job, folder: string, options: QueryOptions): Promise<ResultSummary> {
  const { seconds, memoryMb } = job.limits;
  const sandbox = startSandbox();
  const exited = once(sandbox, "exit");
  const ending = new AbortController();
  const { signal } = ending;
  const end = (problem: Sentence, remedy: Sentence) => (): void => ending.abort(new InputError(problem, remedy));
  const timer = setTimeout(
    end(
      phrase(
        "The query passed its time limit of {seconds} s",
        "La consulta superó su límite de tiempo de {seconds} s",
        { seconds },
      ),
      NARROW_IT,
    ),
    seconds * 1000,
  );
  const stop = end(phrase("The query was stopped", "Se detuvo la consulta"), asSentence(""));
  const died = end(
    phrase("The query's process ended before it answered", "El proceso de la consulta terminó antes de responder"),
    phrase("Simplify the query.", "Simplifique la consulta."),
  );
  exited.then(died, died);
  options.signal?.addEventListener("abort", stop);
  if (options.signal?.aborted) stop();
  let files: string[] = [];
  try {
    sandbox.send(job, () => {});
    for await (const [message] of on(sandbox, "message", { signal }) as AsyncIterable<[FromSandbox]>) {
      if ("done" in message) return message.done;
      if ("outOfMemory" in message) break;
      if ("failed" in message) {
        if (files.every(existsSync)) throw new InputError(message.failed, message.remedy);
        throw new FilesMoved(
          phrase("A file of samples is missing", "Falta un fichero de muestras"),
          phrase("Try again, or run `baliza verify`.", "Vuelva a intentarlo, o pida que se verifique el almacén."),
        );
      }
      const snapshot = await takeSnapshot(store, {
        views: message.needs,
        folder,
        pseudonym: options.pseudonym,
        signal,
      });
      files = snapshot.files;
      sandbox.send(snapshot, () => {});
    }
    throw new InputError(
      phrase(
        "The query passed its memory limit of {memoryMb} MB",
        "La consulta superó su límite de memoria de {memoryMb} MB",
        { memoryMb },
      ),
      NARROW_IT,
    );
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    clearTimeout(timer);
    options.signal?.removeEventListener("abort", stop);
    sandbox.kill("SIGKILL");
    await exited.catch(() => {});
  }
}

/** Runs one SELECT over the documented views, and lends `use` the file with its result. */
export async function exportQuery<T>(
  store: Store,
  sql: string,
  options: QueryOptions & { format: Format },
  use: (file: string, summary: ResultSummary) => Promise<T>,
): Promise<T> {
  if (sql.length > MOST_SQL_LENGTH || sql.includes("\0")) {
    throw new InputError(
      phrase(
        "A query is text of at most {most} characters",
        "Una consulta es un texto de {most} caracteres como máximo",
        { most: MOST_SQL_LENGTH },
      ),
      phrase("Shorten it.", "Acórtela."),
    );
  }
  const folder = temporaryPath(store.folder);
  const limits = { ...CONSOLE_LIMITS, ...options.limits };
  const job: Job = { sql, format: options.format, file: join(folder, "result"), limits };
  const attempt = (): Promise<ResultSummary> => runJob(store, job, folder, options);
  await mkdir(folder);
  try {
    const summary = await inTurn(() =>
      attempt().catch((error) => (error instanceof FilesMoved ? attempt() : Promise.reject(error))),
    );
    return await use(job.file, summary);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export function runQuery(store: Store, sql: string, options: QueryOptions = {}): Promise<QueryResult> {
  return exportQuery(store, sql, { ...options, format: "json" }, async (file, summary) => ({
    ...summary,
    rows: JSON.parse(await readFile(file, "utf8")),
  }));
}
