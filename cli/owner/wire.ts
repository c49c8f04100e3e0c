/** How a command talks to the process that owns the store: frames of a type, a length and bytes, on loopback. */
import type { Socket } from "node:net";
import { join } from "node:path";
import { Writable } from "node:stream";

/** Readable only by the user who runs the owner, since the token lets a caller act as that user. */
export const ownerFile = (store: string): string => join(store, "owner.json");

export interface Owner {
  pid: number;
  port: number;
  token: string;
}

export interface Request {
  argv: string[];
  cwd: string;
  interactive: boolean;
}

export const FRAME = { token: 1, request: 2, out: 3, err: 4, wantInput: 5, input: 6, stop: 7, exit: 8 } as const;
const HEADER_BYTES = 5;
const MOST_FRAME_BYTES = 2 ** 31;

export function send(socket: Socket, type: number, content: string | Uint8Array = "", sent?: () => void): void {
  const body = typeof content === "string" ? Buffer.from(content) : content;
  const header = Buffer.alloc(HEADER_BYTES, type);
  header.writeUInt32BE(body.length, 1);
  socket.write(header);
  socket.write(body, sent);
}

export function frameWriter(socket: Socket, type: number): Writable {
  return new Writable({ write: (chunk, _encoding, done) => send(socket, type, chunk, () => done()) });
}

/** Ends when the peer leaves, or announces a first frame above `firstFrameBytes`. */
export async function* frames(socket: Socket, firstFrameBytes = MOST_FRAME_BYTES): AsyncGenerator<[number, Buffer]> {
  let parts: Buffer[] = [];
  let held = 0;
  let needed = HEADER_BYTES;
  let limit = firstFrameBytes;
  for await (const part of socket) {
    parts.push(part);
    held += part.length;
    while (held >= needed) {
      const bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
      const size = bytes.readUInt32BE(1);
      if (size > limit) return;
      parts = [bytes];
      needed = HEADER_BYTES + size;
      if (held < needed) break;
      yield [bytes[0], bytes.subarray(HEADER_BYTES, needed)];
      parts = [bytes.subarray(needed)];
      held -= needed;
      needed = HEADER_BYTES;
      limit = MOST_FRAME_BYTES;
    }
  }
}
