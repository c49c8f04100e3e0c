/** The files in a store's folder that its owner and the workers share. A worker never opens the database. */
import { randomUUID } from "node:crypto";
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { samplesFolder, writeDurably } from "../../store/core/files.ts";
import type { SavedProfile } from "../../store/profiles.ts";
import { type Choices, type Library, libraryOf } from "../../store/reference/library.ts";
import { createResolver, type Resolver } from "../../store/reference/resolver.ts";
import { basisOf } from "../judging/basis.ts";
import type { Batch } from "../judging/batch.ts";
import { seal, stampOf, textOf, unseal } from "./sealed.ts";

export const STREAM_PREFIX = "stream-";
const ABANDONED_MS = 86_400_000;

export interface SharedReference {
  library: Library;
  choices?: Choices;
  profile?: Profile;
  profiles?: SavedProfile[];
}

/** What runs are judged with. */
export interface Judging extends Pick<SharedReference, "profile" | "profiles"> {
  resolver: Resolver;
  basis?: Batch["basis"];
}

/** The files of which there is one. */
const FILES = {
  id: "id",
  reference: "reference.json",
  positions: "positions.json",
  "expired-before": "expired-before",
};
type Single = keyof typeof FILES;

export const noOwner = ({ store }: { store: string }): InputError =>
  new InputError(
    phrase("no owner has streamed into this store", "ningún proceso ha abierto este almacén para recibir de Kafka"),
    phrase(
      "Start `baliza consume` or `baliza serve --brokers` on it, and check that --store is its folder.",
      "Arranque en él `baliza consume` o `baliza serve --brokers`, y compruebe que --store es su carpeta.",
    ),
    { file: store },
  );

export class SharedFolder {
  private readonly known = new Map<Single, { stamp: string; value: unknown }>();
  private judged?: { reference: SharedReference; judging: Judging };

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

  keep(kind: Single, value: unknown): Promise<void> {
    return this.write(this.path(FILES[kind]), seal({ kind, value }));
  }

  /** The same object until the file is written again. Undefined when it is absent or damaged. */
  read<T>(kind: Single): T | undefined {
    const path = this.path(FILES[kind]);
    const stamp = stampOf(path);
    if (this.known.get(kind)?.stamp !== stamp)
      this.known.set(kind, { stamp, value: unseal(textOf(path) ?? "")?.value });
    return this.known.get(kind)?.value as T | undefined;
  }

  /** Tells this store from others on the same topic. Undefined until its owner has first streamed. */
  id(): string | undefined {
    return this.read("id");
  }

  judging(): Judging {
    const reference = this.read<SharedReference>("reference");
    if (!reference) throw noOwner(this);
    if (this.judged?.reference !== reference) {
      const { library, choices, profile, profiles } = reference;
      const whole = libraryOf(library);
      this.judged = {
        reference,
        judging: { resolver: createResolver(whole, choices), basis: basisOf(whole), profile, profiles },
      };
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
