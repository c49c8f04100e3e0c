/**
 * In a command that lasts seconds, V8 spends a third of the time compiling and collecting as if it would run for days:
 * each thread optimises hundreds of functions to the full, and starts with a heap that it outgrows at once.
 */
import { setFlagsFromString } from "node:v8";

const HEAP = ["--min-semi-space-size=16", "--initial-old-space-size=96"];
/** For Node 20. Later versions have a quick compiler of their own, and lack some of these. */
const COMPILER = [
  "--max-inlined-bytecode-size-cumulative=200",
  "--no-turbo-escape",
  "--no-turbo-loop-peeling",
  "--interrupt-budget=300000",
];

let brief = false;

/** The settings hold for the whole process, so a server or another program that uses Baliza is left as it is. */
export function declareBriefProcess(): void {
  brief = true;
}

/** Not before threads are needed, since Node then stops trusting the compiled code that it ships with. */
export function tuneForThreads(): void {
  if (!brief) return;
  brief = false;
  for (const flag of [...HEAP, ...(process.versions.v8.startsWith("11.") ? COMPILER : [])]) setFlagsFromString(flag);
}
