import type { Figure } from "./figure.ts";
import { REFERENCE, ROWS_PER_FILE, recording } from "./recordings.ts";

// The built code is what users run.
const built = (path: string) => import(`../dist/ingest/${path}.js`);
const { assembleRuns }: typeof import("../ingest/assemble/assemble.ts") = await built("assemble/assemble");
const { readRecording }: typeof import("../ingest/read.ts") = await built("read");

/** The first files are not timed, so that both steps are compiled. */
const WARM_UP = 20;

export default async function assembleBench(scale: number): Promise<Figure[]> {
  const files = Math.ceil(400 * scale);
  const options = { lineOf: () => REFERENCE.line };
  let [readMs, assembleMs] = [0, 0];
  for (let k = 0; k < WARM_UP + files; k++) {
    const bytes = Buffer.from(recording(k));
    const started = performance.now();
    const recorded = await readRecording(bytes, "run.csv", options);
    const read = performance.now();
    assembleRuns([recorded], options);
    if (k < WARM_UP) continue;
    readMs += read - started;
    assembleMs += performance.now() - read;
  }
  return [
    {
      work: `assembling ${files} simulated runs of 10,000 rows, with their reconciled motion and their digests`,
      beside: "reading their CSV",
      value: assembleMs / readMs,
      unit: "times its time",
      detail: `${((files * ROWS_PER_FILE) / assembleMs / 1000).toFixed(1)} million rows a second`,
    },
  ];
}
