/** The owner of the store takes every worker's results from one topic, its own too, and so in one order. */
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import type { Message } from "../../ingest/kafka/client.ts";
import { pause } from "../../ingest/kafka/cluster.ts";
import { Subscriber } from "../../ingest/kafka/subscriber.ts";
import { messageOf } from "../../model/errors.ts";
import { samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { settle } from "../ingest/settle.ts";
import { applyResults, storedAmong } from "./apply.ts";
import { decodeResult, type Result } from "./result.ts";
import type { Session } from "./session.ts";

const POLL_MS = 25;
const PORTION_BYTES = 64 * 1024;
const SETTLE_EVERY_MS = 3000;
const SWEEP_EVERY_MS = 3_600_000;
/** A network folder may show a worker's file some time after its message. */
const FILE_LAG_MS = 90_000;

/** Undefined while a file that it needs is not in the shared folder. */
async function usable(value: Buffer, { shared }: Session, store: Store): Promise<Result | undefined> {
  const result = await decodeResult(value, shared);
  const { sampleFile, runs = [] } = result?.batch ?? {};
  if (!sampleFile || existsSync(samplePath(store.folder, sampleFile.name))) return result;
  // The file of a result that was applied before may since have been merged into another.
  const ids = runs.map(({ record }) => record.id);
  return (await storedAmong(store, ids)).size === new Set(ids).size ? result : undefined;
}

async function resultOf({ key, value, offset, timestamp = 0 }: Message, session: Session, store: Store) {
  if (!value || key?.toString() !== session.storeId) return [];
  let cause = "its file is not in the store's folder";
  try {
    for (const untilMs = Math.min(timestamp, Date.now()) + FILE_LAG_MS; ; await pause(1000, session.abandon)) {
      const result = await usable(value, session, store);
      if (result) return [result];
      session.abandon.throwIfAborted();
      if (Date.now() > untilMs) break;
    }
  } catch (error) {
    // Only what is wrong with the message itself is passed over.
    if (!(error instanceof SyntaxError || String((error as { code?: unknown }).code).startsWith("Z_"))) throw error;
    cause = messageOf(error);
  }
  const message = `A worker's result cannot be used: ${cause}. Replay the topic with a new --group to store its runs.`;
  session.log.error("result-lost", { offset, message });
  return [];
}

/** Logs each finding of an open run once. */
function tellProvisional(results: Result[], { provisional, log }: Session): void {
  for (const [source, runs] of results.flatMap(({ open }) => open)) {
    const told = provisional.get(source);
    const findings = runs.flatMap(({ vehicle, train, findings }) => findings.map((it) => ({ ...it, vehicle, train })));
    for (const { id, vehicle, train, rule, kind, start, sentence } of findings) {
      if (!told?.has(id))
        log.info("provisional-finding", { id, vehicle, train, rule, kind, start, message: sentence.en });
    }
    if (findings.length > 0) provisional.set(source, new Set(findings.map(({ id }) => id)));
    else provisional.delete(source);
  }
}

/** Gives the number of new runs. */
async function take(messages: Message[], session: Session, store: Store): Promise<number> {
  const results: Result[] = [];
  for (const message of messages) results.push(...(await resultOf(message, session, store)));
  if (results.length === 0) return 0;
  const added = await applyResults(store, results);
  tellProvisional(results, session);
  const findings = added.flatMap((run) => run.findings);
  for (const { kind } of findings) session.metrics.findings.inc({ kind });
  session.metrics.runs.inc(added.length);
  session.stored.runs += added.length;
  if (added.length > 0) session.log.info("runs-stored", { runs: added.length, findings: findings.length });

  const names = results.flatMap(({ batch }) => batch.sampleFile?.name ?? []);
  if (names.length === 0) return 0;
  const repeats = await store.rows<{ name: string }>(
    "SELECT name FROM sample_files WHERE retired AND name IN (SELECT unnest($names))",
    { names },
  );
  await store.exclusively(() =>
    Promise.all(repeats.map(({ name }) => rm(samplePath(store.folder, name), { force: true }))),
  );
  return added.length;
}

/** Results unpack to many times their size, so few are held at once. Heartbeats are small, and share a commit. */
function* inPortions(messages: Message[]): Generator<Message[]> {
  for (let from = 0, to = 1, bytes = 0; to <= messages.length; to++) {
    bytes += messages[to - 1].value?.length ?? 0;
    if (bytes < PORTION_BYTES && to < messages.length) continue;
    yield messages.slice(from, to);
    [from, bytes] = [to, 0];
  }
}

/** Goes on until this process's worker has ended and every result so far is stored. */
export async function receiveResults(session: Session, store: Store, workerEnded: AbortSignal): Promise<void> {
  const { cluster, topics, storeId, shared, abandon } = session;
  const subscriber = new Subscriber(cluster, topics.results.name, { "group.id": `baliza-${storeId}-results` });
  let [unsettled, settledMs, sweptMs] = [true, Date.now(), 0];
  try {
    await subscriber.open(false);
    while (!abandon.aborted) {
      const ending = workerEnded.aborted;
      const messages = await subscriber.poll();
      const storing = new AbortController();
      session.storing = storing.signal;
      if (messages.length > 0) {
        for (const some of inPortions(messages)) unsettled = (await take(some, session, store)) > 0 || unsettled;
        subscriber.commit(subscriber.positions);
      } else if (ending) {
        if (await subscriber.groupIsDone(session.publisher.client)) break;
        subscriber.commit(subscriber.positions);
      }
      if (unsettled && Date.now() - settledMs >= SETTLE_EVERY_MS) {
        await settle(store);
        [unsettled, settledMs] = [false, Date.now()];
      }
      storing.abort();
      if (subscriber.caughtUp && Date.now() - sweptMs >= SWEEP_EVERY_MS) {
        await shared.sweep(new Set((await store.rows<{ name: string }>("FROM sample_files")).map(({ name }) => name)));
        sweptMs = Date.now();
      }
      if (messages.length === 0) await pause(POLL_MS, ending ? abandon : workerEnded);
    }
    if (!abandon.aborted) await settle(store);
  } finally {
    await subscriber.close();
  }
}
