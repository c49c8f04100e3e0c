/** Whole processes, timed as a user would see them. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** On Linux `maxRSS` starts at the peak of the process that started this one, which would hide a smaller peak. */
const REPORT_MEMORY = `import { readFileSync } from "node:fs";
  import { isMainThread } from "node:worker_threads";
  const peakKb = () => process.platform === "linux"
    ? /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]
    : process.resourceUsage().maxRSS;
  if (isMainThread) process.on("exit", () => process.stderr.write("peak " + peakKb() + "\\n"))`;

export interface Cost {
  seconds: number;
  peakMb: number;
  output: string;
}

export function node(...args: string[]): Cost {
  const begun = performance.now();
  const hook = `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", hook, ...args], {
    cwd: ROOT,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - begun) / 1000;
  if (status !== 0) throw new Error(`${args.join(" ")} exited ${status}:\n${stderr}${stdout.slice(0, 2000)}`);
  return { seconds, peakMb: Number(stderr.match(/peak (\d+)/)?.[1]) / 1024, output: stdout };
}

export const baliza = (...args: string[]): Cost => node("dist/cli/main.cjs", ...args);
export const script = (code: string): Cost => node("--input-type=module", "-e", code);

export const median = (costs: Cost[]): Cost => costs.toSorted((a, b) => a.seconds - b.seconds)[costs.length >> 1];

/** Runs the works in turn, several times over, and gives the median of each. */
export function medians(rounds: number, ...works: ((round: number) => Cost)[]): Cost[] {
  const costs = Array.from({ length: rounds }, (_, round) => works.map((work) => work(round)));
  return works.map((_, index) => median(costs.map((row) => row[index])));
}

export async function inScratch<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "baliza-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const against = (ours: Cost, theirs: Cost): string =>
  `${ours.seconds.toFixed(2)} s against ${theirs.seconds.toFixed(2)} s`;
