/** Files that wait in the store's temporary folder, between their arrival and the user's word. */
import { createHash, randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";

/** Counted from a user's last step, so that nothing goes while they work through a long list. */
const KEPT_MS = 30 * MINUTE_MS;
export const MOST_FILES_EACH = 2000;

export interface Spooled {
  name: string;
  path: string;
  bytes: number;
  sha256: string;
}

export type Content = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export async function spool(name: string, path: string, content: Content): Promise<Spooled> {
  const hash = createHash("sha256");
  let bytes = 0;
  async function* hashed(): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) {
      hash.update(chunk);
      bytes += chunk.length;
      yield chunk;
    }
  }
  await writeFile(path, hashed(), { mode: 0o600 });
  return { name, path, bytes, sha256: hash.digest("hex") };
}

export const removeFiles = (files: Pick<Spooled, "path">[]): Promise<unknown> =>
  Promise.all(files.map(({ path }) => rm(path, { force: true })));

export class WaitingRoom<File extends Spooled> {
  private readonly desks = new Map<string, { files: Map<string, File>; expiry: NodeJS.Timeout }>();

  constructor(private readonly mostBytesEach: number) {}

  private filesOf(owner: string): Map<string, File> {
    const desk = this.desks.get(owner) ?? {
      files: new Map(),
      expiry: setTimeout(() => this.discard(owner), KEPT_MS).unref(),
    };
    this.desks.set(owner, desk);
    desk.expiry.refresh();
    return desk.files;
  }

  /** Gives their ids. To make room, the user's oldest files go. */
  async add(owner: string, added: File[]): Promise<string[]> {
    const files = this.filesOf(owner);
    const ids = added.map(() => randomUUID());
    for (const [i, id] of ids.entries()) files.set(id, added[i]);
    let bytes = [...files.values()].reduce((sum, file) => sum + file.bytes, 0);
    const surplus: string[] = [];
    for (const [id, file] of files) {
      if (bytes <= this.mostBytesEach && files.size - surplus.length <= MOST_FILES_EACH) break;
      surplus.push(id);
      bytes -= file.bytes;
    }
    await this.discard(owner, surplus);
    return ids;
  }

  find(owner: string, id: string): File | undefined {
    return this.filesOf(owner).get(id);
  }

  require(owner: string, id: string): File {
    const file = this.find(owner, id);
    if (file) return file;
    throw new NotWaiting(
      phrase("There is no such upload, or it waited too long", "El archivo ya no está en el servidor"),
      phrase("Upload the file again.", "Cárguelo de nuevo."),
    );
  }

  /** Without `ids`, all of this user's. */
  async discard(owner: string, ids?: string[]): Promise<void> {
    const files = this.desks.get(owner)?.files ?? new Map<string, File>();
    const going = (ids ?? [...files.keys()]).flatMap((id) => {
      const file = files.get(id);
      files.delete(id);
      return file ?? [];
    });
    await removeFiles(going);
  }
}

export class NotWaiting extends InputError {}
