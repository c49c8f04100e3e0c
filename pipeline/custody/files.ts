/** The evidence that lies beside the database: originals, samples and issued reports. */
import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { digestSamples } from "../../model/digest.ts";
import { groupBy } from "../../model/group.ts";
import { literalPath, type Sql, sqlText } from "../../store/core/duckdb.ts";
import { originalPath, samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { issuedPath, listIssued } from "../../store/issued.ts";
import type { StoredRunRecord } from "../../store/runs.ts";
import { readSampleFile } from "../../store/samples/read.ts";
import type { Fault, Report } from "./problem.ts";
import { pagesOf } from "./tables.ts";

export async function hashFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const part of createReadStream(path)) hash.update(part);
  return hash.digest("hex");
}

async function faultOfFile(path: string, digest: string): Promise<Fault | undefined> {
  const found = await hashFile(path).catch(() => undefined);
  if (found === undefined) return existsSync(path) ? "unreadable" : "removed";
  return found === digest ? undefined : "altered";
}

type Held = Pick<StoredRunRecord, "id" | "digest" | "samples" | "sample_file">;

async function faultsOfSamples(store: Store, file: string, runs: Held[]): Promise<[string, Fault][]> {
  const path = samplePath(store.folder, file);
  const ids = runs.map(({ id }) => id);
  try {
    const samples = await readSampleFile(store.database, store.folder, file, ids);
    // A row slipped in elsewhere in the file, or renumbered, is in no digest and would still show in queries.
    const numbered = await store.rows<{ run_id: string; rows: number }>(
      `SELECT run_id, count(*) AS rows FROM read_parquet(${sqlText(literalPath(path))}, file_row_number = true)
       GROUP BY run_id HAVING min(seq) = 0 AND count(seq) = count(*) AND count(DISTINCT file_row_number - seq) = 1`,
    );
    const counts = new Map(numbered.map(({ run_id, rows }) => [run_id, rows]));
    return runs.flatMap(({ id, digest }): [string, Fault][] => {
      const found = samples.get(id);
      if (!found) return [[id, "removed"]];
      return digestSamples(found) === digest && counts.get(id) === found.length ? [] : [[id, "altered"]];
    });
  } catch {
    return ids.map((id) => [id, existsSync(path) ? "unreadable" : "removed"]);
  }
}

async function faultsOfRuns(store: Store, runs: Held[]): Promise<[string, Fault][]> {
  const faults: [string, Fault][] = [];
  for (const [file, held] of groupBy(runs, (run) => run.sample_file)) {
    faults.push(...(await faultsOfSamples(store, file, held)));
  }
  return faults;
}

export async function checkFiles(store: Store, sql: Sql, report: Report, signal?: AbortSignal): Promise<void> {
  for await (const originals of pagesOf<{ sha256: string }>(sql, "originals")) {
    for (const { sha256 } of originals) {
      signal?.throwIfAborted();
      const fault = await faultOfFile(originalPath(store.folder, sha256), sha256);
      if (fault) report("original", sha256, fault);
    }
  }
  for (const { id, files } of await listIssued(sql)) {
    for (const { name, sha256 } of files) {
      const fault = await faultOfFile(issuedPath(store.folder, sha256), sha256);
      if (fault) report("report", `${id}/${name}`, fault);
    }
  }
  const HELD = "SELECT id, digest, samples, sample_file FROM run_records";
  for (const { file } of await sql.rows<{ file: string }>("SELECT DISTINCT sample_file AS file FROM run_records")) {
    signal?.throwIfAborted();
    const faults = await faultsOfRuns(store, await sql.rows<Held>(`${HELD} WHERE sample_file = $file`, { file }));
    if (faults.length === 0) continue;
    // The file may have been merged into another since the check began.
    const ids = faults.map(([id]) => id);
    const lasting = await store.exclusively(async () =>
      faultsOfRuns(store, await store.rows<Held>(`${HELD} WHERE id IN (SELECT unnest($ids))`, { ids })),
    );
    for (const [id, fault] of lasting) report("samples", id, fault);
  }
}
