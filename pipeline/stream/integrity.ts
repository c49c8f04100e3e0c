import { join } from "node:path";
import { pathsUnder } from "../../store/core/files.ts";
import { locked } from "./ledgers.ts";
import { isSealed, seal, textOf, unseal } from "./sealed.ts";
import { SharedFolder } from "./shared-folder.ts";

/** Gives a file of the first release its kind and its checksum. */
function sealInPlace(folder: string, path: string): Promise<void> {
  return locked(path, async () => {
    const content = unseal(textOf(path) ?? "");
    if (content) await new SharedFolder(folder).write(path, seal(content));
  });
}

/**
 * The stream's files that are damaged, relative to the store. None is evidence: each counts as absent until the
 * owner or a worker next writes it. Results on their way to the owner have gzip's own checksum.
 */
export async function checkStreamFiles(folder: string): Promise<string[]> {
  const paths = (await pathsUnder(join(folder, "stream"))).map((name) => `stream/${name}`).sort();
  const damaged: string[] = [];
  for (const path of paths.filter((it) => /^stream\/(id|expired-before|(ledgers\/.*|\w+)\.json)$/.test(it))) {
    const text = textOf(join(folder, path));
    if (text === undefined) continue;
    if (!unseal(text)) damaged.push(path);
    else if (!isSealed(text)) await sealInPlace(folder, join(folder, path));
  }
  return damaged;
}
