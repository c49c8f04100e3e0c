/** Collects a run's evidence from the store. */
import { sha256 } from "../../model/digest.ts";
import type { Profile } from "../../model/profile.ts";
import { describeRulebook, rulebookIdAt } from "../../rules/catalogue.ts";
import type { CustodyEntry } from "../../store/core/custody-log.ts";
import { readDocument } from "../../store/core/documents.ts";
import type { OriginalRecord, ReadingRecord } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { type ReferenceManifest, readReference } from "../../store/reference/manifest.ts";
import type { Review } from "../../store/reviews.ts";
import type { JudgedRun, StoredRunRecord } from "../../store/runs.ts";
import { type Reading, type RunFiles, runPath } from "./format.ts";

/** By path. Each becomes bytes only when the dossier is packed. */
export type Files = Map<string, { json: unknown } | { text: string } | { original: string }>;

type DatedReading = ReadingRecord & { read_at: string };

/** A name that is safe to unpack anywhere. */
function pathOf({ sha256, name }: OriginalRecord): string {
  const plain = name.replace(/^.*[/\\]/, "").replace(/[^\w.-]/g, "_");
  return `originals/${sha256.slice(0, 16)}-${plain.slice(-80)}`;
}

/** A recording is placed on the whole network at once, so all of it is needed, as it was at that time. */
async function gatherNetwork(store: Store, at: string, files: Files): Promise<string> {
  const lists = await store.rows<{ kind: string; document: string }>(
    `SELECT kind, arg_max(document, (loaded_at, rowid)) AS document FROM reference_records
     WHERE kind IN ('lines', 'ltvs', 'timetables') AND loaded_at <= $at::TIMESTAMP GROUP BY kind, key ORDER BY kind, key`,
    { at },
  );
  const path = `network/${sha256(Buffer.from(JSON.stringify(lists))).slice(0, 16)}.json`;
  if (files.has(path)) return path;
  const items: Record<string, string[]> = { lines: [], ltvs: [], timetables: [] };
  const rows = await store.rows<{ id: string; body: string }>(
    "SELECT id, body FROM documents WHERE id IN (SELECT unnest($ids))",
    { ids: ["", ...lists.map(({ document }) => document)] },
  );
  const bodies = new Map(rows.map(({ id, body }) => [id, body]));
  // Each body is a JSON list, and joining them as text spares parsing a whole network.
  for (const { kind, document } of lists) items[kind].push(bodies.get(document)?.slice(1, -1) ?? "");
  const members = Object.entries(items).map(([kind, parts]) => `"${kind}":[${parts.filter(Boolean).join()}]`);
  files.set(path, { text: `{${members.join()}}\n` });
  return path;
}

async function readingOf(
  store: Store,
  id: string,
  reading: DatedReading,
  originals: OriginalRecord[],
  files: Files,
): Promise<Reading> {
  // A recheck may have corrected the line since the samples were placed on it.
  const [{ reference }] = await store.rows<{ reference: string }>(
    "FROM judgements WHERE run_id = $id AND (number = 1 OR judged_at <= $at::TIMESTAMP) ORDER BY number DESC LIMIT 1",
    { id, at: reading.read_at },
  );
  const { line, lineAssumed } = (await readDocument<ReferenceManifest>(store, reference)).choices;
  return {
    originals: originals.map((original) => ({ name: original.name, path: pathOf(original) })),
    profile: reading.profile ? await readDocument<Profile>(store, reading.profile) : null,
    line: (await readReference(store, reference)).line,
    network: { path: await gatherNetwork(store, reading.read_at, files), choices: { line, lineAssumed } },
  };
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
  const [reading] = await store.rows<DatedReading | undefined>(
    "FROM readings WHERE list_contains(runs, $id) AND list_has_all(originals, $sources) ORDER BY read_at DESC LIMIT 1",
    { id, sources: run.sources },
  );
  const digests = reading?.originals ?? run.sources;
  const originals = await store.rows<OriginalRecord>(
    "FROM originals WHERE list_contains($digests, sha256) ORDER BY list_position($digests, sha256)",
    { digests },
  );
  for (const original of originals) files.set(pathOf(original), { original: original.sha256 });
  const reviews = await store.rows<Review>(
    "FROM reviews WHERE finding_id IN (SELECT id FROM finding_records WHERE run_id = $id) ORDER BY seq",
    { id },
  );
  const custody = await store.rows<CustodyEntry>(
    "FROM custody_log WHERE split_part(subject, '/', 1) IN (SELECT unnest($subjects)) ORDER BY seq",
    { subjects: [id, ...digests, ...(reading ? [reading.id] : []), ...reviews.map((review) => review.finding_id)] },
  );
  const how = reading && record.origin === "file" ? await readingOf(store, id, reading, originals, files) : null;
  const needed: RunFiles = { run: record, reference, judgement, reading: how };
  const rulebook = describeRulebook(reference.rulebook ?? rulebookIdAt(reference.line, run.samples.time[0]));
  for (const [name, json] of Object.entries({ ...needed, rulebook, reviews, custody }))
    files.set(runPath(id, name), { json });
  return reviews;
}
