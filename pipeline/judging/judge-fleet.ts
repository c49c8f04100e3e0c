import { phrase } from "../../model/phrase.ts";
import { makeFinding, ruleInForce } from "../../rules/catalogue.ts";
import { rowDigest } from "../../store/core/custody-log.ts";
import { ACROSS_RUNS, type FindingRecord, type JudgementRecord, type RunRecord } from "../../store/core/records.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { readReference } from "../../store/reference/manifest.ts";
import { blockOccupancy } from "../fleet/block-occupancy.ts";
import { driverQualification } from "../fleet/driver-qualification.ts";
import { drivingTime } from "../fleet/driving-time.ts";
import type { FleetRule } from "../fleet/fleet-rule.ts";
import { countTrainsOnce, settleTrailingRuns } from "../fleet/trailing.ts";
import { findingRecord } from "./batch.ts";
import { countFindingsOnce } from "./judgements.ts";

export interface FleetChanges {
  added: FindingRecord[];
  withdrawn: FindingRecord[];
}

const RULES = [blockOccupancy, drivingTime, driverQualification];
const NO_ORDERS = phrase("no orders were supplied", "no se aportaron los telefonemas");

type Owner = Pick<RunRecord, "id" | "name" | "train" | "vehicle" | "start"> &
  Pick<JudgementRecord, "line" | "reference">;

async function findingsOf(tx: Transaction, { rule, find }: FleetRule, references: Map<string, string>) {
  const breaches = await find(tx);
  if (breaches.length === 0) return [];
  const runs = await tx.rows<Owner>(
    `SELECT r.id, r.name, r.train, r.vehicle, r.start, j.line, j.reference
     FROM run_records r JOIN judgements j ON j.run_id = r.id AND j.current WHERE r.id IN (SELECT unnest($ids))`,
    { ids: breaches.map(({ at }) => at.run_id) },
  );
  const owners = new Map(runs.map((run) => [run.id, run]));
  const findings = new Map<string, FindingRecord>();
  for (const { at, anOrderCouldAllowIt, ...breach } of breaches) {
    const run = owners.get(at.run_id) as Owner;
    const manifest = references.get(run.id) ?? run.reference;
    const reference = await readReference(tx, manifest);
    const inForce = ruleInForce(rule, reference, Date.parse(run.start));
    if (!inForce) continue;
    const doubt = anOrderCouldAllowIt && !reference.orders ? NO_ORDERS : breach.doubt;
    const where = { ...at, start: new Date(at.start_ms).toISOString(), end: new Date(at.end_ms).toISOString() };
    const finding = makeFinding(run, inForce, { ...breach, doubt }, where);
    const { id: run_id, line, train, vehicle } = run;
    findings.set(
      run_id + finding.id,
      findingRecord(finding, { run_id, line, train, vehicle, driver: at.driver, reference: manifest }),
    );
  }
  return [...findings.values()];
}

async function record(tx: Transaction, rule: string, found: FindingRecord[]): Promise<FleetChanges> {
  const standing = await tx.rows<FindingRecord>(
    `FROM finding_records WHERE judgement = ${ACROSS_RUNS} AND state <> 'earlier' AND rule = $rule AND run_id IN (FROM affected)`,
    { rule },
  );
  const rows = found.map((finding) => ({ ...finding, judgement: ACROSS_RUNS, state: "current" }));
  const [before, after] = [new Set(standing.map(rowDigest)), new Set(rows.map(rowDigest))];
  const withdrawn = standing.filter((row) => !after.has(rowDigest(row)));
  const added = rows.filter((row) => !before.has(rowDigest(row)));
  const subjectOf = (row: FindingRecord): string => `${row.run_id}/${row.id}`;
  if (withdrawn.length > 0) {
    await tx.run(
      `UPDATE finding_records SET state = 'earlier'
       WHERE judgement = ${ACROSS_RUNS} AND run_id || '/' || id IN (SELECT unnest($subjects))`,
      { subjects: withdrawn.map(subjectOf) },
    );
  }
  await tx.insert("finding_records", added);
  for (const row of withdrawn) tx.log({ kind: "finding-withdrawn", subject: subjectOf(row), digest: rowDigest(row) });
  for (const row of added) tx.log({ kind: "finding", subject: subjectOf(row), digest: rowDigest(row) });
  return { added, withdrawn };
}

/**
 * Brings the findings of the rules over several runs up to date with the unsettled runs.
 * `references` are manifests to use in place of the stored ones, for a recheck's preview.
 */
export async function judgeFleet(tx: Transaction, references = new Map<string, string>()): Promise<FleetChanges> {
  const changes: FleetChanges[] = [];
  for (const fleetRule of RULES) {
    await tx.run(`CREATE OR REPLACE TEMP TABLE affected AS ${fleetRule.affected} UNION FROM unsettled_runs`);
    changes.push(await record(tx, fleetRule.rule.id, await findingsOf(tx, fleetRule, references)));
  }
  const coupled = await settleTrailingRuns(tx);
  await tx.run("DELETE FROM unsettled_runs");
  const [added, withdrawn] = [changes.flatMap((it) => it.added), changes.flatMap((it) => it.withdrawn)];
  const touched = [...coupled, ...[...added, ...withdrawn].map(({ run_id }) => run_id)];
  if (touched.length > 0) {
    await countFindingsOnce(tx, touched);
    await countTrainsOnce(tx, touched);
  }
  return { added, withdrawn };
}
