/** A recording that comes as Arrow messages. It closes when every part up to the last is here. */
import { assembleRuns } from "../../ingest/assemble/assemble.ts";
import { nameOf } from "../../ingest/cells/values.ts";
import { rowNumbers } from "../../ingest/draft/columns.ts";
import { decodePart, encodePart, type Part } from "../../ingest/kafka/arrow-message.ts";
import type { Message } from "../../ingest/kafka/client.ts";
import { checkTableSize } from "../../ingest/limits.ts";
import { digestSamples } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { concatSamples, type Samples, sliceSamples, takeSamples } from "../../model/samples.ts";
import type { Resolver } from "../../store/reference/resolver.ts";
import { type CheckedRun, checkRun } from "../judging/check.ts";
import type { Ledger } from "./ledgers.ts";
import { type Round, reasonOf, Source } from "./source.ts";

/** What was last stored of a recording of several parts. */
export interface StoredRecording {
  /** Holds the rows of `parts`, in their order. */
  original: string;
  parts: [part: number, rows: number, digest: string][];
  last?: number;
  whole: boolean;
}

/** A message keeps its own memory, and so does each column that was read from it. */
const PART_OVERHEAD_BYTES = 4096;

const digestOfPart = ({ samples }: Part): string => digestSamples(samples).slice(0, 12);

/** A paced recording comes in order of time, which may not be the file's. */
function inFileOrder(samples: Samples): Samples {
  const { row } = samples;
  for (let i = 1; row && i < row.length; i++) {
    if (row[i] >= row[i - 1]) continue;
    return takeSamples(
      samples,
      rowNumbers(row.length).sort((a, b) => row[a] - row[b] || a - b),
    );
  }
  return samples;
}

/** As `ingest` would check the file. The producer may not have known the line, so its id is looked at again. */
export function checkRecording({ header, samples: raw }: Part, name: string, resolver: Resolver): CheckedRun[] {
  const samples = { ...inFileOrder(raw) };
  const { line, length } = samples;
  if (line) samples.line = { ...line, values: line.values.map((id) => nameOf("line", id, resolver.lineOf)) };
  const account = { rows: length, used: length, duplicates: 0, setAside: [] };
  const { traits, settings, quality } = header;
  const { runs } = assembleRuns([{ name, samples, traits, settings, quality, account }], resolver);
  return runs.map((run) => checkRun(run, resolver));
}

export class RecordingSource extends Source {
  private readonly pending = new Map<number, Part & { message: Message }>();
  /** The parts that are stored or pending. */
  private readonly digests: Map<number, string>;
  private last?: number;
  private rows: number;
  private receivedMs = 0;

  /** A recording in one message needs no ledger. */
  constructor(
    id: string,
    nowMs: number,
    private readonly ledger?: Ledger<StoredRecording>,
  ) {
    super(id, nowMs);
    const parts = ledger?.value?.parts ?? [];
    this.digests = new Map(parts.map(([part, , digest]) => [part, digest]));
    this.rows = parts.reduce((sum, [, rows]) => sum + rows, 0);
    this.last = ledger?.value?.last;
  }

  private get whole(): boolean {
    return !this.ledger || this.digests.size === (this.last ?? Infinity) + 1;
  }

  add(part: Part, message: Message, nowMs: number): void {
    const { part: number, last, recording } = part.header;
    const [digest, known] = [this.ledger ? digestOfPart(part) : "", this.digests.get(number)];
    const pastTheEnd = number > (this.last ?? number) || (last && [...this.digests.keys()].some((it) => it > number));
    if ((known ?? digest) !== digest || pastTheEnd) {
      const problem = `Part ${number} does not fit the earlier parts of recording ${recording}`;
      throw new InputError(problem, "Give each recording an id of its own.");
    }
    if (known === undefined) {
      checkTableSize(`recording ${recording}`, { rows: this.rows + part.samples.length });
      this.rows += part.samples.length;
    }
    // In a replay, one part is enough to have a stored recording judged again.
    if (this.pending.has(number) || (this.ledger?.value?.whole && !last)) return;
    this.pending.set(number, { ...part, message });
    this.digests.set(number, digest);
    if (last) this.last = number;
    this.receivedMs = nowMs;
    this.hold({ ...message, receivedMs: nowMs }, 2 * (message.value?.length ?? 0) + PART_OVERHEAD_BYTES);
    this.dueMs = Math.min(this.dueMs, this.whole ? 0 : this.restUntilMs);
  }

  async review({ judging, outbox, nowMs, idleMs, force, load }: Round): Promise<void> {
    const parts = await this.allParts(load);
    const [first] = this.pending.values();
    const samples = parts.length === 1 ? parts[0][1] : concatSamples(parts.map(([, rows]) => rows));
    const name = first.header.name ?? `message ${first.message.offset} of partition ${first.message.partition}`;
    const closing = force || this.whole || nowMs >= this.receivedMs + idleMs;
    let runs: CheckedRun[] = [];
    try {
      runs = checkRecording({ header: first.header, samples }, name, judging.resolver);
    } catch (error) {
      // While it is open, the rows that it lacks may mend it.
      const letters = closing ? [...this.pending.values()] : [];
      for (const { message } of letters) outbox.deadLetters.push({ ...message, reason: reasonOf(error) });
    }
    outbox.show(this.id, closing ? [] : runs);
    this.dueMs = this.receivedMs + idleMs;
    if (!closing) return;

    if (samples.length > 0 && (this.ledger || runs.length > 0)) {
      const header = { ...first.header, recording: undefined, part: 0, last: undefined };
      const bytes = this.ledger ? encodePart({ header, samples }) : (first.message.value as Buffer);
      const original = outbox.keep({ name, bytes, rows: samples.length }, runs);
      const span = { ...extentOf(samples.time), rows: samples.length, runs: runs.map(({ run }) => run.id) };
      outbox.covers.push({ source: this.id, spans: [span] });
      this.record(original, parts);
      if (this.ledger) outbox.ledgers.add(this.ledger);
    }
    this.pending.clear();
    this.release();
  }

  private record(original: string, parts: [number, Samples][]): void {
    if (!this.ledger) return;
    this.ledger.value = {
      original,
      parts: parts.map(([part, { length }]) => [part, length, this.digests.get(part) as string]),
      last: this.last,
      whole: this.whole,
    };
  }

  private async allParts(load: Round["load"]): Promise<[number, Samples][]> {
    const parts = new Map([...this.pending].map(([number, { samples }]) => [number, samples]));
    const stored = this.ledger?.value;
    const bytes = stored && (await load(stored.original));
    const samples = bytes && decodePart(bytes).samples;
    let from = 0;
    for (const [number, rows] of stored?.parts ?? []) {
      if (samples) parts.set(number, sliceSamples(samples, from, from + rows));
      else if (!parts.has(number)) this.digests.delete(number);
      from += rows;
    }
    return [...parts].sort(([a], [b]) => a - b);
  }
}

function extentOf(time: Float64Array): { from: number; to: number } {
  let [from, to] = [time[0], time[0]];
  for (let i = 1; i < time.length; i++) {
    if (time[i] < from) from = time[i];
    else if (time[i] > to) to = time[i];
  }
  return { from, to };
}
