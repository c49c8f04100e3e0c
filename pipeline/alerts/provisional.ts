/** Alerts for the violations of runs that are still open. */
import { type Finding, SEVERITIES } from "../../model/finding.ts";
import { groupBy } from "../../model/group.ts";
import type { FindingRecord } from "../../store/core/records.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { type Alert, AlertChanges, type AlertFinding, isSameEvent, readAlerts } from "./alert.ts";
import { WAITING_RUNS } from "./final.ts";

export interface JudgedSoFar {
  source: string;
  worker: string;
  train: string | null;
  vehicle: string | null;
  start: string;
  /** The time of the last row that was judged. */
  judged_to: string;
  violations: number;
  findings: Finding[];
}

/** A run must have gone on for this long without the finding, so that an alert does not come and go. */
const BORNE_OUT_MS = 10_000;

const rank = ({ severity }: Finding): number => SEVERITIES.indexOf(severity);

function violationsOf({ findings, train, vehicle }: JudgedSoFar): AlertFinding[] {
  const violations = findings.filter(({ kind }) => kind === "violation");
  return violations.map((finding) => ({ ...finding, run_id: null, train, vehicle, driver: null }));
}

/** A run that is read again after a restart says nothing of the time that it has not yet reached. */
function disproves(run: JudgedSoFar, { finding, source, worker }: Alert): boolean {
  if (run.source !== source || run.worker !== worker) return false;
  const [start, end] = [Date.parse(finding.start), Date.parse(finding.end)];
  if (Date.parse(run.start) > start || Date.parse(run.judged_to) < end + BORNE_OUT_MS) return false;
  const violations = violationsOf(run);
  return violations.length === run.violations && !violations.some((it) => isSameEvent(it, finding));
}

/** A replay opens runs again whose findings were stored, or removed by retention, long ago. */
async function withoutOld(tx: Transaction, alerts: Alert[]): Promise<Alert[]> {
  if (alerts.length === 0) return [];
  const findings = alerts.map(({ finding }) => finding);
  const expiredMs = Date.parse((await readSetting<string>(tx, "expired_before")) ?? "");
  const vehicles = findings.flatMap(({ vehicle }) => vehicle ?? []);
  const from = findings.map(({ start }) => start).sort()[0];
  const finals = await readAlerts(
    tx,
    `state = 'final' AND "end" >= $from::TIMESTAMP AND vehicle IN (SELECT unnest($vehicles))`,
    { from, vehicles },
  );
  const stored = await tx.rows<FindingRecord>(
    `SELECT id, kind, rule, vehicle, start, "end" FROM finding_records
     WHERE state = 'current' AND "end" >= $from::TIMESTAMP - INTERVAL 1 MINUTE AND run_id NOT IN (${WAITING_RUNS})
       AND (vehicle IN (SELECT unnest($vehicles)) OR id IN (SELECT unnest($ids)))`,
    {
      from,
      vehicles,
      ids: findings.map(({ id }) => id),
    },
  );
  const told = [...stored, ...finals.map(({ finding }) => finding)];
  return alerts.filter(
    ({ finding }) => !(Date.parse(finding.end) < expiredMs) && !told.some((it) => isSameEvent(it, finding)),
  );
}

/** Raises an alert for each new violation, tells when one grows more serious, and retracts those that went away. */
export async function followOpenRuns(tx: Transaction, runs: JudgedSoFar[]): Promise<Alert[]> {
  if (runs.length === 0) return [];
  const standing = await readAlerts(tx, "state = 'provisional' AND source IN (SELECT unnest($sources))", {
    sources: runs.map(({ source }) => source),
  });
  const bySource = groupBy(standing, ({ source }) => source ?? "");
  const changes = new AlertChanges();
  const fresh: Alert[] = [];
  for (const run of runs) {
    const { source, worker } = run;
    const own = bySource.get(source) ?? [];
    bySource.set(source, own);
    for (const alert of own.filter((it) => disproves(run, it))) {
      changes.retract(alert, "later_rows");
      own.splice(own.indexOf(alert), 1);
    }
    for (const finding of violationsOf(run)) {
      const known = own.find((alert) => isSameEvent(alert.finding, finding));
      if (!known) {
        const alert: Alert = { id: finding.id, state: "provisional", run_id: null, source, worker, finding };
        own.push(alert);
        fresh.push(alert);
      } else if (rank(finding) > rank(known.finding)) {
        Object.assign(known, { finding, worker });
        if (!fresh.includes(known)) changes.tell(known);
      } else if (Date.parse(finding.end) > Date.parse(known.finding.end) + BORNE_OUT_MS && !fresh.includes(known)) {
        changes.keep(Object.assign(known, { finding: { ...known.finding, end: finding.end } }));
      }
    }
  }
  for (const alert of await withoutOld(tx, fresh)) changes.tell(alert);
  return changes.save(tx);
}
