/** What a recheck changes, run by run. */
import type { Verdict } from "../../model/finding.ts";
import { groupBy } from "../../model/group.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { ACROSS_RUNS, type FindingRecord } from "../../store/core/records.ts";
import type { FleetChanges } from "../judging/judge-fleet.ts";

export interface RunChange {
  run_id: string;
  train: string | null;
  vehicle: string | null;
  start: string;
  verdict: { before: Verdict; after: Verdict };
  appear: FindingRecord[];
  disappear: FindingRecord[];
  /** The same event, with another limit, value, kind or severity. */
  change: { before: FindingRecord; after: FindingRecord }[];
}

export type Difference = Pick<RunChange, "verdict" | "appear" | "disappear" | "change">;

export function difference(before: FindingRecord[], after: FindingRecord[]): Omit<Difference, "verdict"> {
  const earlier = new Map(before.map((finding) => [finding.id, finding]));
  const later = new Set(after.map(({ id }) => id));
  const gist = (f: FindingRecord): string => [f.kind, f.severity, f.limit, f.observed, f.end, f.responsible].join();
  return {
    appear: after.filter(({ id }) => !earlier.has(id)),
    disappear: before.filter(({ id }) => !later.has(id)),
    change: after.flatMap((finding) => {
      const old = earlier.get(finding.id);
      return old && gist(old) !== gist(finding) ? { before: old, after: finding } : [];
    }),
  };
}

export function differs({ verdict, appear, disappear, change }: Difference): boolean {
  return verdict.before !== verdict.after || appear.length + disappear.length + change.length > 0;
}

/** How many violations of the rules over several runs each run has. */
export async function fleetViolations(sql: Reader): Promise<Map<string, number>> {
  const rows = await sql.rows<{ run_id: string; n: number }>(
    `SELECT run_id, count(*) AS n FROM finding_records
     WHERE judgement = ${ACROSS_RUNS} AND state <> 'earlier' AND kind = 'violation' GROUP BY run_id`,
  );
  return new Map(rows.map(({ run_id, n }) => [run_id, n]));
}

/** Joins the differences in runs' own judgements with those of the rules over several runs. */
export async function runChanges(
  sql: Reader,
  own: Map<string, Difference>,
  fleet: FleetChanges,
  fleetBefore: Map<string, number>,
): Promise<RunChange[]> {
  const [added, withdrawn] = [fleet.added, fleet.withdrawn].map((list) => groupBy(list, ({ run_id }) => run_id));
  const runs = await sql.rows<Pick<RunChange, "run_id" | "train" | "vehicle" | "start"> & { verdict: Verdict }>(
    `SELECT j.run_id, r.train, r.vehicle, r.start, j.verdict
     FROM run_records r JOIN judgements j ON j.run_id = r.id AND j.current
     WHERE r.id IN (SELECT unnest($ids)) ORDER BY r.start, r.id`,
    { ids: [...own.keys(), ...added.keys(), ...withdrawn.keys()] },
  );
  const violations = (findings: FindingRecord[]): number => findings.filter(({ kind }) => kind === "violation").length;
  const changes = runs.map(({ verdict, ...run }): RunChange => {
    const [gone, come] = [withdrawn.get(run.run_id) ?? [], added.get(run.run_id) ?? []];
    const shared = difference(gone, come);
    const mine = own.get(run.run_id) ?? { verdict: { before: verdict, after: verdict }, ...difference([], []) };
    const had = fleetBefore.get(run.run_id) ?? 0;
    return {
      ...run,
      verdict: {
        before: had > 0 ? "violations" : mine.verdict.before,
        after: had - violations(gone) + violations(come) > 0 ? "violations" : mine.verdict.after,
      },
      appear: [...mine.appear, ...shared.appear],
      disappear: [...mine.disappear, ...shared.disappear],
      change: [...mine.change, ...shared.change],
    };
  });
  return changes.filter(differs);
}
