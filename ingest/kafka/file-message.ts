/** A recorder's file as it is, in one message or cut into several. Kafka's headers say what it is. */
import { sha256 } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { asBuffer } from "../input.ts";
import { headersOf, type Message } from "./client.ts";
import type { Outgoing } from "./publisher.ts";
import { MAX_MESSAGE_BYTES } from "./topics.ts";

export interface FilePart {
  /** Absent where the message has no headers, and was only found not to be JSON or Arrow. */
  name?: string;
  vehicle?: string;
  /** The name of a saved profile. */
  profile?: string;
  /** Of the whole file. */
  sha256: string;
  part: number;
  parts: number;
  bytes: Buffer;
}

const MOST_PARTS = 100_000;

export const isFile = (message: Message): boolean => message.headers?.some((header) => "file" in header) ?? false;

export function decodeFilePart(message: Message): FilePart {
  const { file, profile, part: given = "0", parts: count = "1", sha256: stated } = headersOf(message);
  const [bytes, part, parts] = [message.value ?? Buffer.alloc(0), Number(given), Number(count)];
  const numbered = [part, parts].every(Number.isInteger) && part >= 0 && part < parts && parts <= MOST_PARTS;
  if (!numbered || (parts > 1 && !/^[0-9a-f]{64}$/i.test(stated ?? ""))) {
    throw new InputError(
      phrase(
        "The headers of this part of a file are not valid",
        "Las cabeceras de esta parte del fichero no son válidas",
      ),
      phrase(
        "Give `part` from 0, the number of `parts`, and the whole file's `sha256`.",
        "Indique el número de la parte desde 0, cuántas hay y el SHA-256 del fichero entero.",
      ),
    );
  }
  const key = message.key?.toString().trim();
  // The parts of a file with no vehicle have its digest as their key, which keeps them together.
  const vehicle = key && key !== stated ? key.slice(0, 200) : undefined;
  const digest = stated?.toLowerCase() ?? sha256(bytes);
  return { name: file?.slice(0, 4096), vehicle, profile, sha256: digest, part, parts, bytes };
}

export function* fileMessages(name: string, content: Uint8Array, vehicle?: string): Generator<Outgoing, void> {
  const [digest, parts] = [sha256(content), Math.max(1, Math.ceil(content.length / MAX_MESSAGE_BYTES))];
  for (let part = 0; part < parts; part++) {
    const value = asBuffer(content.subarray(part * MAX_MESSAGE_BYTES, (part + 1) * MAX_MESSAGE_BYTES));
    const headers = { file: name, sha256: digest, part: String(part), parts: String(parts) };
    yield { key: vehicle ?? digest, value, headers };
  }
}
