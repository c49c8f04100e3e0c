import { rowDigest } from "../../store/core/custody-log.ts";
import { saveDocuments } from "../../store/core/documents.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { currentVersions } from "../../store/lineage.ts";
import { recordSampleFile } from "../../store/samples/seal.ts";
import { addBasis } from "../judging/basis.ts";
import type { Batch, PreparedRun } from "../judging/batch.ts";
import { carryRuns } from "../judging/carry-over.ts";
import { addJudgements, countFindingsOnce, setRunsCurrent } from "../judging/judgements.ts";
import { JOURNEY_COLUMNS, type JourneyOf, linkRuns, type RunLink } from "../judging/same-journey.ts";
import { findOverlaps, type Overlaps } from "./overlaps.ts";
import { reviseRuns } from "./revise.ts";

export interface Committed {
  /** The runs that the store did not have. */
  added: string[];
  /** Runs that no longer count, because a fuller or later version does. */
  replaced: string[];
  overlapping: Overlaps["partial"];
}

export interface Succeeded {
  /** Which runs took the place of which. */
  links: RunLink[];
  /** Every run that came, went or was judged anew. */
  touched: string[];
}

const idsOf = (runs: { id: string }[]): string[] => runs.map(({ id }) => id);

/** The items whose key is neither in the table nor on an earlier item. */
async function unknown<T>(tx: Transaction, table: string, column: string, items: T[], key: (item: T) => string) {
  if (items.length === 0) return [];
  const known = await tx.rows<{ key: string }>(
    `SELECT ${column} AS key FROM ${table} WHERE ${column} IN (SELECT unnest($keys))`,
    { keys: items.map(key) },
  );
  const seen = new Set(known.map((row) => row.key));
  return items.filter((item) => !seen.has(key(item)) && seen.add(key(item)));
}

async function addSources(tx: Transaction, batch: Batch): Promise<void> {
  const originals = await unknown(tx, "originals", "sha256", batch.originals, (it) => it.sha256);
  const originalRows = originals.map((original) => ({ ...original, stored_at: tx.now }));
  await tx.insert("originals", originalRows);
  for (const row of originalRows) tx.log({ kind: "original", subject: row.sha256, digest: rowDigest(row) });
  const readings = await unknown(tx, "readings", "id", batch.readings, (it) => it.id);
  const readingRows = readings.map((reading) => ({ ...reading, read_at: tx.now }));
  await tx.insert("readings", readingRows);
  for (const row of readingRows) tx.log({ kind: "reading", subject: row.id, digest: rowDigest(row) });
}

async function addRuns(tx: Transaction, runs: PreparedRun[], file: string): Promise<void> {
  const rows = runs.map(({ record }) => ({ ...record, stored_at: tx.now, sample_file: file, current: true }));
  await tx.insert("run_records", rows);
  for (const row of rows) tx.log({ kind: "run", subject: row.id, digest: rowDigest(row) });
  await addJudgements(
    tx,
    runs.map((run) => ({ ...run, number: 1 })),
  );
}

/** The runs that a batch replaces, or that a recheck has since read from the same originals in their place. */
async function outdatedBy(tx: Transaction, { replaces = [], runs }: Batch): Promise<JourneyOf[]> {
  if (replaces.length === 0) return [];
  return tx.rows<JourneyOf>(
    `SELECT ${JOURNEY_COLUMNS} FROM run_records WHERE id IN (
       SELECT v.version FROM (${currentVersions("run", "SELECT unnest($replaces)")}) v
       JOIN run_records earlier ON earlier.id = v.id JOIN run_records later ON later.id = v.version
       WHERE list_has_all(earlier.originals, later.originals) EXCEPT SELECT unnest($ids))`,
    { replaces, ids: runs.map(({ record }) => record.id) },
  );
}

/** Stores a batch inside `tx`. Whatever the store already has is passed over, so a repeat changes nothing. */
export async function commitBatch(store: Store, tx: Transaction, batch: Batch): Promise<Committed & Succeeded> {
  const records = batch.runs.map(({ record }) => record);
  const fresh = await unknown(tx, "run_records", "id", batch.runs, (run) => run.record.id);
  const added = fresh.map(({ record }) => record.id);
  await addSources(tx, batch);
  await saveDocuments(
    tx,
    batch.documents.filter(({ kind }) => fresh.length > 0 || batch.revises || kind === "profile"),
  );
  if (batch.sampleFile) {
    const [file] = await unknown(tx, "sample_files", "name", [batch.sampleFile], ({ name }) => name);
    if (file) await recordSampleFile(tx, file, fresh.length === 0);
    await addRuns(tx, fresh, batch.sampleFile.name);
    await addBasis(tx, added, batch.basis);
  }

  const outdated = await outdatedBy(tx, batch);
  const replaced = await setRunsCurrent(tx, idsOf(outdated), false);
  const arrived = [...added, ...(batch.replaces ? await setRunsCurrent(tx, idsOf(records), true) : [])];
  const known = batch.runs.filter(({ record }) => !added.includes(record.id));
  const judged = batch.revises ? await reviseRuns(tx, known, batch.basis) : [];
  const links = linkRuns(outdated, records);
  await carryRuns(tx, links);

  let overlapping: Overlaps["partial"] = [];
  if (arrived.length > 0) {
    const times = records.flatMap(({ start, end }) => [start, end]).sort();
    const overlaps = await findOverlaps(store, tx, { ids: arrived, from: times[0], to: times[times.length - 1] });
    const contained = overlaps.contained.map(({ earlier }) => earlier);
    replaced.push(...(await setRunsCurrent(tx, contained, false)));
    await carryRuns(tx, overlaps.contained);
    links.push(...overlaps.contained);
    overlapping = overlaps.partial;
  }
  if (replaced.length + overlapping.length > 0) await countFindingsOnce(tx, [...replaced, ...overlapping.flat()]);
  return { added, replaced, overlapping, links, touched: [...arrived, ...replaced, ...judged] };
}
