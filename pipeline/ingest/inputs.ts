import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { DATABASE_FILE } from "../../store/core/files.ts";

/** Hidden files, Excel's lock files and Windows' own are never recordings. */
const NOT_A_RECORDING = /^(\.|~\$|thumbs\.db$|desktop\.ini$)/i;

/**
 * The files that paths name, with those under each folder in name order. A store inside a folder
 * is passed over, and so are the files in `except`, such as the line file lying beside the runs.
 */
export function listFiles(paths: string[], except: string[] = []): string[] {
  const seen = new Set(except.filter(existsSync).map((path) => realpathSync(path)));
  const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  function walk(path: string): string[] {
    // A missing file is kept, so that reading it reports it.
    if (!existsSync(path)) return [path];
    const real = realpathSync(path);
    if (seen.has(real)) return [];
    seen.add(real);
    if (!isFolder(path)) return [path];
    if (existsSync(join(path, DATABASE_FILE))) return [];
    return readdirSync(path)
      .filter((name) => !NOT_A_RECORDING.test(name))
      .sort()
      .flatMap((name) => walk(join(path, name)));
  }
  return paths.flatMap((path) => (path === "-" ? path : walk(path)));
}

/** Likewise for one folder, without holding a server up. What cannot be listed is passed over, and links are not followed into folders. */
export async function* filesUnder(folder: string): AsyncGenerator<string> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  if (entries.some(({ name }) => name === DATABASE_FILE)) return;
  for (const entry of entries.filter(({ name }) => !NOT_A_RECORDING.test(name))) {
    if (entry.isDirectory()) yield* filesUnder(join(folder, entry.name));
    else yield join(folder, entry.name);
  }
}
