/** Collects a run's evidence from the store. */
import type { Profile } from "../../model/profile.ts";
import { describeRulebook, rulebookIdAt } from "../../rules/catalogue.ts";
import type { CustodyEntry } from "../../store/core/custody-log.ts";
import { readDocument } from "../../store/core/documents.ts";
import type { OriginalRecord, ReadingRecord } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { readOriginal } from "../../store/originals.ts";
import { readReference } from "../../store/reference/manifest.ts";
import type { Review } from "../../store/reviews.ts";
import type { JudgedRun, StoredRunRecord } from "../../store/runs.ts";
import { type RunFiles, runPath } from "./format.ts";

export type Files = Map<string, Uint8Array>;

export const jsonBytes = (value: unknown): Uint8Array => Buffer.from(`${JSON.stringify(value, null, 1)}\n`);

/** A name that is safe to unpack anywhere. */
function pathOf({ sha256, name }: OriginalRecord): string {
  const plain = name.replace(/^.*[/\\]/, "").replace(/[^\w.-]/g, "_");
  return `originals/${sha256.slice(0, 16)}-${plain.slice(-80)}`;
}

/** Adds the files of one run, and gives its reviews. */
export async function gatherRun(
  store: Store,
  { run, reference, judgement }: JudgedRun,
  files: Files,
): Promise<Review[]> {
  const { id } = run;
  const [{ sample_file, current, ...record }] = await store.rows<StoredRunRecord>("FROM run_records WHERE id = $id", {
    id,
  });
  const [reading] = await store.rows<ReadingRecord | undefined>(
    "FROM readings WHERE list_contains(runs, $id) AND list_has_all(originals, $sources) ORDER BY read_at LIMIT 1",
    { id, sources: run.sources },
  );
  const digests = reading?.originals ?? run.sources;
  const originals = await store.rows<OriginalRecord>(
    "FROM originals WHERE list_contains($digests, sha256) ORDER BY list_position($digests, sha256)",
    { digests },
  );
  for (const original of originals) files.set(pathOf(original), await readOriginal(store.folder, original.sha256));
  // A recheck may have corrected the line since the samples were placed on it.
  const [first] = await store.rows<{ reference: string }>("FROM judgements WHERE run_id = $id AND number = 1", { id });
  const how = reading && {
    originals: originals.map((original) => ({ name: original.name, path: pathOf(original) })),
    profile: reading.profile ? await readDocument<Profile>(store, reading.profile) : null,
    line: (await readReference(store, first.reference)).line,
  };
  const reviews = await store.rows<Review>(
    "FROM reviews WHERE finding_id IN (SELECT id FROM finding_records WHERE run_id = $id) ORDER BY seq",
    { id },
  );
  const custody = await store.rows<CustodyEntry>(
    "FROM custody_log WHERE split_part(subject, '/', 1) IN (SELECT unnest($subjects)) ORDER BY seq",
    { subjects: [id, ...digests, ...(reading ? [reading.id] : []), ...reviews.map((review) => review.finding_id)] },
  );
  const needed: RunFiles = { run: record, reference, judgement, reading: (record.origin === "file" && how) || null };
  const rulebook = describeRulebook(reference.rulebook ?? rulebookIdAt(reference.line, run.samples.time[0]));
  for (const [name, value] of Object.entries({ ...needed, rulebook, reviews, custody })) {
    files.set(runPath(id, name), jsonBytes(value));
  }
  return reviews;
}
