/** Brings the alerts into line with the stored findings, by following the chain of custody. */
import { groupBy } from "../../model/group.ts";
import { type Lens, maskingLens } from "../../store/access/lens.ts";
import { pseudonymsOf } from "../../store/access/pseudonyms.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { type FindingRecord, findingOf } from "../../store/core/records.ts";
import { readSetting, writeSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { type Alert, AlertChanges, type AlertFinding, isSameEvent, readAlerts } from "./alert.ts";

/** A stream that has been stopped for a day is not waited for. */
const RELEASED = "(released OR epoch(not_before) < epoch(now()) - 86400)";
export const WAITING_RUNS = `SELECT unnest(runs) FROM stream_waiting WHERE NOT ${RELEASED}`;

const CURSOR = "alerts_followed_to";
const ENTRIES_AT_ONCE = 5000;
/** A long backlog releases all its runs together, and their findings need not all be in memory. */
const RUNS_AT_ONCE = 200;
/** A review bears only on a run that has been told of, so that deciding an old finding alerts nobody. */
const TOUCHED = `
  SELECT split_part(subject, '/', 1) AS id FROM custody_log WHERE seq > $from AND seq <= $to
    AND kind IN ('judgement', 'finding', 'finding-withdrawn', 'run-replaced', 'run-restored')
  UNION SELECT run_id FROM finding_records WHERE state = 'current' AND run_id IN (SELECT run_id FROM alerts) AND id IN (
    SELECT split_part(subject, '/', 1) FROM custody_log WHERE seq > $from AND seq <= $to AND kind = 'review')
  UNION SELECT unnest(runs) FROM stream_waiting WHERE ${RELEASED}`;

type StoredFinding = FindingRecord & { status: string; waiting: boolean };

/** A stored finding as it may leave the store. */
export function outwardFinding(record: FindingRecord, lens: Lens): AlertFinding {
  const { run_id, line, train, vehicle, driver } = record;
  return { ...lens.without([driver], findingOf(record)), run_id, line, train, vehicle, driver: lens.driver(driver) };
}

/** The findings of these runs, and those of other runs that an alert of theirs may have moved to. */
function findingsNear(tx: Transaction, runs: string[], alerts: Alert[]): Promise<StoredFinding[]> {
  const findings = alerts.map(({ finding }) => finding);
  return tx.rows(
    `SELECT *, run_id IN (${WAITING_RUNS}) AS waiting FROM findings
     WHERE run_id IN (SELECT unnest($runs)) OR id IN (SELECT unnest($ids)) OR (vehicle IN (SELECT unnest($vehicles))
       AND "end" >= $from::TIMESTAMP - INTERVAL 1 MINUTE AND start <= $to::TIMESTAMP + INTERVAL 1 MINUTE)
     ORDER BY start, id`,
    {
      runs,
      ids: findings.map(({ id }) => id),
      vehicles: findings.flatMap(({ vehicle }) => vehicle ?? []),
      from: findings.map(({ start }) => start).sort()[0],
      to: findings.map(({ end }) => end).sort()[findings.length - 1],
    },
  );
}

/** Gives each finding at most one alert: first by its id, and then as the same event. */
function pair(findings: StoredFinding[], alerts: Alert[]): Map<StoredFinding, Alert> {
  const byId = new Map(alerts.map((alert) => [`${alert.finding.kind} ${alert.finding.id}`, alert]));
  const pairs = new Map<StoredFinding, Alert>();
  for (const finding of findings) {
    const alert = byId.get(`${finding.kind} ${finding.id}`);
    if (alert) pairs.set(finding, alert);
  }
  const taken = new Set(pairs.values());
  const loose = groupBy(alerts, ({ finding }) => finding.vehicle ?? "");
  for (const finding of findings.filter((it) => !pairs.has(it))) {
    const alert = loose.get(finding.vehicle ?? "")?.find((it) => !taken.has(it) && isSameEvent(it.finding, finding));
    if (alert && taken.add(alert)) pairs.set(finding, alert);
  }
  return pairs;
}

/** The provisional alerts whose time a stored run now covers, and can get no more rows for. */
const DECIDED = `state = 'provisional' AND id IN (
  SELECT a.id FROM alerts a
  JOIN (SELECT source, unnest(runs) AS run_id FROM stream_waiting WHERE ${RELEASED}) w USING (source)
  JOIN run_records r ON r.id = w.run_id AND a."end" BETWEEN r.start AND r."end")`;

async function follow(tx: Transaction, runs: string[], lens: Lens): Promise<void> {
  const inQuestion = await readAlerts(tx, `(state = 'final' AND run_id IN (SELECT unnest($runs))) OR (${DECIDED})`, {
    runs,
  });
  const findings = await findingsNear(tx, runs, inQuestion);
  const ids = findings.map(({ id }) => id);
  const others = await readAlerts(
    tx,
    `state = 'provisional' OR state = 'final' AND (id IN (SELECT unnest($ids)) OR run_id IN (SELECT unnest($near)))`,
    { ids, near: [...new Set(findings.map(({ run_id }) => run_id))] },
  );
  const alerts = new Map([...others, ...inQuestion].map((alert) => [alert.id, alert]));
  const pairs = pair(findings, [...alerts.values()]);
  const [changes, touched, paired] = [new AlertChanges(), new Set(runs), new Set(pairs.values())];
  for (const alert of inQuestion.filter((it) => !paired.has(it))) {
    changes.retract(alert, alert.state === "final" ? "judged_again" : "later_rows");
    alerts.delete(alert.id);
  }
  for (const record of findings) {
    const [known, { run_id }] = [pairs.get(record), record];
    if (record.waiting) {
      if (known?.state === "final" && known.run_id !== run_id) changes.keep({ ...known, run_id });
    } else if (record.status === "dismissed") {
      if (known) changes.retract(known, "dismissed");
    } else if (known || touched.has(run_id)) {
      // One finding may have become two, of which the other took the alert with this id.
      const id = known?.id ?? (alerts.has(record.id) ? `${record.id}-${run_id}` : record.id);
      const finding = outwardFinding(record, lens);
      const alert: Alert = { id, state: "final", run_id, source: null, worker: null, finding };
      const same = (["id", "severity", "responsible"] as const).every((key) => known?.finding[key] === finding[key]);
      if (known?.state !== "final" || !same) changes.tell(alert);
      else if (known.run_id !== run_id) changes.keep(alert);
    }
  }
  await changes.save(tx);
}

/** Alerts begin with what is stored after the first schedule that announces, or else after the first call. */
async function placeInChain(sql: Reader): Promise<{ from?: number; first: number; head: number; released: boolean }> {
  const from = await readSetting<number>(sql, CURSOR);
  const [found] = await sql.rows<{ first: number; head: number; released: boolean }>(
    `SELECT coalesce(max(seq), 0) AS head, EXISTS (FROM stream_waiting WHERE ${RELEASED}) AS released,
       coalesce((SELECT min(announced_seq) FROM schedules WHERE definition ->> 'announce' IS NOT NULL), head) AS first
     FROM custody_log`,
  );
  return { from, ...found };
}

/** Makes an alert final for each finding that was stored, and retracts those that no longer stand. */
export async function followStoredFindings(store: Store): Promise<void> {
  for (let now = await placeInChain(store); now.from !== now.head || now.released; now = await placeInChain(store)) {
    const lens = maskingLens(await pseudonymsOf(store));
    await store.write("alerts", async (tx) => {
      const { first, head, from = first } = await placeInChain(tx);
      const to = Math.min(head, from + ENTRIES_AT_ONCE);
      const runs = (await tx.rows<{ id: string }>(TOUCHED, { from, to })).map(({ id }) => id);
      while (runs.length > 0) await follow(tx, runs.splice(0, RUNS_AT_ONCE), lens);
      await tx.run(`DELETE FROM stream_waiting WHERE ${RELEASED}`);
      await writeSetting(tx, CURSOR, to);
    });
  }
}

/** Retracts what was never stored, and forgets old messages and the alerts of runs that retention removed. */
export function tidyAlerts(store: Store): Promise<void> {
  return store.write("alerts", async (tx) => {
    const changes = new AlertChanges();
    const forsaken = `state = 'provisional' AND changed_at < $now::TIMESTAMP - INTERVAL 1 DAY
      AND source NOT IN (SELECT source FROM stream_holdings UNION SELECT source FROM stream_waiting)`;
    for (const alert of await readAlerts(tx, forsaken, { now: tx.now })) changes.retract(alert, "never_stored");
    await changes.save(tx);
    const parameters = { now: tx.now, expired: await readSetting<string>(tx, "expired_before") };
    const old = (column: string): string =>
      `(${column} < $now::TIMESTAMP - INTERVAL 30 DAY OR "end" < $expired::TIMESTAMP AND ${column} < $now::TIMESTAMP - INTERVAL 1 HOUR)`;
    await tx.run(`DELETE FROM alert_messages WHERE ${old("made_at")}`, parameters);
    await tx.run(
      `DELETE FROM alerts WHERE state = 'retracted' AND ${old("changed_at")}
         OR state = 'final' AND run_id NOT IN (SELECT id FROM run_records)`,
      parameters,
    );
  });
}
