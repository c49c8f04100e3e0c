import { readLibrary, saveLibrary } from "../analytics/reference/catalogue.ts";
import { type GivenReference, type ReferenceFiles, readReferenceFiles } from "../analytics/reference/files.ts";
import type { Store } from "../analytics/store/store.ts";
import { systemUser } from "./command.ts";

/** Reads a command's reference files, and keeps them in the store for later runs too. */
export async function loadReference(
  store: Store,
  files: ReferenceFiles,
): Promise<GivenReference & { changed: boolean }> {
  const given = await readReferenceFiles(files, await readLibrary(store));
  return { ...given, changed: await saveLibrary(store, systemUser(), given.library) };
}
