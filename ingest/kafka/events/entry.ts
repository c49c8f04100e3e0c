import { FIRST_TEXT, RUN, TRAIN, VEHICLE } from "./fields.ts";

export const ON_CHANGE = { unsaid: 0, no: 1, yes: 2 };

/** One JSON object of a message. It holds a row, an end marker, or both. */
export class Entry {
  vehicle = "";
  train = "";
  run = "";
  /** NaN where it holds no row. */
  timeMs = Number.NaN;
  /** The producer's own number for it, or -1. */
  row = -1;
  onChange = ON_CHANGE.unsaid;
  end = false;
  /** Whether it gives any channel but those three. */
  recorded = false;
  /** It has `cells` values. The channel of each says whether it is among the numbers or the texts. */
  cells = 0;
  readonly channels = new Uint8Array(256);
  readonly numbers = new Float64Array(256);
  readonly texts: string[] = [];
  /** Its text is `bytes` from `from` up to `to`, and then `closing`, which adds the vehicle that the key gave. */
  bytes: Buffer = Buffer.alloc(0);
  from = 0;
  to = 0;
  closing: Buffer | undefined = undefined;

  /** It says nothing but whose it is. */
  get blank(): boolean {
    return !this.recorded && this.train === "" && this.run === "";
  }

  clear(): this {
    this.vehicle = this.train = this.run = "";
    this.timeMs = Number.NaN;
    this.row = -1;
    this.onChange = this.cells = 0;
    this.end = this.recorded = false;
    this.closing = undefined;
    return this;
  }

  setNumber(channel: number, value: number): void {
    this.channels[this.cells] = channel;
    this.numbers[this.cells++] = value;
    this.recorded = true;
  }

  set(channel: number, value: number | string): void {
    if (value === "") return;
    if (channel < FIRST_TEXT) {
      this.setNumber(channel, value as number);
      return;
    }
    this.channels[this.cells] = channel;
    this.texts[this.cells++] = value as string;
    if (channel === VEHICLE) this.vehicle = value as string;
    else if (channel === TRAIN) this.train = value as string;
    else if (channel === RUN) this.run = value as string;
    else this.recorded = true;
  }
}

/** Is given the entries of a message in turn. It must not keep one, since the next is written over it. */
export type TakeEntry = (entry: Entry) => void;
