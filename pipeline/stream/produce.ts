/** Reads recordings as `ingest` does, and publishes their rows. */

import { withLostRows } from "../../ingest/assemble/lost-rows.ts";
import { CALL_MS, Cluster, telling } from "../../ingest/kafka/cluster.ts";
import { fileMessages } from "../../ingest/kafka/file-message.ts";
import { paced, stepMsAt } from "../../ingest/kafka/pace.ts";
import { messagesOf, type PartMessage } from "../../ingest/kafka/parts.ts";
import { type Outgoing, Publisher } from "../../ingest/kafka/publisher.ts";
import { topicsOf } from "../../ingest/kafka/topics.ts";
import { readRecording } from "../../ingest/read.ts";
import { InputError } from "../../model/errors.ts";
import type { GivenReference } from "../../store/reference/files.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { bytesOf, type Input } from "../judging/check.ts";
import { warningsOf } from "./topic-watch.ts";

export interface ProduceOptions {
  brokers: string;
  topic: string;
  kafkaConfig?: string;
  reference: GivenReference;
  /** How many times as fast as they happened. Without it, at once. */
  pace?: number;
  /** Send each file as it is, for the consumer to read. */
  raw?: { vehicle?: string };
  patienceMs: number;
  signal: AbortSignal;
  /** A bad file, or the state of the brokers. */
  tell(message: string): void;
  onProgress(rows: number): void;
}

export type Produced = Record<"files" | "failed" | "messages" | "rows" | "setAside", number>;

/** Resolves once the brokers have all that it counts. A bad file is told, and the rest go on. */
export async function produce(inputs: Input[], options: ProduceOptions): Promise<Produced> {
  const { topic, pace, signal, tell, reference } = options;
  const { lineOf } = createResolver(reference.library, reference.choices);
  const cluster = new Cluster(options.brokers, options.kafkaConfig, telling(tell));
  const produced: Produced = { files: 0, failed: 0, messages: 0, rows: 0, setAside: 0 };

  async function seriesOf(input: Input): Promise<Generator<Outgoing & { rows?: number }, void>[]> {
    try {
      const { bytes, name } = await bytesOf(input);
      if (options.raw) {
        produced.files++;
        return [fileMessages(name, bytes, options.raw.vehicle)];
      }
      const recording = await readRecording(bytes, name, { profile: reference.profile, lineOf });
      produced.files++;
      produced.setAside += recording.account.rows - recording.account.used;
      return messagesOf(withLostRows(recording), pace && stepMsAt(pace));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      produced.failed++;
      tell(error.message);
      return [];
    }
  }

  async function* messages(): AsyncGenerator<Outgoing & { rows?: number }> {
    const all: Generator<PartMessage, void>[] = [];
    for (const input of inputs) {
      for (const series of signal.aborted ? [] : await seriesOf(input)) {
        if (pace) all.push(series as Generator<PartMessage, void>);
        else yield* series;
      }
    }
    if (pace) yield* paced(all, pace, signal);
  }

  let publisher: Publisher | undefined;
  try {
    publisher = await Publisher.open(cluster, signal, options.patienceMs);
    await cluster.ensureTopics(publisher.client, [topicsOf(topic).rows]);
    for (const { en } of warningsOf(topic, await cluster.factsOf(topic))) tell(en);
    for await (const message of messages()) {
      await publisher.send(topic, message, signal);
      produced.messages++;
      produced.rows += message.rows ?? 0;
      options.onProgress(produced.rows);
    }
    await publisher.flush(signal);
  } catch (error) {
    if (!signal.aborted) throw error;
    await publisher?.flush(AbortSignal.timeout(CALL_MS)).catch(() => tell("The last messages may not have arrived."));
  } finally {
    await publisher?.close();
  }
  return produced;
}
