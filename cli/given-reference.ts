import type { Store } from "../store/core/store.ts";
import { readLibrary, saveLibrary } from "../store/reference/catalogue.ts";
import { type GivenReference, type ReferenceFiles, readReferenceFiles } from "../store/reference/files.ts";
import { systemUser } from "./command.ts";

/** Reads a command's reference files, and keeps them in the store for later runs too. */
export async function loadReference(
  store: Store,
  files: ReferenceFiles,
): Promise<GivenReference & { changed: boolean }> {
  const given = await readReferenceFiles(files, await readLibrary(store));
  return { ...given, changed: await saveLibrary(store, systemUser(), given.library) };
}
