import { readdirSync, rmSync } from "node:fs";
import type { Sql } from "../core/duckdb.ts";
import { samplePath, samplesFolder } from "../core/files.ts";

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
  for (const name of readdirSync(samplesFolder(folder))) {
    if (retired.get(name) ?? name.startsWith(OWN_PREFIX)) rmSync(samplePath(folder, name), { force: true });
  }
  if (files.some((file) => file.retired)) await sql.run("DELETE FROM sample_files WHERE retired");
}
