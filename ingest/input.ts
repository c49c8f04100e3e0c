import { open } from "node:fs/promises";
import { gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../model/errors.ts";
import { MAX_FILE_BYTES, MAX_UNPACKED_BYTES, tooLarge } from "./limits.ts";

export { MAX_FILE_BYTES };

const CAUSES: Record<string, [problem: string, remedy: string]> = {
  ENOENT: ["there is no such file", "Check the path."],
  ENOTDIR: ["there is no such file", "Check the path."],
  EISDIR: ["this is a folder", "Name a file in it."],
  EACCES: ["you may not read this file", "Check its permissions."],
};

/** All of a stream, such as standard input, whose size is known only at its end. */
export async function readInputStream(stream: AsyncIterable<Uint8Array>, file: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw tooLarge("the input", MAX_FILE_BYTES, { file });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readInputFile(file: string): Promise<Uint8Array> {
  try {
    const handle = await open(file);
    try {
      const stats = await handle.stat();
      if (stats.size > MAX_FILE_BYTES) throw tooLarge("the file", MAX_FILE_BYTES, { file });
      if (stats.isFile()) return await handle.readFile();
      return await readInputStream(handle.createReadStream({ autoClose: false }), file);
    } finally {
      await handle.close();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
    const [problem, remedy] = cause ?? [`it cannot be read (${messageOf(error)})`, "Check the file and its disk."];
    throw new InputError(problem, remedy, { file });
  }
}

/** The same memory as a Buffer, so that the byte loops meet one kind of array. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The content of a gzip file; any other file as it is. */
export function unpack(bytes: Uint8Array, file: string, limitBytes = MAX_UNPACKED_BYTES): Buffer {
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge("the file", MAX_FILE_BYTES, { file });
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return asBuffer(bytes);
  try {
    return gunzipSync(bytes, { maxOutputLength: limitBytes, chunkSize: 2 ** 18 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge("unpacked, the file", limitBytes, { file });
    throw new InputError(`the gzip file is damaged (${messageOf(error)})`, "Copy or pack it again.", { file });
  }
}
