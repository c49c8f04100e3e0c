import { digestSamples } from "../model/digest.ts";
import type { InputError } from "../model/errors.ts";
import type { Judgement, LineShare } from "../model/finding.ts";
import { phrase } from "../model/phrase.ts";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { verdictWith } from "../model/verdict.ts";
import { damaged } from "./core/damage.ts";
import { readDocument } from "./core/documents.ts";
import { sqlTexts } from "./core/duckdb.ts";
import {
  ACROSS_RUNS,
  type FindingRecord,
  findingOf,
  type JudgementRecord,
  type RunRecord,
  runOf,
} from "./core/records.ts";
import type { Store } from "./core/store.ts";
import { readReference } from "./reference/manifest.ts";
import { readSamples } from "./samples/read.ts";

export type StoredRunRecord = RunRecord & { sample_file: string; current: boolean; stored_at: string };

export const damagedSamples = (id: string): InputError =>
  damaged(
    phrase(
      "the samples of run {id} are missing or altered",
      "las muestras de la circulación {id} faltan o se han alterado",
      { id },
    ),
  );

async function readOnce(store: Store, ids: string[]): Promise<Run[]> {
  const records = await store.rows<StoredRunRecord>(`FROM run_records WHERE id IN ${sqlTexts(ids)}`);
  const runs = new Map<string, Run>();
  for (const file of new Set(records.map((record) => record.sample_file))) {
    const held = records.filter((record) => record.sample_file === file);
    const wanted = held.map(({ id }) => id);
    const samples = await readSamples(store.folder, file, wanted).catch(() => undefined);
    for (const record of held) {
      const found = samples?.get(record.id);
      if (!found || digestSamples(found) !== record.digest) throw damagedSamples(record.id);
      runs.set(record.id, runOf(record, found));
    }
  }
  return ids.flatMap((id) => runs.get(id) ?? []);
}

/** Stored runs, exactly as they were judged and checked against their digests. `sources` are the originals' SHA-256. */
export function readRuns(store: Store, ids: string[]): Promise<Run[]> {
  // A file may have been merged into another between the two reads.
  return readOnce(store, ids).catch(() => readOnce(store, ids));
}

const shareOf = ({ line, distance_km, assessed_km }: LineShare): LineShare => ({ line, distance_km, assessed_km });

export interface JudgedRun {
  run: Run;
  reference: Reference;
  /** The latest, with the findings of the rules over several runs. */
  judgement: Judgement;
}

export async function readJudgedRun(store: Store, id: string): Promise<JudgedRun | undefined> {
  const [[run], [record]] = await Promise.all([
    readRuns(store, [id]),
    store.rows<JudgementRecord & { number: number }>("FROM judgements WHERE run_id = $id AND current", { id }),
  ]);
  if (!run || !record) return undefined;
  const [findings, reference, not_assessed] = await Promise.all([
    store.rows<FindingRecord>(
      `FROM finding_records WHERE run_id = $id
         AND (judgement = $number OR judgement = ${ACROSS_RUNS} AND state <> 'earlier') ORDER BY start, rule, id`,
      { id, number: record.number },
    ),
    readReference(store, record.reference),
    readDocument<Judgement["not_assessed"]>(store, record.not_assessed),
  ]);
  return {
    run,
    reference,
    judgement: {
      verdict: verdictWith(record, findings.filter(({ kind }) => kind === "violation").length),
      rulebook: record.rulebook,
      rulebook_version: record.rulebook_version,
      findings: findings.map(findingOf),
      not_assessed,
      quality: JSON.parse(record.quality),
      distance_km: record.distance_km,
      assessed_km: record.assessed_km,
      ...(record.coverage && { coverage: JSON.parse(record.coverage) }),
      ...(record.lines && { lines: JSON.parse(record.lines).map(shareOf) }),
    },
  };
}
