/** What the owner does beside taking results. None of it may keep a result, and so an alert, waiting. */
import { phrase } from "../../../model/phrase.ts";
import { readSetting } from "../../../store/core/settings.ts";
import type { Store } from "../../../store/core/store.ts";
import { followStoredFindings, tidyAlerts } from "../../alerts/final.ts";
import { keepUp, type Service } from "../../alerts/keep-up.ts";
import { settle } from "../../ingest/settle.ts";
import type { Session } from "../session.ts";
import { FindingsTopic } from "./findings-topic.ts";
import { Waiting } from "./waiting.ts";

export async function countLosses({ metrics, condition }: Session, store: Store): Promise<void> {
  const causes = await store.rows<{ cause: string; losses: number; messages: number }>(
    "SELECT cause, count(*) AS losses, coalesce(sum(messages), 0) AS messages FROM stream_losses GROUP BY cause",
  );
  for (const { cause, losses, messages } of causes) {
    metrics.losses.set({ cause }, losses);
    metrics.lostMessages.set({ cause }, messages);
  }
  condition.losses = causes.reduce((sum, { losses }) => sum + losses, 0);
}

async function warnOfSplitVehicles({ condition }: Session, store: Store): Promise<void> {
  const split = await store.rows(
    "SELECT 1 FROM stream_holdings GROUP BY source HAVING count(DISTINCT worker) > 1 LIMIT 1",
  );
  const warning = phrase(
    "The events of some vehicles reach more than one worker, so their alerts are less sure and are confirmed later. Key every message by its vehicle, with one partitioner.",
    "Los eventos de algunos vehículos llegan a más de un proceso, así que sus alertas son menos fiables y tardan más en confirmarse. Todos los mensajes de un vehículo deben ir a la misma partición.",
  );
  condition.warn("split vehicles", split.length > 0 ? [warning] : []);
}

/** Call it only when every result has been taken. */
export async function tidy({ shared }: Session, store: Store): Promise<void> {
  await shared.sweep(new Set((await store.rows<{ name: string }>("FROM sample_files")).map(({ name }) => name)));
  await tidyAlerts(store);
  const expiredMs = Date.parse((await readSetting<string>(store, "expired_before")) ?? "");
  if (!expiredMs) return;
  await store.write("stream", (tx) =>
    tx.run(
      `DELETE FROM stream_arrivals a WHERE "to" < $expiredMs AND NOT EXISTS (
         FROM (SELECT source, "from", "to", unnest(runs) AS run FROM stream_spans WHERE "from" < $expiredMs) s
         WHERE s.source = a.source AND s."from" <= a."to" AND s."to" >= a."from" AND run IN (SELECT id FROM run_records))`,
      { expiredMs },
    ),
  );
}

/** `finish` stops them, and then does each once more. */
export function startChores(session: Session, store: Store): Service & { finish(): Promise<void> } {
  const [waiting, topic] = [new Waiting(session, store), new FindingsTopic(session, store)];
  const chores: [restMs: number, chore: () => Promise<unknown>][] = [
    [3000, () => settle(store).then(() => warnOfSplitVehicles(session, store))],
    [500, () => waiting.release().then(() => followStoredFindings(store))],
    [200, () => topic.publish()],
  ];
  // One that only empties the topic has nobody waiting for its alerts.
  const services = (session.untilIdle ? chores.slice(0, 1) : chores).map(([restMs, chore]) =>
    keepUp(
      store,
      session.log,
      { event: "stream-chore-failed", restMs, everyMs: 3000 },
      async () => void (await chore()),
    ),
  );
  const stop = async (): Promise<void> => void (await Promise.all(services.map((service) => service.stop())));
  return {
    stop,
    async finish() {
      await stop();
      for (const [, chore] of chores) await chore();
    },
  };
}
