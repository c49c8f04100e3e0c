import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { sha256 } from "../model/digest.ts";
import { phrase } from "../model/phrase.ts";
import { damaged } from "./core/damage.ts";
import { originalPath, temporaryPath, writeDurably } from "./core/files.ts";

/** Keeps the bytes exactly as they came, under their SHA-256, so that `sha256sum` alone can check them. */
export async function writeOriginal(folder: string, digest: string, bytes: Uint8Array): Promise<void> {
  await writeDurably(originalPath(folder, digest), bytes, temporaryPath(folder));
}

export function hasOriginal(folder: string, digest: string): boolean {
  return existsSync(originalPath(folder, digest));
}

export async function readOriginal(folder: string, digest: string): Promise<Uint8Array> {
  const bytes = await readFile(originalPath(folder, digest)).catch(() => undefined);
  if (!bytes || sha256(bytes) !== digest)
    throw damaged(
      phrase("original {digest} is missing or altered", "el original {digest} falta o se ha alterado", { digest }),
    );
  return bytes;
}
