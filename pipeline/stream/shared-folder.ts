/** The files in a store's folder that its owner and the workers share. A worker never opens the database. */
import { randomBytes, randomUUID } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Profile } from "../../model/profile.ts";
import { samplesFolder, writeDurably } from "../../store/core/files.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import { createResolver, type Resolver } from "../../store/reference/resolver.ts";

export const STREAM_PREFIX = "stream-";
const ABANDONED_MS = 86_400_000;

export interface SharedReference {
  library: Library;
  choices?: Choices;
  profile?: Profile;
}

/** What runs are judged with. */
export interface Judging {
  resolver: Resolver;
  profile?: Profile;
}

export function textOf(path: string): string | undefined {
  return statSync(path, { throwIfNoEntry: false }) && readFileSync(path, "utf8");
}

export class SharedFolder {
  private judged?: { stamp: string; judging: Judging };

  constructor(readonly store: string) {}

  path(...names: string[]): string {
    return join(this.store, "stream", ...names);
  }

  /** Not in the store's own `tmp`, which the owner empties when it starts. */
  async temporary(): Promise<string> {
    await mkdir(this.path("tmp"), { recursive: true });
    return this.path("tmp", randomUUID());
  }

  /** After a crash the file is whole or absent. */
  async write(path: string, content: string | Uint8Array): Promise<void> {
    await writeDurably(path, content, await this.temporary());
  }

  /** Tells this store from others on the same topic. Undefined until its owner has first streamed. */
  id(): string | undefined {
    return textOf(this.path("id"));
  }

  async share(reference: SharedReference): Promise<void> {
    await this.write(this.path("reference.json"), JSON.stringify(reference));
    if (!this.id()) await this.write(this.path("id"), randomBytes(6).toString("hex"));
  }

  /** The same object until the owner shares other reference data. */
  judging(): Judging {
    const path = this.path("reference.json");
    const { ino, mtimeMs } = statSync(path);
    const stamp = `${ino}/${mtimeMs}`;
    if (this.judged?.stamp !== stamp) {
      const { library, choices, profile }: SharedReference = JSON.parse(readFileSync(path, "utf8"));
      this.judged = { stamp, judging: { resolver: createResolver(library, choices), profile } };
    }
    return this.judged.judging;
  }

  /** Removes what workers wrote and never announced. Call it only when every result has been taken. */
  async sweep(knownSampleFiles: Set<string>): Promise<void> {
    const within = async (folder: string, wanted = (_name: string): boolean => true): Promise<string[]> =>
      (await readdir(folder).catch(() => [])).filter(wanted).map((name) => join(folder, name));
    const unknown = (name: string): boolean => name.startsWith(STREAM_PREFIX) && !knownSampleFiles.has(name);
    // With no record at all the database may have been lost, and the sample files are then the only evidence.
    const samples = knownSampleFiles.size > 0 ? await within(samplesFolder(this.store), unknown) : [];
    for (const path of [...samples, ...(await within(this.path("tmp"))), ...(await within(this.path("results")))]) {
      const stats = await stat(path).catch(() => undefined);
      if (stats && Date.now() - stats.mtimeMs > ABANDONED_MS) await rm(path, { force: true });
    }
  }
}
