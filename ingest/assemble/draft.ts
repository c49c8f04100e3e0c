import type { AssemblySettings } from "../../model/assembly-settings.ts";
import type { QualityNote, Recording, Traits } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";

const MOST_NOTES_OF_A_KIND = 10;

export const iso = (ms: number): string => new Date(ms).toISOString();

export function duration(ms: number): string {
  const seconds = Math.abs(ms) / 1000;
  if (seconds < 600) return `${Number(seconds.toFixed(1))} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}

export const length = (metres: number): string =>
  metres < 2000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`;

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
  note(kind: string, message: string, from?: number, to = from): void {
    if (!this.admits(kind)) return;
    const { time } = this.samples;
    const stretch = from === undefined || to === undefined ? {} : { start: iso(time[from]), end: iso(time[to]) };
    this.notes.push({ kind, message, ...stretch });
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
      rest.map(([kind, count]) => ({
        kind,
        message: `${count - MOST_NOTES_OF_A_KIND} more of this kind are not listed.`,
      })),
    );
  }
}
