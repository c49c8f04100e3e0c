/** What is owed to a folder or a webhook. A delivery is tried until it succeeds, so it may arrive twice. */
import { randomUUID } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError, messageOf } from "../../model/errors.ts";
import { HOUR_MS, MINUTE_MS } from "../../model/time-zone.ts";
import { bodyOf, readMessages } from "../../pipeline/alerts/alert.ts";
import { outwardFinding } from "../../pipeline/alerts/final.ts";
import { maskingLens } from "../../store/access/lens.ts";
import { pseudonymsOf } from "../../store/access/pseudonyms.ts";
import { writeDurably } from "../../store/core/files.ts";
import type { FindingRecord } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { type IssuedReport, listIssued, readIssuedFile } from "../../store/issued.ts";
import type { Schedule } from "./schedule.ts";
import { Declined, post } from "./webhook.ts";

export interface Delivery {
  schedule: string;
  way: "folder" | "webhook";
  event: "report" | "finding" | "alert";
  /** The id of the issued report or of the finding; or of the alert, a slash and the number of its message. */
  subject: string;
  attempts: number;
  due_at: string;
  last_error: string | null;
}

export interface Attempt {
  delivery: Delivery;
  error?: string;
  /** It failed with no answer, so the next would fail too. */
  down?: boolean;
}

export const alertOf = (subject: string): string => subject.split("/")[0];

/** An alert is worth little when it is late, so it is tried again sooner. */
function waitMs({ event, attempts }: Delivery): number {
  const [firstMs, longestMs] = event === "alert" ? [1000, 5 * MINUTE_MS] : [MINUTE_MS, 6 * HOUR_MS];
  return Math.min(firstMs * 2 ** attempts, longestMs);
}

export function queueDeliveries(
  tx: Transaction,
  schedule: Schedule,
  event: Delivery["event"],
  subjects: string[],
  due_at: string,
): Promise<void> {
  const ways = (event === "report" ? (["folder", "webhook"] as const) : (["webhook"] as const)).filter(
    (way) => schedule[way],
  );
  return tx.insert(
    "deliveries",
    subjects.flatMap((subject) =>
      ways.map((way) => ({ schedule: schedule.name, way, event, subject, attempts: 0, due_at })),
    ),
  );
}

/** In the order in which they were queued. */
export function owedDeliveries(store: Store): Promise<Delivery[]> {
  return store.rows("FROM deliveries WHERE delivered_at IS NULL ORDER BY rowid");
}

async function reportWithFiles(store: Store, id: string) {
  const { figures_digest, files, ...report } = (await listIssued(store)).find((it) => it.id === id) as IssuedReport;
  const read = files.map(async (file) => ({ ...file, content: await readIssuedFile(store, file.sha256) }));
  return { ...report, files: await Promise.all(read) };
}

async function toFolder(store: Store, folder: string, id: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const { name, content } of (await reportWithFiles(store, id)).files) {
    await writeDurably(join(folder, name), content, join(folder, `.${randomUUID()}`));
  }
}

/** Undefined for a finding or a message that has gone since it was queued. */
async function payloadOf(store: Store, { event, subject }: Delivery): Promise<object | undefined> {
  if (event === "report") {
    const { files, ...report } = await reportWithFiles(store, subject);
    return {
      ...report,
      files: files.map(({ content, ...file }) => ({ ...file, base64: Buffer.from(content).toString("base64") })),
    };
  }
  if (event === "alert") {
    const [message] = await readMessages(store, "WHERE seq = $seq", { seq: Number(subject.split("/")[1]) });
    return message && bodyOf(message);
  }
  // Late rows may have given the finding another id while its delivery was waiting.
  const [record] = await store.rows<FindingRecord>(
    `FROM findings WHERE id = $subject OR id IN (SELECT finding ->> 'id' FROM alerts WHERE id = $subject AND state = 'final')
     ORDER BY id <> $subject`,
    { subject },
  );
  return record && outwardFinding(record, maskingLens(await pseudonymsOf(store)));
}

async function attempt(store: Store, schedule: Schedule, delivery: Delivery, signal?: AbortSignal): Promise<Attempt> {
  const { way, event, subject } = delivery;
  try {
    if (way === "folder" && schedule.folder) await toFolder(store, schedule.folder, subject);
    const payload = way === "webhook" && schedule.webhook && (await payloadOf(store, delivery));
    if (payload) await post(store, schedule, { event, subject, payload }, signal);
    return { delivery };
  } catch (failure) {
    const error = failure instanceof InputError ? failure.problem : messageOf(failure);
    return { delivery, error, down: !(failure instanceof Declined) };
  }
}

/** Tries the deliveries once, side by side, and records how each went. */
export async function attemptAll(
  store: Store,
  schedule: Schedule,
  deliveries: Delivery[],
  { now, signal }: { now: Date; signal?: AbortSignal },
): Promise<Attempt[]> {
  const attempts = await Promise.all(deliveries.map((delivery) => attempt(store, schedule, delivery, signal)));
  const outcomes = attempts.map(({ delivery, error }) => ({
    ...delivery,
    last_error: error,
    due_at: new Date(now.getTime() + waitMs(delivery)),
    delivered_at: error ? null : now,
  }));
  const shape = `[{"way": "VARCHAR", "event": "VARCHAR", "subject": "VARCHAR", "last_error": "VARCHAR",
    "due_at": "TIMESTAMP", "delivered_at": "TIMESTAMP"}]`;
  await store.write("schedule", (tx) =>
    tx.run(
      `UPDATE deliveries d SET attempts = d.attempts + 1, last_error = o.last_error, due_at = o.due_at, delivered_at = o.delivered_at
       FROM (SELECT unnest(from_json($outcomes, '${shape}'), recursive := true)) o
       WHERE d.schedule = $name AND (d.way, d.event, d.subject) = (o.way, o.event, o.subject)`,
      { name: schedule.name, outcomes: JSON.stringify(outcomes) },
    ),
  );
  return attempts;
}
