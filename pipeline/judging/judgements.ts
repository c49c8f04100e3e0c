/** Which judgements and findings are the current ones. Nothing here deletes. */

import { sha256 } from "../../model/digest.ts";
import { judgementDigest } from "../../store/core/custody-log.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { linesOf } from "../../store/schema/format-2/runs.ts";
import type { PreparedJudgement } from "./batch.ts";
import { addFleetFacts, unsettle } from "./fleet-facts.ts";

export async function addJudgements(
  tx: Transaction,
  prepared: (PreparedJudgement & { number: number })[],
): Promise<void> {
  if (prepared.length === 0) return;
  const rows = prepared.map(({ judgement, findings, number }) => ({
    judgement: { ...judgement, number, judged_at: tx.now, current: true },
    findings: findings.map((finding) => ({ ...finding, judgement: number, state: "current" })),
  }));
  await tx.insert(
    "judgements",
    rows.map(({ judgement }) => judgement),
  );
  await tx.insert(
    "finding_records",
    rows.flatMap(({ findings }) => findings),
  );
  const those = "(FROM judgements WHERE current AND run_id IN (SELECT unnest($ids)))";
  await tx.run(`INSERT INTO run_lines ${linesOf(those)}`, { ids: rows.map(({ judgement }) => judgement.run_id) });
  await tx.insert(
    "habits",
    prepared.flatMap(({ habits }) => habits ?? []),
  );
  await addFleetFacts(
    tx,
    prepared.map(({ facts }) => facts),
  );
  for (const { judgement, findings } of rows) {
    const subject = `${judgement.run_id}/${judgement.number}`;
    tx.log({ kind: "judgement", subject, digest: judgementDigest(judgement, findings) });
  }
}

/** Where overlapping recordings show one event twice, one finding counts and the others are duplicates. */
export function countFindingsOnce(tx: Transaction, runIds: string[]): Promise<void> {
  return tx.run(
    `UPDATE finding_records f SET state = s.state FROM (
       SELECT id, run_id, if(row_number() OVER (PARTITION BY id ORDER BY run_id) = 1, 'current', 'duplicate') AS state
       FROM finding_records
       WHERE state <> 'earlier' AND id IN (SELECT id FROM finding_records WHERE run_id IN (SELECT unnest($runIds)))) s
     WHERE f.id = s.id AND f.run_id = s.run_id AND f.state NOT IN ('earlier', s.state)`,
    { runIds },
  );
}

/** Takes runs out of every count, or brings them back. Their samples and findings stay on record. */
export async function setRunsCurrent(tx: Transaction, ids: string[], current: boolean): Promise<string[]> {
  if (ids.length === 0) return [];
  const found = await tx.rows<{ id: string }>(
    "SELECT id FROM run_records WHERE current <> $current AND id IN (SELECT unnest($ids)) ORDER BY id",
    { ids, current },
  );
  const changed = found.map(({ id }) => id);
  if (changed.length === 0) return [];
  await tx.run("UPDATE run_records SET current = $current WHERE id IN (SELECT unnest($changed))", { changed, current });
  await tx.run(
    `UPDATE finding_records f SET state = $state FROM judgements j
     WHERE j.run_id = f.run_id AND j.number = f.judgement AND j.current AND f.run_id IN (SELECT unnest($changed))`,
    { changed, state: current ? "current" : "earlier" },
  );
  await unsettle(tx, changed);
  for (const id of changed)
    tx.log({ kind: current ? "run-restored" : "run-replaced", subject: id, digest: sha256(id) });
  return changed;
}
