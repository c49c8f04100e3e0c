/** A recording that comes as Arrow messages. It closes when every part up to the last is here. */
import { assembleRuns } from "../../../ingest/assemble/assemble.ts";
import { nameOf } from "../../../ingest/cells/values.ts";
import { rowNumbers } from "../../../ingest/draft/columns.ts";
import { decodePart, encodePart, type Part } from "../../../ingest/kafka/arrow-message.ts";
import type { Message } from "../../../ingest/kafka/client.ts";
import { checkTableSize } from "../../../ingest/limits.ts";
import { digestSamples } from "../../../model/digest.ts";
import { InputError } from "../../../model/errors.ts";
import { phrase } from "../../../model/phrase.ts";
import { concatSamples, type Samples, sliceSamples, takeSamples } from "../../../model/samples.ts";
import { hasOriginal } from "../../../store/originals.ts";
import type { Resolver } from "../../../store/reference/resolver.ts";
import { type CheckedRun, checkRun } from "../../judging/check.ts";
import { Ledger } from "../ledgers.ts";
import type { SharedFolder } from "../shared-folder.ts";
import { openRunOf } from "./shown.ts";
import { type Round, reasonOf, Source } from "./source.ts";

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

type Pending = Part & { message: Message; asSent: boolean; receivedMs: number };

export class RecordingSource extends Source {
  bytes = 0;
  dueMs = Infinity;
  private readonly ledger?: Ledger<"recording">;
  private readonly pending = new Map<number, Pending>();
  /** What it has closed and the ledger does not yet have. */
  private closed: Pending[] = [];
  /** The parts that are stored or pending. */
  private digests = new Map<number, string>();
  private last?: number;
  private rows = 0;

  /** A recording in one message needs no ledger, and so no folder. */
  constructor(
    id: string,
    private readonly idleMs: number,
    private readonly shared?: SharedFolder,
  ) {
    super(id);
    this.ledger = shared && new Ledger(shared, "recording", id);
    this.readLedger();
  }

  private readLedger(): void {
    const { ledger, shared } = this;
    // A backup may have the ledger and not yet its original.
    if (shared && ledger?.value && !hasOriginal(shared.store, ledger.value.original)) ledger.value = undefined;
    const parts = ledger?.value?.parts ?? [];
    this.digests = new Map(parts.map(([part, , digest]) => [part, digest]));
    this.rows = parts.reduce((sum, [, rows]) => sum + rows, 0);
    this.last = ledger?.value?.last;
  }

  private get whole(): boolean {
    return !this.ledger || this.digests.size === (this.last ?? Infinity) + 1;
  }

  /** `asSent` says that the message's own bytes hold all of the part. */
  add(part: Part, message: Message, asSent: boolean, nowMs: number): void {
    const { part: number, last, recording } = part.header;
    const [digest, known] = [this.ledger ? digestOfPart(part) : "", this.digests.get(number)];
    const pastTheEnd = number > (this.last ?? number) || (last && [...this.digests.keys()].some((it) => it > number));
    if ((known ?? digest) !== digest || pastTheEnd) {
      throw new InputError(
        phrase(
          "Part {number} does not fit the earlier parts of recording {id}",
          "La parte {number} no encaja con las anteriores del registro {id}",
          { number, id: String(recording) },
        ),
        phrase("Give each recording an id of its own.", "Dé a cada registro su propio identificador."),
      );
    }
    if (known === undefined) {
      checkTableSize(`recording ${recording}`, { rows: this.rows + part.samples.length });
      this.rows += part.samples.length;
    }
    // In a replay, one part is enough to have a stored recording judged again.
    if (this.pending.has(number) || (this.ledger?.value?.whole && !last)) return;
    this.pending.set(number, { ...part, message, asSent, receivedMs: nowMs });
    this.digests.set(number, digest);
    if (last) this.last = number;
    this.hold(message.partition, message.offset, nowMs);
    this.bytes += 2 * (message.value?.length ?? 0) + PART_OVERHEAD_BYTES;
    this.dueMs = this.whole ? 0 : nowMs + this.idleMs;
    if (this.ledger) this.fromMs = Math.min(this.fromMs, part.samples.time[0] ?? 0);
    this.grown = true;
  }

  async judge({ judging, outbox, nowMs, force, load }: Round): Promise<void> {
    const parts = await this.allParts(load);
    const pending = [...this.pending.values()];
    const [first] = pending;
    const samples = parts.length === 1 ? parts[0][1] : concatSamples(parts.map(([, rows]) => rows));
    const name = first.header.name ?? `message ${first.message.offset} of partition ${first.message.partition}`;
    const closing = force !== undefined || nowMs >= this.dueMs;
    let runs: CheckedRun[] = [];
    try {
      runs = checkRecording({ header: first.header, samples }, name, judging.resolver);
    } catch (error) {
      // While it is open, the rows that it lacks may mend it.
      for (const { message } of closing ? pending : [])
        outbox.deadLetters.push({ ...message, reason: reasonOf(error) });
    }
    if (this.ledger) outbox.open.set(this.id, closing ? [] : runs.map(openRunOf));
    if (!closing) return;

    if (samples.length > 0 && (this.ledger || runs.length > 0)) {
      const header = { ...first.header, recording: undefined, part: 0, last: undefined };
      const bytes = !this.ledger && first.asSent ? (first.message.value as Buffer) : encodePart({ header, samples });
      this.record(outbox.keep({ name, bytes, rows: samples.length }, runs), parts);
      const period = { ...extentOf(samples.time), rows: samples.length, runs: runs.map(({ run }) => run.id) };
      const sent = pending.map(({ message }) => message.timestamp ?? nowMs).sort((a, b) => a - b);
      const sending = {
        ...period,
        partition: first.message.partition,
        firstMs: sent[0],
        lastMs: sent[sent.length - 1],
        ended: false,
      };
      outbox.close(this, { spans: [period], ...(!this.whole && { sendings: [sending], early: force !== "last" }) });
    } else outbox.close(this, { spans: [] });
    this.closed = pending;
    this.pending.clear();
    [this.bytes, this.dueMs, this.grown] = [0, Infinity, false];
  }

  async confirm(): Promise<void> {
    const saved = (await this.ledger?.save()) ?? true;
    // If another worker has stored some of its parts meanwhile, these are judged again with them.
    const again = [...(saved ? [] : this.closed), ...this.pending.values()];
    this.closed = [];
    this.pending.clear();
    this.bytes = 0;
    this.release();
    this.readLedger();
    for (const part of again) {
      const known = this.digests.get(part.header.part);
      if (!this.ledger || known === undefined || known === digestOfPart(part))
        this.add(part, part.message, part.asSent, part.receivedMs);
    }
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
