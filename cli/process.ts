/** Runs the command line of this process. */
import { readInputStream } from "../ingest/input.ts";
import type { Store } from "../store/core/store.ts";
import type { Context } from "./command.ts";
import { HandOver, reportFailure } from "./failure.ts";
import { runProgram } from "./program.ts";

const argv = process.argv.slice(2);
const closers: (() => Promise<void>)[] = [];
let input: Promise<Uint8Array> | undefined;
let stopping: AbortController | undefined;
let opened: Promise<Store> | undefined;

function watchSignals(): AbortController {
  const controller = new AbortController();
  // Once only, so that a second Ctrl-C ends the process at once.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => controller.abort());
  return controller;
}

const context: Context = {
  out: process.stdout,
  err: process.stderr,
  interactive: Boolean(process.stderr.isTTY),
  cwd: process.cwd(),
  readInput() {
    input ??= readInputStream(process.stdin, "standard input");
    return input;
  },
  get signal() {
    stopping ??= watchSignals();
    return stopping.signal;
  },
  store(folder, options = {}) {
    opened ??= import("./owner/acquire.ts").then(async ({ acquireStore }) => {
      const { store, close } = await acquireStore(folder, options, context.err);
      closers.push(close);
      return store;
    });
    return opened;
  },
};

// Node would exit with 1, which here means "a violation".
process.on("uncaughtException", (error) => process.exit(reportFailure(error, process.stderr)));
// A reader such as `head` may leave early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

export async function main(): Promise<void> {
  try {
    process.exitCode = await runProgram(argv, context);
  } catch (error) {
    if (!(error instanceof HandOver)) throw error;
    process.exitCode = await error.run(argv, context);
  } finally {
    for (const close of closers) await close();
  }
}
