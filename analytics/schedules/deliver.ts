/** What is owed to a folder or a webhook. A delivery is tried until it succeeds, so it may arrive twice. */
import { createHmac, randomUUID } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../../model/errors.ts";
import { HOUR_MS, MINUTE_MS } from "../../model/time-zone.ts";
import { maskingLens } from "../../store/access/lens.ts";
import { pseudonymsOf } from "../../store/access/pseudonyms.ts";
import { writeDurably } from "../../store/core/files.ts";
import { type FindingRecord, findingOf } from "../../store/core/records.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { type IssuedReport, listIssued, readIssuedFile } from "../../store/issued.ts";
import type { Schedule } from "./schedule.ts";

export interface Delivery {
  schedule: string;
  way: "folder" | "webhook";
  event: "report" | "finding";
  /** The id of the issued report or of the finding. */
  subject: string;
  attempts: number;
  due_at: string;
  last_error: string | null;
}

const TIMEOUT_MS = 20_000;
const waitMs = (attempts: number): number => Math.min(MINUTE_MS * 2 ** (attempts - 1), 6 * HOUR_MS);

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

export function owedDeliveries(store: Store): Promise<Delivery[]> {
  return store.rows("FROM deliveries WHERE delivered_at IS NULL ORDER BY attempts, rowid");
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

/** Undefined for a finding that has gone since it was queued. */
async function payloadOf(store: Store, { event, subject }: Delivery): Promise<object | undefined> {
  if (event === "report") {
    const { files, ...report } = await reportWithFiles(store, subject);
    return {
      ...report,
      files: files.map(({ content, ...file }) => ({ ...file, base64: Buffer.from(content).toString("base64") })),
    };
  }
  const [record] = await store.rows<FindingRecord>("FROM findings WHERE id = $subject", { subject });
  if (!record) return undefined;
  const { run_id, line, train, vehicle, driver } = record;
  const lens = maskingLens(await pseudonymsOf(store));
  return { ...lens.without([driver], findingOf(record)), run_id, line, train, vehicle, driver: lens.driver(driver) };
}

async function toWebhook(
  store: Store,
  url: string,
  secret: string | undefined,
  delivery: Delivery,
  signal?: AbortSignal,
): Promise<void> {
  const { event, schedule, subject } = delivery;
  const payload = await payloadOf(store, delivery);
  if (!payload) return;
  const simulated = Boolean(await readSetting(store, "simulated"));
  const body = JSON.stringify({ format: 1, event, schedule, simulated, [event]: payload });
  const response = await fetch(url, {
    method: "POST",
    body,
    // A redirect would send the report somewhere that nobody chose.
    redirect: "manual",
    signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(signal ? [signal] : [])]),
    headers: {
      "content-type": "application/json",
      "idempotency-key": `${schedule}/${event}/${subject}`,
      ...(secret && { "x-baliza-signature": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}` }),
    },
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`the webhook answered ${response.status}`);
}

/** Tries a delivery once, and records how it went. Gives the cause when it failed. */
export async function attempt(
  store: Store,
  schedule: Schedule,
  delivery: Delivery,
  now: Date,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const { way, event, subject } = delivery;
  const target = schedule[way];
  let error: string | undefined;
  try {
    if (target && way === "folder") await toFolder(store, target, subject);
    if (target && way === "webhook") await toWebhook(store, target, schedule.secret, delivery, signal);
  } catch (failure) {
    error = messageOf((failure as Error).cause ?? failure) || messageOf(failure);
  }
  const attempts = delivery.attempts + 1;
  await store.write("schedule", (tx) =>
    tx.run(
      `UPDATE deliveries SET attempts = $attempts, last_error = $error, due_at = $due, delivered_at = $delivered
       WHERE schedule = $name AND way = $way AND event = $event AND subject = $subject`,
      {
        ...{ name: schedule.name, way, event, subject, attempts, error },
        due: new Date(now.getTime() + waitMs(attempts)).toISOString(),
        delivered: error ? null : now.toISOString(),
      },
    ),
  );
  return error;
}
