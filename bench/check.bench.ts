import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Figure } from "./figure.ts";
import { inScratch } from "./processes.ts";
import { referenceFlags, writeRecordings } from "./recordings.ts";

const RUNS = 31;

/** With no hook for memory, which would slow the start of both and flatter the ratio. */
function millisecondsOf(...args: string[]): number {
  const begun = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (![0, 1, 3].includes(status ?? -1)) throw new Error(stderr);
  return performance.now() - begun;
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

export default (): Promise<Figure[]> =>
  inScratch((folder) => {
    const [runs, flags] = [writeRecordings(join(folder, "runs"), RUNS), referenceFlags(folder)];
    const rounds = Array.from({ length: RUNS }, (_, k) => [
      millisecondsOf("dist/cli/main.cjs", "check", join(runs, `${k}.csv`), ...flags),
      millisecondsOf("-e", ""),
    ]);
    const [check, idle] = [0, 1].map((work) => median(rounds.map((round) => round[work])));
    return [
      {
        work: "`check` of 10,000 rows, whole process",
        beside: "Node starting and doing nothing",
        value: check / idle,
        unit: "times its time",
        must: ["at most", 4],
        aim: 2.5,
        detail: `${check.toFixed(0)} ms against ${idle.toFixed(0)} ms`,
      },
    ];
  });
