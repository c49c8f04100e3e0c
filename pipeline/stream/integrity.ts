import { readdir } from "node:fs/promises";
import { join, sep } from "node:path";
import { textOf, unseal } from "./sealed.ts";

/**
 * The stream's files that are damaged, relative to the store. None is evidence: each counts as absent until the
 * owner or a worker next writes it. Results on their way to the owner have gzip's own checksum.
 */
export async function checkStreamFiles(folder: string): Promise<string[]> {
  const names = await readdir(join(folder, "stream"), { recursive: true }).catch(() => []);
  const paths = names.map((name) => `stream/${name.replaceAll(sep, "/")}`).sort();
  return paths.filter((path) => {
    const text = /^stream\/(id|expired-before|(ledgers\/.*|\w+)\.json)$/.test(path)
      ? textOf(join(folder, path))
      : undefined;
    return text !== undefined && !unseal(text);
  });
}
