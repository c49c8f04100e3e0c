import { groupBy } from "../../model/group.ts";
import { judgementDigest } from "../../store/core/custody-log.ts";
import { ACROSS_RUNS, type FindingRecord, type JudgementRecord } from "../../store/core/records.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { dropHabits } from "../habits/keep.ts";
import type { PreparedJudgement } from "./batch.ts";
import { carryFindings, EVENT_COLUMNS, type OwnedEvent } from "./carry-over.ts";
import { dropFleetFacts } from "./fleet-facts.ts";
import { addJudgements, countFindingsOnce } from "./judgements.ts";

type StoredJudgement = JudgementRecord & { number: number; judged_at: string };

const AMONG = "run_id IN (SELECT unnest($ids))";
const STANDING = `finding_records f WHERE state <> 'earlier' AND judgement <> ${ACROSS_RUNS} AND ${AMONG}`;

/**
 * Gives current runs a new judgement, where it differs from the one they have. The earlier one stays on record.
 * Gives the ids of those runs. A run that was replaced since it was judged is passed over.
 */
export async function replaceJudgements(tx: Transaction, prepared: PreparedJudgement[]): Promise<string[]> {
  if (prepared.length === 0) return [];
  const given = { ids: prepared.map(({ judgement }) => judgement.run_id) };
  const stored = await tx.rows<StoredJudgement>(
    `FROM judgements WHERE current AND ${AMONG} AND run_id IN (SELECT id FROM run_records WHERE current)`,
    given,
  );
  const judgements = new Map(stored.map((it) => [it.run_id, it]));
  // Under other reference data a judgement differs whatever it found, so its findings need not be read whole.
  const alike = prepared.filter(({ judgement }) => judgements.get(judgement.run_id)?.reference === judgement.reference);
  const whole = await tx.rows<FindingRecord & { judgement: number }>(`FROM ${STANDING}`, {
    ids: alike.map(({ judgement }) => judgement.run_id),
  });
  const findings = groupBy(whole, ({ run_id }) => run_id);
  const changed = prepared.flatMap((it) => {
    const found = judgements.get(it.judgement.run_id);
    if (!found) return [];
    judgements.delete(found.run_id);
    const { number, judged_at, ...before } = found;
    const own = (findings.get(found.run_id) ?? []).map(({ judgement, ...finding }) => finding);
    const same =
      before.reference === it.judgement.reference &&
      judgementDigest(before, own) === judgementDigest(it.judgement, it.findings);
    return same ? [] : { ...it, number: number + 1 };
  });
  const ids = changed.map(({ judgement }) => judgement.run_id);
  if (ids.length === 0) return [];
  const standing = await tx.rows<OwnedEvent>(`SELECT ${EVENT_COLUMNS} FROM ${STANDING} ORDER BY start, id`, { ids });
  await dropFleetFacts(tx, ids);
  await dropHabits(tx, ids);
  await tx.run(`UPDATE judgements SET current = false WHERE ${AMONG}`, { ids });
  await tx.run(`UPDATE finding_records SET state = 'earlier' WHERE judgement <> ${ACROSS_RUNS} AND ${AMONG}`, { ids });
  await addJudgements(tx, changed);
  await countFindingsOnce(tx, ids);
  await carryFindings(
    tx,
    ids.map((id) => ({ earlier: id, later: id, shiftMs: 0 })),
    standing,
    changed.flatMap((it) => it.findings),
  );
  return ids;
}
