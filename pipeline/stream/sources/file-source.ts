/** A recorder's own file, which is read as `ingest` reads it once all its parts are here. */
import type { Message } from "../../../ingest/kafka/client.ts";
import type { FilePart } from "../../../ingest/kafka/file-message.ts";
import { MAX_FILE_BYTES } from "../../../ingest/limits.ts";
import { sha256 } from "../../../model/digest.ts";
import { InputError } from "../../../model/errors.ts";
import { joinPhrases, phrase, type Sentence } from "../../../model/phrase.ts";
import type { Profile } from "../../../model/profile.ts";
import { savedProfileFor } from "../../ingest/known-profile.ts";
import { checkInputs } from "../../judging/check.ts";
import type { Judging } from "../shared-folder.ts";
import { type Round, reasonOf, Source } from "./source.ts";

const SEND_IT_WHOLE = phrase("Publish the whole file again.", "Publique de nuevo el fichero entero.");

/** The one that the message names, else the one that `consume` was given, else the one that knows the file's headings. */
async function profileOf(part: FilePart, input: { name: string; bytes: Buffer }, judging: Judging): Promise<Profile> {
  const { profiles = [] } = judging;
  const named = profiles.find(({ name }) => name === part.profile);
  if (part.profile && !named) {
    throw new InputError(
      phrase("There is no saved profile {name}", "No hay ningún perfil guardado como {name}", { name: part.profile }),
      phrase("Save it, and send the message again.", "Guárdelo y envíe de nuevo el mensaje."),
    );
  }
  const profile = named?.profile ?? judging.profile ?? (await savedProfileFor(profiles, input))?.profile ?? {};
  return part.vehicle ? { ...profile, constants: { ...profile.constants, vehicle: part.vehicle } } : profile;
}

export class FileSource extends Source {
  bytes = 0;
  dueMs = Infinity;
  private readonly parts = new Map<number, FilePart & { message: Message }>();

  /** `unread` is why a message with no headers was not taken as events. */
  constructor(
    id: string,
    private readonly idleMs: number,
    private readonly unread?: Sentence,
  ) {
    super(id);
  }

  add(part: FilePart, message: Message, nowMs: number): void {
    // It is here already, or about to be stored.
    if (this.busy || this.parts.has(part.part)) return;
    if (this.bytes + part.bytes.length > MAX_FILE_BYTES) {
      const most = MAX_FILE_BYTES / 2 ** 20;
      throw new InputError(
        phrase("The file is over the limit of {most} MB", "El fichero supera el límite de {most} MB", { most }),
        phrase("Split it into smaller files.", "Divídalo en ficheros menores."),
      );
    }
    this.parts.set(part.part, { ...part, message });
    this.bytes += part.bytes.length;
    this.hold(message.partition, message.offset, nowMs);
    this.dueMs = this.parts.size === part.parts ? 0 : nowMs + this.idleMs;
  }

  async judge({ judging, outbox, nowMs, force }: Round): Promise<void> {
    // Part of a file cannot be stored, however short memory is.
    if (this.dueMs > nowMs && force !== "last") return;
    const parts = [...this.parts.values()].sort((a, b) => a.part - b.part);
    const { partition, offset } = parts[0].message;
    const bytes = Buffer.concat(parts.map((part) => part.bytes));
    const input = { name: parts[0].name || `message ${offset} of partition ${partition}`, bytes };
    try {
      if (parts.length < parts[0].parts || sha256(input.bytes) !== parts[0].sha256) {
        const problem = phrase(
          "the file is not whole, or does not match its SHA-256",
          "el fichero está incompleto, o no coincide con su SHA-256",
        );
        throw new InputError(problem, SEND_IT_WHOLE, { file: input.name });
      }
      const profile = await profileOf(parts[0], input, judging);
      const { runs, accounts } = await checkInputs([input], judging.resolver, profile);
      outbox.keep({ ...input, rows: accounts[0].rows }, runs, { profile, accounts });
      const times = runs.flatMap(({ run: { samples } }) => [samples.time[0], samples.time[samples.length - 1]]);
      const period = { from: Math.min(...times), to: Math.max(...times), rows: accounts[0].rows };
      outbox.close(this, { spans: runs.length > 0 ? [{ ...period, runs: runs.map(({ run }) => run.id) }] : [] });
    } catch (error) {
      const asFile =
        this.unread &&
        phrase("Nor is it a recording that Baliza can read:", "Tampoco es un registro que Baliza pueda leer:");
      const reason = joinPhrases([this.unread, asFile, reasonOf(error)]);
      for (const { message } of parts) outbox.deadLetters.push({ ...message, reason });
      outbox.close(this, { spans: [] });
    }
    this.parts.clear();
    [this.bytes, this.dueMs] = [0, Infinity];
  }

  async confirm(): Promise<void> {
    this.release();
  }
}
