import type { Writable } from "node:stream";
import { InputError, sentenceOf } from "../model/errors.ts";
import { type Language, phrase } from "../model/phrase.ts";
import { explainShortage } from "../store/core/shortage.ts";
import type { Context } from "./command.ts";
import { printable } from "./text.ts";

export const EXIT_UNUSABLE = 2;
export const EXIT_INTERRUPTED = 130;
const EXIT_BUG = 70;

const UNEXPECTED = phrase(
  "an unexpected fault. Please report it with this text.",
  "un fallo inesperado. Comuníquelo con este texto.",
);

/** Thrown out of a command whose store is owned by another process, which runs the command instead. */
export class HandOver extends Error {
  constructor(readonly run: (argv: string[], context: Context) => Promise<number>) {
    super("The store's owner runs this command");
  }
}

/** Tells the user what went wrong, and gives the exit code. */
export function reportFailure(thrown: unknown, err: Writable, language: Language = "en"): number {
  const error = explainShortage(thrown);
  const fromTheSystem = error instanceof Error && "syscall" in error;
  if (error instanceof InputError || fromTheSystem) {
    err.write(`baliza: ${sentenceOf(error)[language].split("\n").map(printable).join("\n")}\n`);
    return EXIT_UNUSABLE;
  }
  err.write(`baliza: ${UNEXPECTED[language]}\n${(error as Error)?.stack ?? error}\n`);
  return EXIT_BUG;
}
