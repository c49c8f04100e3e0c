import { plainRunCsv } from "../fixtures/plain-run.ts";
import { assembleRuns } from "../ingest/assemble/assemble.ts";
import { readRecording } from "../ingest/read.ts";
import type { Figure } from "./figure.ts";

const ROWS = 10_000;

export default async function assembleBench(scale: number): Promise<Figure[]> {
  const files = Math.ceil(400 * scale);
  const bytes = Buffer.from(plainRunCsv({ rows: ROWS }));
  const options = { lineOf: () => undefined };
  let [readMs, assembleMs] = [0, 0];
  for (let k = 0; k < files; k++) {
    const started = performance.now();
    const recording = await readRecording(bytes, "run.csv", options);
    const read = performance.now();
    assembleRuns([recording], options);
    readMs += read - started;
    assembleMs += performance.now() - read;
  }
  return [
    {
      work: `assembling ${files} clean runs of 10,000 rows, with every quality check and their digests`,
      beside: "reading their CSV",
      value: assembleMs / readMs,
      unit: "times its time",
      detail: `${((files * ROWS) / assembleMs / 1000).toFixed(1)} million rows a second`,
    },
  ];
}
