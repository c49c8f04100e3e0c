/** Events go from their message into growing columns, laid out as `Samples` are. Nothing else is kept for each. */
import { CHANNEL_NAMES } from "../../../model/channels.ts";
import type { Samples } from "../../../model/samples.ts";
import { decodeLines } from "./decode.ts";
import type { Entry } from "./entry.ts";
import { type Events, MARK, MARKS } from "./events.ts";
import { FIRST_CODE, FIRST_TEXT } from "./fields.ts";

/** Where and when an event was read. */
export interface Arrival {
  partition: number;
  offset: number;
  /** By the message's timestamp, and by the worker's clock. */
  sentMs: number;
  receivedMs: number;
}

const NEWLINE = 0x0a;
const GROWTH = 1.5;

class Texts {
  readonly values = [""];
  private readonly places = new Map<string, number>();
  private last = "";
  private lastCode = 0;

  constructor(public codes: Uint32Array) {}

  set(row: number, text: string): void {
    if (text !== this.last) {
      this.last = text;
      this.lastCode = this.places.get(text) ?? this.places.set(text, this.values.push(text) - 1).size;
    }
    this.codes[row] = this.lastCode;
  }
}

function grown<A extends Float64Array | Uint32Array | Uint8Array>(values: A, length: number): A {
  const larger = new (values.constructor as new (length: number) => A)(length);
  larger.set(values);
  return larger;
}

export class EventColumns {
  length = 0;
  private time: Float64Array;
  private marks: Float64Array;
  private text: Buffer;
  private textBytes = 0;
  private rowBytes = 8 + 8 * MARKS;
  private readonly numbers: (Float64Array | undefined)[] = Array(FIRST_CODE).fill(undefined);
  private readonly codes: (Uint8Array | undefined)[] = Array(FIRST_TEXT).fill(undefined);
  private readonly texts: (Texts | undefined)[] = Array(CHANNEL_NAMES.length).fill(undefined);

  constructor(
    private room = 16,
    textRoom = 2048,
  ) {
    this.time = new Float64Array(room);
    this.marks = new Float64Array(room * MARKS);
    this.text = Buffer.allocUnsafeSlow(textRoom);
  }

  /** The memory that it has taken. */
  get bytes(): number {
    return this.room * this.rowBytes + this.text.length;
  }

  add(entry: Entry, arrival: Arrival, turn: number): void {
    if (this.length === this.room) this.grow();
    const row = this.length++;
    this.time[row] = entry.timeMs;
    const { channels, numbers } = entry;
    for (let cell = 0; cell < entry.cells; cell++) {
      const channel = channels[cell];
      if (channel < FIRST_CODE) (this.numbers[channel] ?? this.newNumbers(channel))[row] = numbers[cell];
      else if (channel < FIRST_TEXT) (this.codes[channel] ?? this.newCodes(channel))[row] = numbers[cell];
      else (this.texts[channel] ?? this.newTexts(channel)).set(row, entry.texts[cell]);
    }
    const { marks } = this;
    const at = row * MARKS;
    marks[at + MARK.textFrom] = this.textBytes;
    this.addText(entry);
    marks[at + MARK.textTo] = this.textBytes;
    marks[at + MARK.row] = entry.row;
    marks[at + MARK.onChange] = entry.onChange;
    marks[at + MARK.partition] = arrival.partition;
    marks[at + MARK.offset] = arrival.offset;
    marks[at + MARK.sentMs] = arrival.sentMs;
    marks[at + MARK.receivedMs] = arrival.receivedMs;
    marks[at + MARK.turn] = turn;
  }

  /** A view of the events so far, which later ones leave as it is. */
  view(): Events {
    const { length } = this;
    const samples: Record<string, unknown> = { length, time: this.time.subarray(0, length) };
    CHANNEL_NAMES.forEach((name, channel) => {
      const [plain, texts] = [this.numbers[channel] ?? this.codes[channel], this.texts[channel]];
      if (plain) samples[name] = plain.subarray(0, length);
      else if (texts) samples[name] = { codes: texts.codes.subarray(0, length), values: texts.values };
    });
    const marks = this.marks.subarray(0, length * MARKS);
    return { samples: samples as Samples, marks, text: this.text.subarray(0, this.textBytes) };
  }

  private addText({ bytes, from, to, closing }: Entry): void {
    const size = to - from + (closing === undefined ? 0 : closing.length) + 1;
    if (this.textBytes + size > this.text.length) {
      const larger = Buffer.allocUnsafeSlow(Math.ceil((this.textBytes + size) * GROWTH));
      this.text.copy(larger, 0, 0, this.textBytes);
      this.text = larger;
    }
    const { text, textBytes: at } = this;
    // A whole message is copied faster than a part of one, and what is too much is written over.
    if (from === 0 && bytes.length <= size) text.set(bytes, at);
    else text.set(new Uint8Array(bytes.buffer, bytes.byteOffset + from, to - from), at);
    if (closing !== undefined) text.set(closing, at + to - from);
    text[at + size - 1] = NEWLINE;
    this.textBytes += size;
  }

  private grow(): void {
    const room = Math.ceil(this.room * GROWTH) + 16;
    this.time = grown(this.time, room);
    this.marks = grown(this.marks, room * MARKS);
    for (let channel = 0; channel < CHANNEL_NAMES.length; channel++) {
      const [numbers, codes, texts] = [this.numbers[channel], this.codes[channel], this.texts[channel]];
      if (numbers) this.numbers[channel] = grown(numbers, room).fill(Number.NaN, this.room);
      if (codes) this.codes[channel] = grown(codes, room);
      if (texts) texts.codes = grown(texts.codes, room);
    }
    this.room = room;
  }

  private newNumbers(channel: number): Float64Array {
    this.rowBytes += 8;
    this.numbers[channel] = new Float64Array(this.room).fill(Number.NaN);
    return this.numbers[channel];
  }

  private newCodes(channel: number): Uint8Array {
    this.rowBytes += 1;
    this.codes[channel] = new Uint8Array(this.room);
    return this.codes[channel];
  }

  private newTexts(channel: number): Texts {
    this.rowBytes += 4;
    this.texts[channel] = new Texts(new Uint32Array(this.room));
    return this.texts[channel];
  }
}

const STORED: Arrival = { partition: -1, offset: -1, sentMs: 0, receivedMs: 0 };

/** The columns of lines that `linesOf` wrote. */
export function columnsOf(lines: Buffer, rows = 16): EventColumns {
  const columns = new EventColumns(rows, lines.length + 1);
  decodeLines(lines, (entry) => columns.add(entry, STORED, 0));
  return columns;
}
