import { InputError } from "../model/errors.ts";
import { phrase } from "../model/phrase.ts";
import { listFiles } from "../pipeline/ingest/inputs.ts";
import type { Input } from "../pipeline/judging/check.ts";
import { type Context, pathIn } from "./command.ts";
import { SETTINGS_FILE } from "./settings.ts";

/** The recordings that a command's arguments name: files, folders, and `-` for standard input. */
export async function inputsOf(context: Context, args: string[], except: string[] = []): Promise<Input[]> {
  const paths = listFiles(
    args.map((path) => pathIn(context, path)),
    [...except, pathIn(context, SETTINGS_FILE)],
  );
  if (paths.length === 0)
    throw new InputError(
      phrase("there is no recording here", "aquí no hay ningún registro"),
      phrase("Check the path.", "Compruebe la ruta."),
      { file: args.join(", ") },
    );
  return Promise.all(
    paths.map(async (path) =>
      path === "-" ? { name: "standard input", bytes: await context.readInput() } : { name: path, path },
    ),
  );
}
