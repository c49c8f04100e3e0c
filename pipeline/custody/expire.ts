/** Takes runs out of the database, with all that only they needed, and logs each removal. */

import { sha256 } from "../../model/digest.ts";
import { CHAINED_TABLES } from "../../store/chained-tables.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { dropHabits } from "../habits/keep.ts";
import { dropFleetFacts } from "../judging/fleet-facts.ts";
import { countFindingsOnce } from "../judging/judgements.ts";

/** What is still on disk once the rows are gone. */
export interface Leftovers {
  originals: string[];
  sampleFiles: string[];
}

const OF_THE_RUNS = "IN (SELECT unnest($ids))";

export async function expireRuns(tx: Transaction, ids: string[], before: string): Promise<Leftovers> {
  const list = async (query: string, more = {}): Promise<string[]> =>
    (await tx.rows<{ it: string }>(`SELECT DISTINCT it FROM (${query}) t(it)`, { ids, ...more })).map(({ it }) => it);
  const remove = async (kind: string, table: string, subject: string, where: string, more = {}): Promise<string[]> => {
    const subjects = await list(`SELECT ${subject} FROM ${table} WHERE ${where}`, more);
    await tx.run(`DELETE FROM ${table} WHERE ${subject} IN (SELECT unnest($subjects))`, { subjects });
    for (const it of subjects) tx.log({ kind: "expired", subject: `${kind}/${it}`, digest: sha256(before) });
    return subjects;
  };
  const sampleFiles = await list(`SELECT sample_file FROM run_records WHERE id ${OF_THE_RUNS}`);
  const findings = await list(`SELECT id FROM finding_records WHERE run_id ${OF_THE_RUNS}`);
  const sources = await list(
    `SELECT unnest(originals) FROM run_records WHERE id ${OF_THE_RUNS}
     UNION SELECT unnest(originals) FROM readings WHERE list_has_any(runs, $ids)`,
  );

  await remove("run", "run_records", "id", `id ${OF_THE_RUNS}`);
  await tx.run(`DELETE FROM earlier_run_records WHERE id ${OF_THE_RUNS}`, { ids });
  for (const table of ["judgements", "finding_records", "run_lines", "run_basis"]) {
    await tx.run(`DELETE FROM ${table} WHERE run_id ${OF_THE_RUNS}`, { ids });
  }
  await dropFleetFacts(tx, ids);
  await dropHabits(tx, ids);
  const twins = await list("SELECT run_id FROM finding_records WHERE id IN (SELECT unnest($findings))", { findings });
  if (twins.length > 0) await countFindingsOnce(tx, twins);
  await remove(
    "review",
    "reviews",
    "finding_id || '/' || seq",
    "finding_id IN (SELECT unnest($findings) EXCEPT SELECT id FROM finding_records)",
    { findings },
  );
  await remove(
    "reading",
    "readings",
    "id",
    `list_has_any(runs, $ids) AND id NOT IN (
       SELECT id FROM (SELECT id, unnest(runs) AS run FROM readings) WHERE run IN (SELECT id FROM run_records))`,
  );
  const originals = await remove(
    "original",
    "originals",
    "sha256",
    `sha256 IN (SELECT unnest($sources)
       EXCEPT SELECT unnest(originals) FROM run_records EXCEPT SELECT unnest(originals) FROM readings)`,
    { sources },
  );
  // The extracts of the roster that those runs were judged with name their drivers.
  const used = "SELECT reference FROM judgements UNION SELECT reference FROM finding_records";
  await remove("document", "documents", "kind || '/' || id", `kind = 'manifest' AND id NOT IN (${used})`);
  await remove(
    "document",
    "documents",
    "kind || '/' || id",
    `id IN (SELECT id FROM documents WHERE kind = 'roster' EXCEPT SELECT document FROM reference_records
       EXCEPT SELECT body ->> 'roster' FROM documents WHERE kind = 'manifest')`,
  );
  return { originals, sampleFiles };
}

/** Removes the rows of other tables that have outlived the runs they were about. */
export async function expireChained(tx: Transaction, before: string): Promise<void> {
  for (const { kind, table, expired } of CHAINED_TABLES) {
    if (!expired) continue;
    const gone = await tx.rows<{ seq: number }>(`DELETE FROM ${table} WHERE ${expired} RETURNING seq`, { before });
    for (const { seq } of gone) tx.log({ kind: "expired", subject: `${kind}/${seq}`, digest: sha256(before) });
  }
}
