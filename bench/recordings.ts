/** Simulated recordings as text and on disk, for all the benchmarks. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { clock } from "../fixtures/recorder.ts";
import { assembleRuns } from "../ingest/assemble/assemble.ts";
import { readRecording } from "../ingest/read.ts";
import type { Run } from "../model/run.ts";
import { journeyRows } from "./data/journey.ts";
import { referenceWith } from "./data/line.ts";

export const ROWS_PER_FILE = 10_000;
/** What the recordings run under: 25 line limits and 25 LTVs, under nec-1997. */
export const REFERENCE = referenceWith(50);
const HEADWAY_MS = 4 * 3_600_000;
const HEADER =
  "time,vehicle,train,line,pk,speed,regime,track,asfa,cab_limit,brake,brake_pipe,main_reservoir,breaker,doors,event";

/** A run as CSV. They run one after another, so that no two trains meet. */
export function recording(index: number, rows = ROWS_PER_FILE): string {
  const timeText = clock();
  const identity = `100-${index % 24},${2100 + (index % 40)},${REFERENCE.line.id}`;
  const lines = journeyRows(index, rows, Date.parse("2024-01-01T00:00:00Z") + index * HEADWAY_MS).map((row) => {
    const head = `${timeText(row.ms)},${identity},${row.pk}`;
    if (row.event) return `${head},,,,,,,,,,,${row.event}`;
    const brakes = `${row.brake},${row.brake_pipe},${row.main_reservoir}`;
    return `${head},${row.speed ?? ""},${row.regime},${row.track},on,${row.cab_limit ?? ""},${brakes},${row.breaker},${row.doors},`;
  });
  return `${HEADER}\n${lines.join("\n")}\n`;
}

/** The first recordings, read and assembled. */
export async function assembledRuns(count: number): Promise<Run[]> {
  const options = { lineOf: () => REFERENCE.line };
  const runs: Run[] = [];
  for (let index = 0; index < count; index++) {
    const read = await readRecording(Buffer.from(recording(index)), `${index}.csv`, options);
    runs.push(...assembleRuns([read], options).runs);
  }
  return runs;
}

export function writeRecordings(folder: string, files: number): string {
  mkdirSync(folder, { recursive: true });
  for (let index = 0; index < files; index++) writeFileSync(join(folder, `${index}.csv`), recording(index));
  // So that the first ingest does not wait for these to reach the disk.
  if (process.platform !== "win32") execFileSync("sync");
  return folder;
}

/** Writes the line, the train and the LTVs into a folder, and gives the flags that name them. */
export function referenceFlags(folder: string): string[] {
  const { line, train, ltvs } = REFERENCE;
  const files = {
    line: ["line.json", JSON.stringify(line)],
    train: ["train.json", JSON.stringify(train)],
    ltv: ["ltv.csv", [Object.keys(ltvs[0]), ...ltvs.map(Object.values)].join("\n")],
  };
  return Object.entries(files).flatMap(([flag, [name, text]]) => {
    writeFileSync(join(folder, name), text);
    return [`--${flag}`, join(folder, name)];
  });
}
