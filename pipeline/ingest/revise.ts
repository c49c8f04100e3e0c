import { rowDigest } from "../../store/core/custody-log.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import type { StoredRunRecord } from "../../store/runs.ts";
import { type Basis, updateBasis } from "../judging/basis.ts";
import type { PreparedRun } from "../judging/batch.ts";
import { replaceJudgements } from "../judging/judge-again.ts";

/**
 * For stored runs that were read again and gave the same rows, and so the same id. What is known of their recorder,
 * their notes and their judgement may still differ. The earlier record is kept. Gives the runs that were judged anew.
 */
export async function reviseRuns(tx: Transaction, runs: PreparedRun[], basis: Basis | undefined): Promise<string[]> {
  if (runs.length === 0) return [];
  const stored = await tx.rows<StoredRunRecord>("FROM run_records WHERE current AND id IN (SELECT unnest($ids))", {
    ids: runs.map(({ record }) => record.id),
  });
  const records = new Map(stored.map((record) => [record.id, record]));
  // A run that two files give belongs to the first, or each would undo what the other said of it.
  const own = runs.filter(({ record }) => {
    const owned = records.get(record.id)?.originals.every((original) => record.originals.includes(original));
    return owned ?? false;
  });
  const revised = [...new Map(own.map(({ record }) => [record.id, record])).values()]
    .map((record) => ({ ...(records.get(record.id) as StoredRunRecord), ...record }))
    .filter((row) => rowDigest(row) !== rowDigest(records.get(row.id) as StoredRunRecord));
  if (revised.length > 0) {
    const [those, ids] = ["FROM run_records WHERE id IN (SELECT unnest($ids))", revised.map(({ id }) => id)];
    await tx.run(`INSERT INTO earlier_run_records SELECT * EXCLUDE (sample_file, current) ${those}`, { ids });
    await tx.run(`DELETE ${those}`, { ids });
    await tx.insert("run_records", revised);
    for (const row of revised) tx.log({ kind: "run", subject: row.id, digest: rowDigest(row) });
  }
  await updateBasis(
    tx,
    own.map(({ record }) => record.id),
    basis,
  );
  return replaceJudgements(tx, own);
}
