import { open } from "node:fs/promises";
import { gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../model/errors.ts";
import { phrase, type Sentence } from "../model/phrase.ts";
import { MAX_FILE_BYTES, MAX_UNPACKED_BYTES, THE_FILE, THE_UNPACKED_FILE, tooLarge } from "./limits.ts";

export { MAX_FILE_BYTES };

type Cause = [problem: Sentence, remedy: Sentence];

const MISSING: Cause = [
  phrase("there is no such file", "no existe ese fichero"),
  phrase("Check the path.", "Compruebe la ruta."),
];
const CAUSES: Record<string, Cause> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  EISDIR: [phrase("this is a folder", "es una carpeta"), phrase("Name a file in it.", "Indique uno de sus ficheros.")],
  EACCES: [
    phrase("you may not read this file", "no tiene permiso para leer este fichero"),
    phrase("Check its permissions.", "Compruebe sus permisos."),
  ],
};

/** All of a stream, such as standard input, whose size is known only at its end. */
export async function readInputStream(stream: AsyncIterable<Uint8Array>, file: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw tooLarge(phrase("the input", "la entrada"), MAX_FILE_BYTES, { file });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readInputFile(file: string): Promise<Uint8Array> {
  try {
    const handle = await open(file);
    try {
      const stats = await handle.stat();
      if (stats.size > MAX_FILE_BYTES) throw tooLarge(THE_FILE, MAX_FILE_BYTES, { file });
      if (stats.isFile()) return await handle.readFile();
      return await readInputStream(handle.createReadStream({ autoClose: false }), file);
    } finally {
      await handle.close();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
    const [problem, remedy] = cause ?? [
      phrase("it cannot be read ({cause})", "no se puede leer", { cause: messageOf(error) }),
      phrase("Check the file and its disk.", "Compruebe el fichero y su disco."),
    ];
    throw new InputError(problem, remedy, { file });
  }
}

/** The same memory as a Buffer, so that the byte loops meet one kind of array. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The content of a gzip file; any other file as it is. */
export function unpack(bytes: Uint8Array, file: string, limitBytes = MAX_UNPACKED_BYTES): Buffer {
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge(THE_FILE, MAX_FILE_BYTES, { file });
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return asBuffer(bytes);
  try {
    return gunzipSync(bytes, { maxOutputLength: limitBytes, chunkSize: 2 ** 18 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(THE_UNPACKED_FILE, limitBytes, { file });
    const problem = phrase("the gzip file is damaged ({cause})", "el fichero gzip está dañado", {
      cause: messageOf(error),
    });
    throw new InputError(problem, phrase("Copy or pack it again.", "Cópielo o comprímalo de nuevo."), { file });
  }
}
