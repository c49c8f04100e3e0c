import { readdirSync, rmSync } from "node:fs";
import type { Sql } from "../core/duckdb.ts";
import { samplePath, samplesFolder } from "../core/files.ts";
import { LOST_ENTRIES } from "../core/last-commit.ts";

/** Files with this prefix are written only by the process that has the store open. */
export const OWN_PREFIX = "own-";

/**
 * Removes what a crash left behind, when the store is opened. An unknown file of a stream worker
 * stays, since the message that announces it may still be on its way.
 */
export async function sweepSampleFiles(sql: Sql, folder: string): Promise<void> {
  const files = await sql.rows<{ name: string; retired: boolean }>("SELECT name, retired FROM sample_files");
  // With no record at all the database may have been lost, and these files are then the only evidence.
  if (files.length === 0) return;
  const retired = new Map(files.map((file) => [file.name, file.retired]));
  const names = readdirSync(samplesFolder(folder));
  let unknown = names.filter((name) => name.startsWith(OWN_PREFIX) && !retired.has(name));
  // Nor are files removed whose records may be among those that a damaged journal lost.
  if (unknown.length > 0 && (await sql.rows(`FROM custody_log WHERE kind = '${LOST_ENTRIES}'`)).length > 0)
    unknown = [];
  for (const name of [...unknown, ...names.filter((it) => retired.get(it))])
    rmSync(samplePath(folder, name), { force: true });
  if (files.some((file) => file.retired)) await sql.run("DELETE FROM sample_files WHERE retired");
}
