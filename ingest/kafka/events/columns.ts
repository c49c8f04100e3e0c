/** Events go from their message into growing columns, laid out as `Samples` are. Nothing else is kept for each. */
import { CHANNEL_NAMES } from "../../../model/channels.ts";
import type { Samples } from "../../../model/samples.ts";
import { decodeLines } from "./decode.ts";
import type { Entry } from "./entry.ts";
import { type Events, MARK, MARKS } from "./events.ts";
import { FIRST_CODE, FIRST_TEXT } from "./fields.ts";
import { Lines } from "./lines.ts";

/** Where and when an event was read. */
export interface Arrival {
  partition: number;
  offset: number;
  /** By the message's timestamp, and by the worker's clock. */
  sentMs: number;
  receivedMs: number;
}

/** A whole fleet's latest events must fit in memory, so short columns grow by half. Long ones double, and are copied less. */
const LARGE = 1000;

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
  private readonly lines: Lines;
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
    this.lines = new Lines(textRoom);
  }

  /** The memory that it has taken. */
  get bytes(): number {
    return this.room * this.rowBytes + this.lines.bytes;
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
    marks[at + MARK.textFrom] = this.lines.length;
    this.lines.add(entry);
    marks[at + MARK.textTo] = this.lines.length;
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
    return { samples: this.samples(), marks: this.marks.subarray(0, this.length * MARKS), text: this.lines.joined() };
  }

  samples(): Samples {
    const { length } = this;
    const samples: Record<string, unknown> = { length, time: this.time.subarray(0, length) };
    CHANNEL_NAMES.forEach((name, channel) => {
      const plain = this.numbers[channel] ?? this.codes[channel];
      const texts = this.texts[channel];
      if (plain) samples[name] = plain.subarray(0, length);
      else if (texts) samples[name] = { codes: texts.codes.subarray(0, length), values: texts.values };
    });
    return samples as Samples;
  }

  private grow(): void {
    const room = this.room + Math.max(64, this.room > LARGE ? this.room : this.room >> 1);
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
