import { sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { readReference } from "../../store/reference/manifest.ts";
import { readRuns } from "../../store/runs.ts";
import { type Habit, habitsOf } from "./measure.ts";

/** For runs that are judged again, or removed. */
export async function dropHabits(tx: Transaction, ids: string[]): Promise<void> {
  for (const table of ["habits", "runs_without_habits"]) {
    await tx.run(`DELETE FROM ${table} WHERE run_id IN (SELECT unnest($ids))`, { ids });
  }
}

const RUNS_AT_ONCE = 25;

async function measureStored(store: Store, id: string): Promise<Habit[]> {
  const [judgement] = await store.rows<{ reference: string }>(
    `SELECT reference FROM judgements WHERE current AND run_id IN ${sqlTexts([id])}`,
  );
  // A damaged run has no habits. Telling of the damage is the job of `verify`.
  const [run] = await readRuns(store, [id]).catch(() => []);
  return run && judgement ? habitsOf(run, await readReference(store, judgement.reference)) : [];
}

/** Measures the runs that were stored before habits were kept, a few at a time so that other work gets its turn. */
export async function fillHabits(store: Store, signal?: AbortSignal): Promise<void> {
  while (!signal?.aborted) {
    const waiting = await store.rows<{ id: string }>(
      `SELECT run_id AS id FROM runs_without_habits ORDER BY rowid DESC LIMIT ${RUNS_AT_ONCE}`,
    );
    if (waiting.length === 0) return;
    const habits: Habit[] = [];
    for (const { id } of waiting) if (!signal?.aborted) habits.push(...(await measureStored(store, id)));
    if (signal?.aborted) return;
    await store.write("baliza", async (tx) => {
      // A recheck or retention may have dealt with some of them meanwhile.
      const taken = await tx.rows<{ run_id: string }>(
        `DELETE FROM runs_without_habits WHERE run_id IN ${sqlTexts(waiting.map(({ id }) => id))} RETURNING run_id`,
      );
      const ids = new Set(taken.map(({ run_id }) => run_id));
      await tx.insert(
        "habits",
        habits.filter(({ run_id }) => ids.has(run_id)),
      );
    });
  }
}
