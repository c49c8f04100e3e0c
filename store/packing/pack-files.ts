/** Packs originals in their places. It needs no database, so it may go on while any command has the store. */
import { randomUUID } from "node:crypto";
import { fstatSync, renameSync } from "node:fs";
import { mkdir, open, readdir, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { HOUR_MS } from "../../model/time-zone.ts";
import { originalPath } from "../core/files.ts";
import { pack, SNIFFED_BYTES, unpack, worthPacking } from "./packed-file.ts";

/** Not the store's `tmp`, which every opening empties. */
const workFolder = (store: string): string => join(store, "packing");

/** A missing one has nothing to pack. */
export async function isUnpacked(store: string, digest: string): Promise<boolean> {
  const file = await open(originalPath(store, digest)).catch(() => undefined);
  try {
    if (!file) return false;
    return worthPacking((await file.read(Buffer.alloc(SNIFFED_BYTES))).buffer, (await file.stat()).size);
  } finally {
    await file?.close();
  }
}

async function packFile(store: string, digest: string): Promise<void> {
  const [path, temporary] = [originalPath(store, digest), join(workFolder(store), randomUUID())];
  const file = await open(path);
  try {
    const original = await file.readFile();
    const packed = await pack(original);
    if (!(await unpack(packed))?.equals(original)) throw new Error(`Original ${digest} does not come back as it was`);
    await writeFile(temporary, packed, { flush: true });
    // Retention may have removed it meanwhile, and it must not come back.
    if (fstatSync(file.fd).nlink === 0) return;
    // Windows replaces no file that is open.
    if (process.platform === "win32") await file.close();
    renameSync(temporary, path);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}

/** What a killed packing left behind is a copy of an original, which retention would not find. */
export async function sweepPacking(store: string): Promise<void> {
  for (const name of await readdir(workFolder(store)).catch(() => [])) {
    const path = join(workFolder(store), name);
    const stats = await stat(path).catch(() => undefined);
    if (stats && Date.now() - stats.mtimeMs > HOUR_MS) await rm(path, { force: true });
  }
}

export async function packFiles(store: string, digests: string[], signal?: AbortSignal): Promise<void> {
  await mkdir(workFolder(store)).catch((error) => error.code === "EEXIST" || Promise.reject(error));
  for (const digest of digests)
    if (!signal?.aborted && (await isUnpacked(store, digest))) await packFile(store, digest);
}
