import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { sha256 } from "../model/digest.ts";
import { phrase } from "../model/phrase.ts";
import { damaged } from "./core/damage.ts";
import { originalPath, temporaryPath, writeDurably } from "./core/files.ts";
import { unpack } from "./packing/packed-file.ts";

/** Keeps the bytes exactly as they came, under their SHA-256. They are packed later, under the same name. */
export async function writeOriginal(folder: string, digest: string, bytes: Uint8Array): Promise<void> {
  // One that is there stays as it is, unless it is damaged.
  if (hasOriginal(folder, digest) && (await readOriginal(folder, digest).catch(() => false))) return;
  await writeDurably(originalPath(folder, digest), bytes, temporaryPath(folder));
}

export function hasOriginal(folder: string, digest: string): boolean {
  return existsSync(originalPath(folder, digest));
}

/** What a file of `originals/` holds, packed or not. Undefined unless that has the given SHA-256. */
export async function originalIn(file: Buffer, digest: string): Promise<Buffer | undefined> {
  const unpacked = await unpack(file).catch(() => undefined);
  return [unpacked, file].find((bytes) => bytes && sha256(bytes) === digest);
}

export async function readOriginal(folder: string, digest: string): Promise<Uint8Array> {
  const file = await readFile(originalPath(folder, digest)).catch(() => undefined);
  const bytes = file && (await originalIn(file, digest));
  if (bytes) return bytes;
  throw damaged(
    phrase("original {digest} is missing or altered", "el original {digest} falta o se ha alterado", { digest }),
  );
}
