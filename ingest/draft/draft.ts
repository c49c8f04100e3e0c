import type { AssemblySettings } from "../../model/assembly-settings.ts";
import { noteOf } from "../../model/note.ts";
import type { Sentence } from "../../model/phrase.ts";
import { fixed, phrase } from "../../model/phrase.ts";
import type { QualityNote, Recording, Traits } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";

const MOST_NOTES_OF_A_KIND = 10;

export const iso = (ms: number): string => new Date(ms).toISOString();

const amount = (value: number | Sentence, unit: string | Sentence): Sentence =>
  phrase("{value} {unit}", "{value} {unit}", { value, unit });

export function duration(ms: number): Sentence {
  const seconds = Math.abs(ms) / 1000;
  if (seconds < 600) return amount(Number(seconds.toFixed(1)), "s");
  if (seconds < 7200) return amount(Math.round(seconds / 60), "min");
  if (seconds < 172_800) return amount(Math.round(seconds / 3600), "h");
  return amount(Math.round(seconds / 86_400), phrase("days", "días"));
}

export const length = (metres: number): Sentence =>
  metres < 2000 ? amount(Math.round(metres), "m") : amount(fixed(metres / 1000, 1), "km");

/**
 * A run in the making. Its columns may be views of the recording's, so a step replaces a column and
 * never writes into one. Only `flags` is the draft's own.
 */
export class Draft {
  samples: Samples;
  traits: Traits;
  settings: AssemblySettings;
  sources: string[];
  /** No earlier run of its vehicle moved, so a route that names no train or time is about this one. */
  first = false;
  private readonly notes: QualityNote[] = [];
  private readonly counts = new Map<string, number>();

  constructor(samples: Samples, { traits, settings, name }: Pick<Recording, "traits" | "settings" | "name">) {
    this.samples = samples.flags ? { ...samples, flags: samples.flags.slice() } : { ...samples };
    this.traits = traits;
    this.settings = settings;
    this.sources = [name];
  }

  get start(): number {
    return this.samples.time[0];
  }

  get end(): number {
    return this.samples.time[this.samples.length - 1];
  }

  /** How far two rows may be apart in time beyond what their stamps say. */
  get stepMs(): number {
    return (this.traits.timeStepS ?? 1) * 1000;
  }

  /** Sets bits of `FLAG` on the rows `from` to `to`, both included. */
  flag(bits: number, from: number, to = from): void {
    this.samples.flags ??= new Uint8Array(this.samples.length);
    for (let i = from; i <= to; i++) this.samples.flags[i] |= bits;
  }

  has(bits: number, row: number): boolean {
    return this.samples.flags !== undefined && (this.samples.flags[row] & bits) !== 0;
  }

  /** A note on the rows `from` to `to`, or on the whole run. */
  note(kind: string, message: Sentence, from?: number, to = from): void {
    if (!this.admits(kind)) return;
    const { time } = this.samples;
    const stretch = from === undefined || to === undefined ? {} : { start: iso(time[from]), end: iso(time[to]) };
    this.notes.push({ ...noteOf(kind, message), ...stretch });
  }

  adopt(notes: QualityNote[]): void {
    for (const note of notes) this.notes.push(note);
  }

  private admits(kind: string): boolean {
    const count = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, count);
    return count <= MOST_NOTES_OF_A_KIND;
  }

  get quality(): QualityNote[] {
    const rest = [...this.counts].filter(([, count]) => count > MOST_NOTES_OF_A_KIND);
    return this.notes.concat(
      rest.map(([kind, count]) =>
        noteOf(
          kind,
          phrase("{more} more of this kind are not listed.", "Avisos de este tipo que no se enumeran: {more}.", {
            more: count - MOST_NOTES_OF_A_KIND,
          }),
        ),
      ),
    );
  }
}
