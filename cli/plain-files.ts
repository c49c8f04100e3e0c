import { writeFile } from "node:fs/promises";
import { readInputFile } from "../ingest/input.ts";
import { InputError, messageOf } from "../model/errors.ts";
import { type Context, pathIn } from "./command.ts";

/** A file, or standard input for "-", with the name to use in messages. */
export async function readArgument(context: Context, path: string): Promise<[bytes: Uint8Array, name: string]> {
  return path === "-"
    ? [await context.readInput(), "standard input"]
    : [await readInputFile(pathIn(context, path)), path];
}

/** For files that people go on to edit, which a second run must not replace. */
export async function writeNewFile(file: string, content: string): Promise<void> {
  try {
    await writeFile(file, content, { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") {
      throw new InputError("this file exists already", "Remove it, or give another name.", { file });
    }
    throw new InputError(`it cannot be written (${messageOf(error)})`, "Check its folder.", { file });
  }
}
