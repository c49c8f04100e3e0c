/** Picks, from the store's alerts, those that a schedule's webhook has asked for. */
import { SEVERITIES } from "../../model/finding.ts";
import { type AlertMessage, lastMessageSeq, readMessages } from "../../pipeline/alerts/alert.ts";
import { readSetting, writeSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { alertOf, queueDeliveries } from "./deliver.ts";
import { cursorOf, type StoredSchedule } from "./schedule.ts";

const MESSAGES_AT_ONCE = 5000;

/** Of these findings, those that someone has reviewed, that were announced, or that were known before the schedule. */
const NO_NEWS = `
SELECT id FROM findings WHERE id IN (SELECT unnest($ids)) AND status <> 'unreviewed'
UNION SELECT subject FROM deliveries WHERE schedule = $name AND event = 'finding' AND subject IN (SELECT unnest($ids))
UNION SELECT f.id FROM finding_records f JOIN judgements j ON j.run_id = f.run_id AND j.number = greatest(f.judgement, 1)
  WHERE f.id IN (SELECT unnest($ids)) AND f.kind = 'violation' AND j.judged_at < $added::TIMESTAMP
    AND (f.judgement > 0 OR f.run_id || '/' || f.id IN (SELECT subject FROM custody_log WHERE logged_at < $added::TIMESTAMP))`;

/** The alerts, among these, of which the webhook has heard in either way. */
const HEARD = `
SELECT subject AS id FROM deliveries WHERE schedule = $name AND event = 'alert' AND split_part(subject, '/', 1) IN (SELECT unnest($alerts))
UNION SELECT m.alert FROM alert_messages m JOIN deliveries d ON d.subject = (m.finding ->> 'id')
  WHERE d.schedule = $name AND d.event = 'finding' AND m.alert IN (SELECT unnest($alerts))`;

async function queueAmong(tx: Transaction, schedule: StoredSchedule, messages: AlertMessage[], now: Date) {
  const { name, announce = "low", provisional, line, added_at: added } = schedule;
  const idsOf = async (query: string, more: object): Promise<Set<string>> =>
    new Set((await tx.rows<{ id: string }>(query, { name, added, ...more })).map(({ id }) => alertOf(id)));
  const heard = await idsOf(HEARD, { alerts: messages.map(({ alert }) => alert) });
  const finals = messages.filter(({ state }) => state === "final").map(({ finding }) => finding.id);
  const noNews = finals.length > 0 ? await idsOf(NO_NEWS, { ids: finals }) : new Set();
  const severities = SEVERITIES.slice(SEVERITIES.indexOf(announce));
  const subjects: string[] = [];
  for (const { seq, alert, state, finding } of messages) {
    const serious = finding.kind === "violation" && severities.includes(finding.severity);
    const news = state === "final" ? !noNews.has(finding.id) : state === "provisional" && provisional;
    const first = serious && news && (!line || finding.line === line) && !heard.has(alert);
    if (first) heard.add(alert);
    // Whoever was told of an alert hears how it ends, however slight it turns out.
    if (provisional ? heard.has(alert) : first) subjects.push(provisional ? `${alert}/${seq}` : finding.id);
  }
  await queueDeliveries(tx, schedule, provisional ? "alert" : "finding", subjects, now.toISOString());
}

/** Queues each new serious finding for the webhook, once. With `provisional`, it queues every message about one. */
export async function queueAnnouncements(store: Store, schedule: StoredSchedule, now: Date): Promise<void> {
  if (!schedule.announce) return;
  const cursor = cursorOf(schedule.name);
  while (((await readSetting<number>(store, cursor)) ?? 0) < (await lastMessageSeq(store))) {
    await store.write("schedule", async (tx) => {
      const from = (await readSetting<number>(tx, cursor)) ?? 0;
      const to = Math.min(await lastMessageSeq(tx), from + MESSAGES_AT_ONCE);
      await queueAmong(
        tx,
        schedule,
        await readMessages(tx, "WHERE seq > $from AND seq <= $to ORDER BY seq", { from, to }),
        now,
      );
      await writeSetting(tx, cursor, to);
    });
  }
}
