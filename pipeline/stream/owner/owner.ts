/** The owner of the store takes every worker's results from one topic, its own too, and so in one order. */
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import type { Message } from "../../../ingest/kafka/client.ts";
import { pause } from "../../../ingest/kafka/cluster.ts";
import type { Gap } from "../../../ingest/kafka/progress.ts";
import { Subscriber } from "../../../ingest/kafka/subscriber.ts";
import { messageOf } from "../../../model/errors.ts";
import { samplePath } from "../../../store/core/files.ts";
import type { Store } from "../../../store/core/store.ts";
import { lossesAmong } from "../gaps.ts";
import { type Loss, sentenceOfLoss } from "../losses.ts";
import { sharePositions } from "../positions.ts";
import { decodeResult, type Result } from "../result.ts";
import type { Session } from "../session.ts";
import { applyResults, storedAmong } from "./apply.ts";
import { countLosses, startChores, tidy } from "./chores.ts";
import { expiredAmong } from "./expired.ts";
import { recordLosses } from "./reach.ts";

const POLL_MS = 20;
const PORTION_BYTES = 64 * 1024;
const TIDY_EVERY_MS = 3_600_000;
/** A network folder may show a worker's file some time after its message. */
const FILE_LAG_MS = 90_000;

/** Undefined while a file that it needs is not in the shared folder. */
async function usable(value: Buffer, { shared }: Session, store: Store): Promise<Result | undefined> {
  const result = await decodeResult(value, shared);
  const { sampleFile, runs = [] } = result?.batch ?? {};
  if (!sampleFile || existsSync(samplePath(store.folder, sampleFile.name))) return result;
  // The file of a result that was applied before may since have been merged into another.
  const ids = runs.map(({ record }) => record.id);
  const known = [...(await storedAmong(store, ids)), ...(await expiredAmong(store, result as Result))];
  return known.length === new Set(ids).size ? result : undefined;
}

export async function tellLosses(losses: Loss[], session: Session, store: Store): Promise<void> {
  for (const loss of losses) session.log.error("messages-lost", { ...loss, message: sentenceOfLoss(loss).en });
  await countLosses(session, store);
}

async function loseResults(gaps: Gap[], session: Session, store: Store): Promise<void> {
  const losses = lossesAmong(gaps, session.topics.results.name, true).map(
    (loss): Loss => ({ ...loss, cause: "result" }),
  );
  await store.write("stream", (tx) => recordLosses(tx, losses));
  await tellLosses(losses, session, store);
}

async function resultOf({ key, value, partition, offset, timestamp = 0 }: Message, session: Session, store: Store) {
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
  const message = `A worker's result cannot be used: ${cause}. Replay the topic to store its runs.`;
  session.log.error("result-lost", { offset, message });
  await loseResults([{ partition, from: offset, to: offset + 1, expired: false, beforeMs: timestamp }], session, store);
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

async function take(messages: Message[], session: Session, store: Store): Promise<void> {
  const results: Result[] = [];
  for (const message of messages) results.push(...(await resultOf(message, session, store)));
  if (results.length === 0) return;
  const { added, moved, lost } = await applyResults(store, results, session.limits.idleMs);
  if (moved) await sharePositions(store, session.shared);
  if (lost) await countLosses(session, store);
  tellProvisional(results, session);
  const findings = added.flatMap((run) => run.findings);
  for (const { kind } of findings) session.metrics.findings.inc({ kind });
  session.metrics.runs.inc(added.length);
  session.stored.runs += added.length;
  if (added.length > 0) session.log.info("runs-stored", { runs: added.length, findings: findings.length });

  const names = results.flatMap(({ batch }) => batch.sampleFile?.name ?? []);
  if (names.length === 0) return;
  const repeats = await store.rows<{ name: string }>(
    "SELECT name FROM sample_files WHERE retired AND name IN (SELECT unnest($names))",
    { names },
  );
  await store.exclusively(() =>
    Promise.all(repeats.map(({ name }) => rm(samplePath(store.folder, name), { force: true }))),
  );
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

export interface Ownership {
  /** Resolves once it has every result that was sent while it was away. */
  ready: Promise<void>;
  done: Promise<void>;
}

/** Goes on until this process's worker has ended and every result so far is stored. */
export function receiveResults(session: Session, store: Store, workerEnded: AbortSignal): Ownership {
  const { cluster, topics, storeId, abandon } = session;
  const subscriber = new Subscriber(cluster, topics.results.name, { "group.id": `baliza-${storeId}-results` });
  let caughtUp = (): void => {};
  const ready = new Promise<void>((resolve) => (caughtUp = resolve));

  async function receive(): Promise<void> {
    const { progress } = subscriber;
    for (let tidiedMs = 0; !abandon.aborted; ) {
      const ending = workerEnded.aborted;
      const messages = await subscriber.poll();
      const storing = new AbortController();
      session.storing = storing.signal;
      if (progress.gaps.length > 0) await loseResults(progress.gaps.splice(0), session, store);
      for (const some of inPortions(messages)) await take(some, session, store);
      storing.abort();
      if (messages.length > 0 || ending) subscriber.commit(progress.positions);
      if (messages.length > 0) continue;
      if (ending && (await subscriber.hasAll(session.publisher.client))) return;
      if (subscriber.caughtUp) caughtUp();
      if (subscriber.caughtUp && Date.now() - tidiedMs >= TIDY_EVERY_MS) {
        await tidy(session, store);
        tidiedMs = Date.now();
      }
      await pause(POLL_MS, ending ? abandon : workerEnded);
    }
  }

  const chores = startChores(session, store);
  const done = subscriber
    .open(false)
    .then(receive)
    .then(() => (abandon.aborted ? undefined : chores.finish()))
    .finally(() => Promise.all([chores.stop(), subscriber.close()]));
  return { ready: Promise.race([ready, done.catch(() => {})]), done };
}
