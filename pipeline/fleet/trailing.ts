/** Keeps `trailing_runs` up to date, and says which findings only repeat those of a coupled unit. */
import { groupBy } from "../../model/group.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { TRAILING_RUNS } from "../../store/views.ts";
import { CLOCKS_APART_MS, leaderOf, OWN_RULES, type UnitJourney } from "./coupled.ts";
import { OF_CURRENT_RUNS } from "./fleet-rule.ts";

/**
 * SQL for the `run_id` and `id` of the findings that the other unit's cab answers for: those of a trailing unit, except
 * while the leading one was itself hauled, and those of the leading one then.
 */
export const REPEATED_FINDINGS = `
  SELECT DISTINCT f.run_id, f.id FROM (
    SELECT run_id, leading_run_id, true AS behind FROM ${TRAILING_RUNS}
    UNION SELECT leading_run_id, leading_run_id, false FROM ${TRAILING_RUNS}) u
  JOIN finding_records f ON f.run_id = u.run_id JOIN run_records l ON l.id = u.leading_run_id
  WHERE f.rule NOT IN ${sqlTexts(OWN_RULES)}
    AND epoch_ms(f.start) BETWEEN epoch_ms(l.start) - ${CLOCKS_APART_MS} AND epoch_ms(l."end") + ${CLOCKS_APART_MS}
    AND u.behind <> EXISTS (FROM hauled_spans h WHERE h.run_id = l.id AND epoch_ms(f.start) BETWEEN h.from_ms AND h.to_ms)`;

/** For each of some runs, the units that may have been coupled to it. */
const candidatesOf = (runs: string): string => `
  WITH own AS (FROM unit_journeys WHERE run_id IN (${runs})),
  around AS (FROM unit_journeys WHERE end_ms >= (SELECT min(start_ms) FROM own) AND start_ms <= (SELECT max(end_ms) FROM own)),
  pairs AS (
    SELECT a.run_id AS of_run, b.* FROM own a JOIN around b ON a.train = b.train AND a.start_ms < b.end_ms AND b.start_ms < a.end_ms
    UNION SELECT a.run_id, b.* FROM own a JOIN around b
      ON a.line = b.line AND a.hauled <> b.hauled AND b.start_ms BETWEEN a.start_ms - ${CLOCKS_APART_MS} AND a.start_ms + ${CLOCKS_APART_MS})
  FROM pairs`;

type Candidate = UnitJourney & { of_run: string };

/** Gives the runs whose findings may have to be counted anew. */
export async function settleTrailingRuns(tx: Transaction): Promise<string[]> {
  const found = await tx.rows<{ id: string }>(
    `SELECT unnest([of_run, run_id]) AS id FROM (${candidatesOf("FROM unsettled_runs")}) WHERE of_run <> run_id
     UNION SELECT unnest([run_id, leading_run_id]) FROM trailing_runs
     WHERE run_id IN (FROM unsettled_runs) OR leading_run_id IN (FROM unsettled_runs)`,
  );
  const ids = found.map(({ id }) => id);
  if (ids.length === 0) return [];
  const among = "SELECT unnest($ids)";
  const units = await tx.rows<UnitJourney>(`FROM unit_journeys WHERE run_id IN (${among}) AND ${OF_CURRENT_RUNS}`, {
    ids,
  });
  const candidates = await tx.rows<Candidate>(`FROM (${candidatesOf(among)}) WHERE ${OF_CURRENT_RUNS}`, { ids });
  const around = groupBy(candidates, ({ of_run }) => of_run);
  const trailing = units.flatMap((unit) => {
    const leader = leaderOf(unit, around.get(unit.run_id) ?? []);
    return leader ? { run_id: unit.run_id, leading_run_id: leader.run_id } : [];
  });
  await tx.run(`DELETE FROM trailing_runs WHERE run_id IN (${among})`, { ids });
  await tx.insert("trailing_runs", trailing);
  return ids;
}

export function countTrainsOnce(tx: Transaction, ids: string[]): Promise<void> {
  return tx.run(
    `UPDATE finding_records f SET state = 'duplicate' FROM (${REPEATED_FINDINGS} AND u.run_id IN (SELECT unnest($ids))) r
     WHERE f.run_id = r.run_id AND f.id = r.id AND f.state = 'current'`,
    { ids },
  );
}
