/** A replay must not bring back what retention has removed. */
import { rm } from "node:fs/promises";
import { originalPath } from "../../../store/core/files.ts";
import { readSetting } from "../../../store/core/settings.ts";
import type { Store } from "../../../store/core/store.ts";
import type { Transaction } from "../../../store/core/transaction.ts";
import { rewriteSampleFiles } from "../../../store/samples/compact.ts";
import type { Batch } from "../../judging/batch.ts";
import type { Result } from "../result.ts";

/** The result's old runs that the store has had, in this version or in another, and has no longer. */
export async function expiredAmong(tx: Pick<Transaction, "rows">, { batch, covers }: Result): Promise<Set<string>> {
  const before = batch.runs.length > 0 ? await readSetting<string>(tx, "expired_before") : undefined;
  const old = batch.runs.filter(({ record }) => before && record.end < before).map(({ record }) => record.id);
  const expired = new Set<string>();
  for (const { source, spans } of old.length > 0 ? covers : []) {
    for (const { from, to, runs } of spans.filter((span) => span.runs.some((id) => old.includes(id)))) {
      const found = await tx.rows<{ id: string }>(
        `SELECT id FROM (SELECT unnest($ids) AS id) WHERE id NOT IN (SELECT id FROM run_records) AND (
           'run/' || id IN (SELECT subject FROM custody_log WHERE kind = 'expired') OR EXISTS (
             SELECT unnest(runs) FROM stream_spans WHERE source = $source AND "from" <= $to AND "to" >= $from
             EXCEPT SELECT id FROM run_records))`,
        { ids: runs.filter((id) => old.includes(id)), source, from, to },
      );
      for (const { id } of found) expired.add(id);
    }
  }
  return expired;
}

export function without(batch: Batch, expired: Set<string>): Batch {
  if (expired.size === 0) return batch;
  const readings = batch.readings.filter(({ runs }) => runs.length === 0 || !runs.every((id) => expired.has(id)));
  const originals = batch.originals.filter(({ sha256 }) => readings.some((it) => it.originals.includes(sha256)));
  return { ...batch, runs: batch.runs.filter(({ record }) => !expired.has(record.id)), readings, originals };
}

/** The worker had already written their rows to the store's folder. */
export async function removeTraces(store: Store, { originals, sampleFile }: Batch): Promise<void> {
  await store.exclusively(async () => {
    const unknown = await store.rows<{ digest: string }>(
      "SELECT unnest($digests) AS digest EXCEPT SELECT sha256 FROM originals",
      { digests: originals.map(({ sha256 }) => sha256) },
    );
    for (const { digest } of unknown) await rm(originalPath(store.folder, digest), { force: true });
  });
  if (sampleFile) await rewriteSampleFiles(store, [sampleFile.name]);
}
