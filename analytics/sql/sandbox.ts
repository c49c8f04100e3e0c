/** The process in which one query runs: an empty database that can open nothing but the files of its views. */

import { once } from "node:events";
import { InputError, messageOf } from "../../model/errors.ts";
import { asSentence, phrase } from "../../model/phrase.ts";
import { literalPath, openDuckDb, sqlOn, sqlText } from "../../store/core/duckdb.ts";
import { explainShortage, OutOfMemoryError } from "../../store/core/shortage.ts";
import { checkStatement } from "./guard.ts";
import type { FromSandbox, Job, ResultSummary, ToSandbox } from "./protocol.ts";
import { writeResult } from "./result-file.ts";
import type { Snapshot } from "./snapshot.ts";

const WATCH_EVERY_MS = 20;
/** Node, DuckDB's code and the rows being written. */
const OVERHEAD_MB = 256;

const tell = (message: FromSandbox): unknown => process.send?.(message);
const next = async <T extends ToSandbox>(): Promise<T> => (await once(process, "message"))[0];

async function answer(job: Job): Promise<ResultSummary> {
  // DuckDB does not count every allocation, such as one huge string, against its own limit.
  setInterval(() => {
    if (process.memoryUsage.rss() > (job.limits.memoryMb + OVERHEAD_MB) * 2 ** 20) tell({ outOfMemory: true });
  }, WATCH_EVERY_MS);
  const database = await openDuckDb(":memory:", { memory_limit: `${job.limits.memoryMb}MiB`, temp_directory: "" });
  const connection = await database.connect();
  const sql = sqlOn(connection);
  tell({ needs: await checkStatement(sql, job.sql) });
  const { views, files } = await next<Snapshot>();
  const paths = [job.file, ...files].flatMap((file) => [file, literalPath(file)]);
  await sql.run(`SET TimeZone = 'UTC'; SET allowed_paths = [${paths.map(sqlText).join(", ")}];
    SET enable_external_access = false; SET lock_configuration = true`);
  for (const view of views) await sql.run(view);
  return writeResult(connection, job);
}

function failureOf(error: unknown): FromSandbox {
  if (error instanceof OutOfMemoryError || messageOf(error).includes("Out of Memory Error"))
    return { outOfMemory: true };
  const known = explainShortage(error);
  if (known instanceof InputError) return { failed: known.parts.problem, remedy: known.parts.remedy };
  const cause = messageOf(error).split("\n\nLINE")[0].trim().slice(0, 2000);
  return {
    failed: phrase("{cause}", "La base de datos rechazó la consulta: {cause}", { cause }),
    remedy: asSentence(""),
  };
}

// An ordinary exit would wait for the query.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
try {
  tell({ done: await answer(await next<Job>()) });
} catch (error) {
  tell(failureOf(error));
}
