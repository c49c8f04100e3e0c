import { canonicalJson } from "../../../model/digest.ts";
import { concatSamples, type Samples, sliceSamples, takeSamples } from "../../../model/samples.ts";
import { rowNumbers, sameValues, valueColumns } from "../../draft/columns.ts";

/** What is known of each event beside its channels. From `partition` on, they say how it came. */
export const MARK = {
  textFrom: 0,
  textTo: 1,
  /** The producer's own number for it, which orders the events of one instant; or -1. */
  row: 2,
  onChange: 3,
  partition: 4,
  offset: 5,
  sentMs: 6,
  receivedMs: 7,
  /** Counts a vehicle's events as they come. */
  turn: 8,
} as const;
export const MARKS = 9;

export interface Events {
  samples: Samples;
  /** `MARKS` numbers for each event. */
  marks: Float64Array;
  /** Holds each event's line, as it is kept for evidence. */
  text: Buffer;
}

export const markOf = ({ marks }: Events, event: number, mark: number): number => marks[event * MARKS + mark];

export const lineOf = (events: Events, event: number): Buffer =>
  events.text.subarray(markOf(events, event, MARK.textFrom), markOf(events, event, MARK.textTo));

export function sliceEvents({ samples, marks, text }: Events, from: number, to = samples.length): Events {
  return { samples: sliceSamples(samples, from, to), marks: marks.subarray(from * MARKS, to * MARKS), text };
}

export function takeEvents(events: Events, rows: ArrayLike<number>): Events {
  const marks = new Float64Array(rows.length * MARKS);
  for (let i = 0; i < rows.length; i++) {
    for (let mark = 0; mark < MARKS; mark++) marks[i * MARKS + mark] = events.marks[rows[i] * MARKS + mark];
  }
  return { samples: takeSamples(events.samples, rows), marks, text: events.text };
}

/** Those from `fromMs` to `toMs`, or with `inside` false all the others. They are copied only when they lie apart. */
export function eventsBetween(events: Events, fromMs: number, toMs: number, inside = true): Events {
  const { time } = events.samples;
  const rows = new Uint32Array(time.length);
  let count = 0;
  for (let i = 0; i < time.length; i++) if ((time[i] >= fromMs && time[i] <= toMs) === inside) rows[count++] = i;
  if (count === time.length) return events;
  const together = count === 0 || rows[count - 1] - rows[0] === count - 1;
  return together ? sliceEvents(events, rows[0], rows[0] + count) : takeEvents(events, rows.subarray(0, count));
}

export function concatEvents(given: Events[]): Events {
  const parts = given.filter(({ samples }) => samples.length > 0);
  if (parts.length === 1) return parts[0];
  const samples = concatSamples(parts.map((part) => part.samples));
  const marks = new Float64Array(samples.length * MARKS);
  let [at, bytes] = [0, 0];
  for (const part of parts) {
    marks.set(part.marks, at);
    for (const end = at + part.marks.length; at < end; at += MARKS) {
      marks[at + MARK.textFrom] += bytes;
      marks[at + MARK.textTo] += bytes;
    }
    bytes += part.text.length;
  }
  return { samples, marks, text: Buffer.concat(parts.map(({ text }) => text)) };
}

/** JSON Lines. */
export function linesOf(events: Events): Buffer {
  const stretches: Buffer[] = [];
  for (let first = 0, i = 0; i < events.samples.length; i++) {
    const end = markOf(events, i, MARK.textTo);
    if (i + 1 < events.samples.length && markOf(events, i + 1, MARK.textFrom) === end) continue;
    stretches.push(events.text.subarray(markOf(events, first, MARK.textFrom), end));
    first = i + 1;
  }
  return stretches.length === 1 ? stretches[0] : Buffer.concat(stretches);
}

/** Of the events of one instant, those that say just what an earlier one does, however they are spaced. */
function repeatsAmong(events: Events, same: (a: number, b: number) => boolean, instant: Uint32Array): number[] {
  if (instant.length === 2 && !same(instant[0], instant[1])) return [];
  if (instant.length === 2 && lineOf(events, instant[0]).equals(lineOf(events, instant[1]))) return [instant[1]];
  const said = new Set<string>();
  const isRepeat = (event: number): boolean =>
    said.size === said.add(canonicalJson(JSON.parse(lineOf(events, event).toString()))).size;
  return Array.from(instant).filter(isRepeat);
}

/** In order of time, then of `row`, then as given, without repeats. */
export function inOrder(events: Events): Events {
  const { time, length } = events.samples;
  const rowOf = (event: number): number => Math.max(0, markOf(events, event, MARK.row));
  const compare = (a: number, b: number): number => time[a] - time[b] || rowOf(a) - rowOf(b) || a - b;
  let sorted = true;
  for (let i = 1; i < length && sorted; i++) sorted = time[i - 1] < time[i] || compare(i - 1, i) < 0;
  const order = sorted ? rowNumbers(length) : rowNumbers(length).sort(compare);
  const columns = valueColumns(events.samples);
  const same = (a: number, b: number): boolean => sameValues(columns, a, b);
  const repeats = new Set<number>();
  for (let from = 0, to = 1; to < length; from = to++) {
    while (to < length && time[order[to]] === time[order[from]]) to++;
    if (to - from > 1) for (const event of repeatsAmong(events, same, order.subarray(from, to))) repeats.add(event);
  }
  if (repeats.size === 0) return sorted ? events : takeEvents(events, order);
  return takeEvents(
    events,
    order.filter((event) => !repeats.has(event)),
  );
}

/** The earliest of their times that is after `afterMs`, or Infinity. */
export function earliestAfter({ samples: { time } }: Events, afterMs: number): number {
  let earliest = Infinity;
  for (let i = 0; i < time.length; i++) if (time[i] > afterMs && time[i] < earliest) earliest = time[i];
  return earliest;
}
