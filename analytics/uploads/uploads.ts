/** What a user can do with uploaded files: see what they are, try ways of reading them, and store them. */
import { parseProfile } from "../../ingest/reference/parse.ts";
import { InputError } from "../../model/errors.ts";
import { asSentence } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { turns } from "../../model/turns.ts";
import { temporaryPath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { listProfiles } from "../../store/profiles.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import type { Library } from "../../store/reference/library.ts";
import { type Aside, createAside } from "./aside.ts";
import { isStored, keepFiles } from "./keep.ts";
import { knownLine } from "./known-line.ts";
import { type Previewed, profileWith } from "./preview.ts";
import type {
  AcceptedUpload,
  FileReading,
  HowToRead,
  Import,
  ImportPreview,
  StoredFile,
  Upload,
  WaitingFile,
} from "./preview-shapes.ts";
import { type Content, removeFiles, type Spooled, spool, WaitingRoom } from "./waiting.ts";

/** How many times the largest upload one user may have waiting. */
const UPLOADS_EACH = 50;

export interface Arrival {
  name?: string;
  content: Content;
  /** Its Content-Type, when the content is a multipart form with `file` and, optionally, `profile`. */
  form?: string;
}

const parsed = (profile: HowToRead["profile"]): Profile | undefined =>
  typeof profile === "string" ? parseProfile(Buffer.from(profile.trim() || "{}"), "YAML") : profile;

export class Uploads {
  readonly aside: Aside;
  /** `previewed` is how a file that came for a single preview was read. */
  private readonly room: WaitingRoom<Spooled & { previewed?: HowToRead }>;
  private readonly storing = turns();

  constructor(
    private readonly store: Store,
    private readonly mostBytes: number,
  ) {
    this.aside = createAside(store);
    this.room = new WaitingRoom(UPLOADS_EACH * mostBytes);
  }

  /** Nothing stays on the disk when `work` fails. */
  private async arrive<T>({ name = "upload", content }: Arrival, work: (file: Spooled) => Promise<T>): Promise<T> {
    const path = temporaryPath(this.store.folder);
    try {
      return await work(await spool(name, path, content));
    } catch (error) {
      await removeFiles([{ path }]);
      throw error;
    }
  }

  private async lineId(line?: string): Promise<string | undefined> {
    return line && knownLine(await readLibrary(this.store), line).id;
  }

  private async reading(
    file: Spooled,
    how: HowToRead,
    detail: boolean,
    signal?: AbortSignal,
  ): Promise<Previewed & Pick<Upload, "already_stored">> {
    const [line, saved] = [await this.lineId(how.line), await listProfiles(this.store)];
    const previewed = await this.aside(
      "readFile",
      { ...file, ...how, profile: parsed(how.profile), line, saved, detail },
      signal,
    );
    return { ...previewed, already_stored: await isStored(this.store, file) };
  }

  receive(owner: string, arrival: Arrival): Promise<WaitingFile[]> {
    return this.arrive(arrival, async (file) => {
      const found = await this.aside("sortFile", {
        file,
        folder: this.store.folder,
        mostBytes: this.mostBytes,
        saved: await listProfiles(this.store),
      });
      const ids = await this.room.add(owner, found);
      return found.map(({ name, bytes, kind, profile }, i) => ({ id: ids[i], name, bytes, kind, profile }));
    });
  }

  async read(
    owner: string,
    id: string,
    { detail = false, ...how }: HowToRead & { detail?: boolean },
    signal?: AbortSignal,
  ): Promise<FileReading> {
    const { starter_profile, ...reading } = await this.reading(this.room.require(owner, id), how, detail, signal);
    return reading;
  }

  keep(owner: string, wanted: (HowToRead & { id: string })[]): Promise<StoredFile[]> {
    return this.storing(async () => {
      const accepted = wanted.map(async ({ id, line, profile, particulars }) => {
        const file = this.room.require(owner, id);
        const shared = parsed(profile) ?? (particulars && (await this.reading(file, { line }, false)).profile);
        return { ...file, id, line: await this.lineId(line), profile: profileWith(file.name, shared, particulars) };
      });
      const results = await keepFiles(this.store, owner, await Promise.all(accepted));
      await this.discard(
        owner,
        results.flatMap(({ id, refusal }) => (refusal ? [] : id)),
      );
      return results;
    });
  }

  async import(
    owner: string,
    { files, settings }: Import,
    signal?: AbortSignal,
  ): Promise<Omit<ImportPreview, "effects"> & { add: Library }> {
    return this.aside(
      "importFiles",
      { files: files.map(({ id, kind }) => ({ ...this.room.require(owner, id), kind })), settings },
      signal,
    );
  }

  discard(owner: string, ids?: string[]): Promise<void> {
    return this.room.discard(owner, ids);
  }

  /** Takes and reads one recording in a single step. It waits only if it can be stored. */
  preview(owner: string, arrival: Arrival, line?: string): Promise<Upload> {
    return this.arrive(arrival, async (body) => {
      const form = arrival.form ? await this.aside("splitForm", { path: body.path, type: arrival.form }) : undefined;
      const file = { ...(form?.file ?? body), name: arrival.name ?? (form?.file.name || body.name) };
      const reading = await this.reading(file, { line, profile: form?.profile }, true);
      const { inspection, refusal, refusal_es, starter_profile, already_stored, runs, profile } = reading;
      if (refusal) await removeFiles([file]);
      const [id = null] = refusal ? [] : await this.room.add(owner, [{ ...file, previewed: { line, profile } }]);
      return { id, inspection, refusal, refusal_es, starter_profile, already_stored, runs };
    });
  }

  async accept(owner: string, id: string): Promise<AcceptedUpload> {
    const [{ refusal, already_stored, runs }] = await this.keep(owner, [
      { id, ...this.room.require(owner, id).previewed },
    ]);
    if (refusal) throw new InputError(refusal, asSentence(""));
    return { already_stored, runs };
  }
}
