import { settingsOf } from "../../model/assembly-settings.ts";
import {
  type ChannelName,
  type CodeChannelName,
  codeOf,
  FLAG,
  type NumberChannelName,
  type TextChannelName,
  type ValueOf,
} from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import { noteOf } from "../../model/note.ts";
import type { Sentence } from "../../model/phrase.ts";
import { asSentence, phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import type { QualityNote, Recording, RowAccount, Traits } from "../../model/run.ts";
import { type Samples, UNKNOWN_EVENT } from "../../model/samples.ts";
import type { LineOf } from "../cells/values.ts";
import { counted } from "../cells/words.ts";
import { checkTableSize } from "../limits.ts";
import { fillConstants } from "../recording/constants.ts";

export interface BinaryOptions {
  profile?: Profile;
  lineOf: LineOf;
}

/** A lost record may have been the driver's answer to anything this close to it. */
const DOUBT_MS = 10_000;
const MOST_NOTES = 100;

type Column = Float64Array | Uint32Array | Uint8Array;

/** Gathers a recorder's records, one row each, into columns. */
export class RecordingBuilder {
  private length = 0;
  private capacity = 1024;
  private lastReason?: Sentence;
  private readonly columns = new Map<string, Column>();
  private readonly dictionaries = new Map<TextChannelName, Map<string, number>>();
  private readonly account: RowAccount = { rows: 0, used: 0, duplicates: 0, setAside: [] };
  private readonly notes: QualityNote[] = [];
  /** The rows before which records are missing. */
  private readonly losses: number[] = [];
  private readonly forgotten = new Set<ChannelName>();

  constructor(
    private readonly file: string,
    private readonly options: BinaryOptions,
  ) {}

  private column(name: string, Kind: new (length: number) => Column): Column {
    let values = this.columns.get(name);
    if (!values || values.length < this.capacity) {
      const grown = new Kind(this.capacity);
      if (Kind === Float64Array) grown.fill(Number.NaN);
      grown.set(values ?? []);
      values = grown;
      this.columns.set(name, values);
    }
    return values;
  }

  private count(records: number): void {
    this.account.rows += records;
    checkTableSize(this.file, { rows: this.account.rows });
  }

  /** Starts a row, which the setters then fill. `row` is its place in the file. */
  add(timeMs: number, row = this.account.rows + 1): void {
    this.announceForgotten();
    this.count(1);
    this.account.used++;
    if (++this.length > this.capacity) this.capacity *= 2;
    this.column("time", Float64Array)[this.length - 1] = timeMs;
    this.column("row", Uint32Array)[this.length - 1] = row;
  }

  number(name: NumberChannelName, value: number): void {
    this.column(name, Float64Array)[this.length - 1] = value;
    this.forgotten.delete(name);
  }

  code<C extends CodeChannelName>(name: C, value: ValueOf<C>): void {
    this.column(name, Uint8Array)[this.length - 1] = codeOf(name, value);
    this.forgotten.delete(name);
  }

  text(name: TextChannelName, value: string): void {
    const known = this.dictionaries.get(name) ?? new Map([["", 0]]);
    this.dictionaries.set(name, known);
    this.column(name, Uint32Array)[this.length - 1] = known.get(value) ?? known.set(value, known.size).size - 1;
  }

  get hasEvent(): boolean {
    return Boolean(this.columns.get("event")?.[this.length - 1]);
  }

  /** From this row on the channel has no value, where an empty cell would mean "unchanged". */
  forget(name: ChannelName): void {
    if (this.columns.has(name)) this.forgotten.add(name);
  }

  /** A row has one event, so this waits for a row that has none. */
  private announceForgotten(): void {
    if (this.forgotten.size === 0 || this.hasEvent) return;
    this.text("event", UNKNOWN_EVENT + [...this.forgotten].join("+"));
    this.forgotten.clear();
  }

  duplicate(): void {
    this.count(1);
    this.account.duplicates++;
  }

  /** `from` is their place in the file. Unless `harmless`, they may have been samples. */
  setAside(records: number, why: string | Sentence, from = this.account.rows + 1, harmless = false): void {
    this.count(records);
    this.lastReason = asSentence(why);
    const [reason, reason_es] = [this.lastReason.en, this.lastReason.es];
    const last = this.account.setAside.at(-1);
    if (last?.reason === reason && last.to === from - 1) last.to += records;
    else
      this.account.setAside.push({ from, to: from + records - 1, reason, reason_es, ...(!harmless && { lost: true }) });
  }

  /** Records are missing before the next row. */
  lose(): void {
    if (this.losses.at(-1) !== this.length) this.losses.push(this.length);
  }

  note(kind: string, message: Sentence, timeMs?: number): void {
    const at = timeMs === undefined ? undefined : new Date(timeMs).toISOString();
    if (this.notes.length < MOST_NOTES)
      this.notes.push({ ...noteOf(kind, message), ...(at && { start: at, end: at }) });
  }

  private flagLosses(): void {
    const time = this.column("time", Float64Array);
    const flags = this.column("flags", Uint8Array);
    const flagAround = (edge: number, step: 1 | -1, end: number) => {
      for (let i = edge; i !== end && Math.abs(time[i] - time[edge]) <= DOUBT_MS; i += step) {
        flags[i] |= i === edge ? FLAG.suspectTime | FLAG.suspectSpeed : FLAG.suspectTime;
      }
    };
    for (const [k, row] of this.losses.entries()) {
      flagAround(row - 1, -1, (this.losses[k - 1] ?? 0) - 1);
      flagAround(row, 1, this.losses[k + 1] ?? this.length);
      const message = phrase(
        "Records are damaged or missing here. The rows around them are not trusted.",
        "Aquí hay registros dañados o perdidos. Las filas vecinas no se dan por buenas.",
      );
      this.note("lost-records", message, time[Math.min(row, this.length - 1)]);
    }
  }

  finish(traits: Traits): Recording {
    const { file, length, account, options } = this;
    if (length === 0) {
      const values = { records: counted(account.rows, "record"), cause: this.lastReason ?? "" };
      const problem = this.lastReason
        ? phrase(
            "none of its {records} can be used ({cause})",
            "no se puede usar ninguno de sus registros ({cause})",
            values,
          )
        : phrase("it has no records", "no tiene registros");
      throw new InputError(
        problem,
        phrase("Download it from the recorder again.", "Descárguelo de nuevo del registrador."),
        { file },
      );
    }
    this.announceForgotten();
    if (this.losses.length) this.flagLosses();
    const columns: Record<string, unknown> = { length };
    for (const [name, { constructor: Kind }] of this.columns) {
      const values = this.column(name, Kind as typeof Float64Array).slice(0, length);
      const known = this.dictionaries.get(name as TextChannelName);
      columns[name] = known ? { codes: values, values: [...known.keys()] } : values;
    }
    const samples = columns as Samples;
    const profile = options.profile ?? {};
    fillConstants(samples, profile, file, options.lineOf);
    return { name: file, samples, traits, settings: settingsOf(profile), quality: this.notes, account };
  }
}
