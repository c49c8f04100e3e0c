import { SEVERITIES } from "../../model/finding.ts";
import type { Store } from "../../store/core/store.ts";
import { queueDeliveries } from "./deliver.ts";
import type { StoredSchedule } from "./schedule.ts";

/** Serious violations of the runs judged since the last look, but for those announced or known before the schedule. */
const FRESH = `
WITH fresh AS (
  SELECT id, start FROM findings
  WHERE kind = 'violation' AND status = 'unreviewed' AND list_contains($severities, severity) AND ($line IS NULL OR line = $line)
    AND run_id IN (SELECT split_part(subject, '/', 1) FROM custody_log WHERE seq > $seq AND kind IN ('judgement', 'finding')))
SELECT id FROM fresh
WHERE id NOT IN (SELECT subject FROM deliveries WHERE schedule = $name AND event = 'finding')
  AND id NOT IN (
    SELECT f.id FROM finding_records f JOIN judgements j ON j.run_id = f.run_id AND j.number = greatest(f.judgement, 1)
    WHERE f.id IN (SELECT id FROM fresh) AND f.kind = 'violation' AND j.judged_at < $added::TIMESTAMP
      AND (f.judgement > 0 OR f.run_id || '/' || f.id IN (SELECT subject FROM custody_log WHERE logged_at < $added::TIMESTAMP)))
ORDER BY start, id`;

/** Queues each new serious finding for the webhook, once. */
export async function queueAnnouncements(store: Store, schedule: StoredSchedule, now: Date): Promise<void> {
  const { name, announce, announced_seq: seq } = schedule;
  if (!announce) return;
  if ((await store.rows("FROM custody_log WHERE seq > $seq LIMIT 1", { seq })).length === 0) return;
  await store.write("schedule", async (tx) => {
    const severities = SEVERITIES.slice(SEVERITIES.indexOf(announce));
    const fresh = await tx.rows<{ id: string }>(FRESH, {
      name,
      seq,
      severities,
      line: schedule.line,
      added: schedule.added_at,
    });
    await queueDeliveries(
      tx,
      schedule,
      "finding",
      fresh.map(({ id }) => id),
      now.toISOString(),
    );
    await tx.run("UPDATE schedules SET announced_seq = (SELECT max(seq) FROM custody_log) WHERE name = $name", {
      name,
    });
  });
}
