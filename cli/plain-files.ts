import { readInputFile } from "../ingest/input.ts";
import { type Context, pathIn } from "./command.ts";

export { writeNewFile } from "../store/core/output-file.ts";

/** A file, or standard input for "-", with the name to use in messages. */
export async function readArgument(context: Context, path: string): Promise<[bytes: Uint8Array, name: string]> {
  return path === "-"
    ? [await context.readInput(), "standard input"]
    : [await readInputFile(pathIn(context, path)), path];
}
