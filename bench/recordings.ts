/** Simulated recordings on disk, for the benchmarks of the commands. */
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PLAIN_RUN_REFERENCE, plainRunCsv } from "../fixtures/plain-run.ts";

export const ROWS_PER_FILE = 10_000;
const HEADWAY_MS = 4 * 3_600_000;

/** One run after another, so that no two trains meet. */
export function recording(index: number, rows = ROWS_PER_FILE): string {
  const start = new Date(Date.parse("2024-01-01T00:00:00Z") + index * HEADWAY_MS).toISOString();
  return plainRunCsv({ rows, seed: index, vehicle: `100-${index % 24}`, start });
}

export function writeRecordings(folder: string, files: number): string {
  mkdirSync(folder, { recursive: true });
  for (let index = 0; index < files; index++) writeFileSync(join(folder, `${index}.csv`), recording(index));
  // So that the first ingest does not wait for these to reach the disk.
  if (process.platform !== "win32") execFileSync("sync");
  return folder;
}

export function referenceFlags(folder: string): string[] {
  return (["line", "train"] as const).flatMap((name) => {
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(PLAIN_RUN_REFERENCE[name]));
    return [`--${name}`, join(folder, `${name}.json`)];
  });
}

export const bytesIn = (folder: string): number =>
  readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
