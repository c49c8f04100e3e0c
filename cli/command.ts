import { isAbsolute, resolve } from "node:path";
import type { Writable } from "node:stream";
import { type Command, InvalidArgumentError } from "commander";
import type { Store } from "../store/core/store.ts";

/**
 * A command's whole view of the outside. While another process owns the store, the command runs
 * inside that process, so it must use this and never `process` or `console`.
 */
export interface Context {
  /** Results. */
  out: Writable;
  /** Progress and errors. */
  err: Writable;
  /** Whether `err` is a terminal. */
  interactive: boolean;
  cwd: string;
  readInput(): Promise<Uint8Array>;
  /** Aborts on Ctrl-C, SIGTERM, or when the caller goes away. Reading it takes over those signals. */
  readonly signal: AbortSignal;
  /**
   * The store, which is closed when the command ends. Call it before writing any output.
   * A command that runs for long asks to `own` it, and then answers other commands too.
   */
  store(folder: string, options?: { create?: boolean; own?: boolean; memoryMb?: number }): Promise<Store>;
}

export interface CommandDefinition<Options> {
  /** The name and its arguments, as "check <run...>". */
  usage: string;
  summary: string;
  examples: string[];
  /** Adds the options. Wrap each one that names a file or folder in `path`. */
  options?(command: Command, path: (value: string) => string): void;
  /** Gives the exit code. Import heavy modules in here, so that other commands start fast. */
  run(context: Context, options: Options, args: string[]): Promise<number>;
}

export function defineCommand<Options>(definition: CommandDefinition<Options>): CommandDefinition<Options> {
  return definition;
}

/** A path as typed, made to hold in whichever process runs the command. */
export function pathIn(context: Pick<Context, "cwd">, path: string): string {
  return path === "-" || isAbsolute(path) || context.cwd === process.cwd() ? path : resolve(context.cwd, path);
}

export function wholeNumber(least: number, most: number): (value: string) => number {
  return (value) => {
    const number = Number(value);
    if (value.trim() !== "" && Number.isInteger(number) && number >= least && number <= most) return number;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** For an option that may be given several times. */
export function repeated<T>(parse: (value: string) => T): (value: string, earlier?: T[]) => T[] {
  return (value, earlier = []) => [...earlier, parse(value)];
}

/** Who the chain of custody names for what a command writes. */
export function systemUser(): string {
  return process.env.USER ?? process.env.USERNAME ?? "command line";
}

export function calendarDay(value: string): string {
  if (/^\d{4}-\d\d-\d\d$/.test(value) && new Date(value).toJSON()?.startsWith(value)) return value;
  throw new InvalidArgumentError("Give a date, as 2024-03-12.");
}
