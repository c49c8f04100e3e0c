import type { Writable } from "node:stream";
import { InputError } from "../model/errors.ts";
import type { Context } from "./command.ts";
import { printable } from "./text.ts";

export const EXIT_UNUSABLE = 2;
export const EXIT_INTERRUPTED = 130;
const EXIT_BUG = 70;

/** Thrown out of a command whose store is owned by another process, which runs the command instead. */
export class HandOver extends Error {
  constructor(readonly run: (argv: string[], context: Context) => Promise<number>) {
    super("The store's owner runs this command");
  }
}

/** Tells the user what went wrong, and gives the exit code. */
export function reportFailure(error: unknown, err: Writable): number {
  const fromTheSystem = error instanceof Error && "syscall" in error;
  if (error instanceof InputError || fromTheSystem) {
    err.write(`baliza: ${error.message.split("\n").map(printable).join("\n")}\n`);
    return EXIT_UNUSABLE;
  }
  err.write(`baliza: an unexpected fault. Please report it with this text.\n${(error as Error)?.stack ?? error}\n`);
  return EXIT_BUG;
}
