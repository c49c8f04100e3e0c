/** A vehicle's events that are not yet stored. When memory is short, all but the latest are kept as compressed text. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { columnsOf, EventColumns } from "../../../ingest/kafka/events/columns.ts";
import { type Events, linesOf, MARK, MARKS, sliceEvents } from "../../../ingest/kafka/events/events.ts";
import type { Tail } from "../ledgers.ts";
import { tailOf } from "./pieces.ts";

interface Pack {
  events: number;
  lines: Buffer;
  arrivals: Buffer;
}

const FEWEST_TO_PACK = 100;
const ARRIVAL_MARKS = MARKS - MARK.partition;

/** The copy lets go of the larger buffer that zlib worked in. */
const compressed = (bytes: NodeJS.ArrayBufferView): Buffer =>
  Buffer.from(new Uint8Array(deflateRawSync(bytes, { level: 1 })).buffer);

/** How the events came, as the steps from each to the next, which compress to little. */
function arrivalSteps({ marks, samples: { length } }: Events): Float64Array {
  const steps = new Float64Array(length * ARRIVAL_MARKS);
  for (let mark = MARK.partition, at = 0; mark < MARKS; mark++) {
    for (let i = 0, last = 0; i < length; last = marks[i++ * MARKS + mark])
      steps[at++] = marks[i * MARKS + mark] - last;
  }
  return steps;
}

function restoreArrivals({ marks }: Events, from: number, steps: Float64Array): void {
  const to = from + steps.length / ARRIVAL_MARKS;
  for (let mark = MARK.partition, at = 0; mark < MARKS; mark++) {
    for (let i = from, value = 0; i < to; i++) marks[i * MARKS + mark] = value += steps[at++];
  }
}

export class HeldEvents {
  /** The latest, in the order in which they came. New ones are added here. */
  columns = new EventColumns();
  /** Of those that are packed. */
  packedTail?: Tail;
  private packs: Pack[] = [];
  private packedBytes = 0;
  private packedEvents = 0;

  get length(): number {
    return this.packedEvents + this.columns.length;
  }

  get bytes(): number {
    return this.length > 0 ? this.packedBytes + this.columns.bytes : 0;
  }

  all(): Events {
    const latest = this.columns.view();
    if (this.packs.length === 0) return latest;
    const lines = Buffer.concat([
      ...this.packs.map((pack) => inflateRawSync(pack.lines, { chunkSize: 2 ** 16 })),
      latest.text,
    ]);
    const events = columnsOf(lines, this.length).view();
    let from = 0;
    for (const pack of this.packs) {
      restoreArrivals(events, from, new Float64Array(new Uint8Array(inflateRawSync(pack.arrivals)).buffer));
      from += pack.events;
    }
    restoreArrivals(events, from, arrivalSteps(latest));
    return events;
  }

  replace(events: Events): void {
    this.packs = [];
    this.packedBytes = this.packedEvents = 0;
    this.packedTail = undefined;
    this.keepLatest(events);
  }

  /** `before` is the tail of what was stored before these. */
  pack(keep: number, before?: Tail): void {
    const count = this.columns.length - keep;
    if (count < FEWEST_TO_PACK) return;
    const latest = this.columns.view();
    const old = sliceEvents(latest, 0, count);
    const pack = { events: count, lines: compressed(linesOf(old)), arrivals: compressed(arrivalSteps(old)) };
    this.packs.push(pack);
    this.packedBytes += pack.lines.length + pack.arrivals.length;
    this.packedEvents += count;
    this.packedTail = tailOf(old, [], this.packedTail ?? before);
    this.keepLatest(sliceEvents(latest, count));
  }

  private keepLatest(events: Events): void {
    const { length } = events.samples;
    this.columns = length > 0 ? columnsOf(linesOf(events), length) : new EventColumns();
    restoreArrivals(this.columns.view(), 0, arrivalSteps(events));
  }
}
