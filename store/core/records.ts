/** The rows of the core tables. Times are ISO 8601 in UTC with milliseconds, as they read back. */

import type { Finding, LineShare, Verdict } from "../../model/finding.ts";
import type { Run } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";

/** JSON that is kept once under the SHA-256 of its text. */
export interface DocumentRecord {
  id: string;
  kind: string;
  body: string;
}

export interface OriginalRecord {
  sha256: string;
  /** May name a driver. */
  name: string;
  bytes: number;
}

/** One pass over one or more originals: how they were read, and the runs that came out. */
export interface ReadingRecord {
  id: string;
  originals: string[];
  runs: string[];
  /** A document. */
  profile: string | null;
  /** JSON: a `RowAccount` for each original. */
  accounts: string;
}

export type PkExtent = Record<"pk_start" | "pk_end" | "pk_min" | "pk_max", number | null>;
export type StoredLineShare = LineShare & PkExtent;

export interface RunRecord extends PkExtent {
  id: string;
  name: string | null;
  train: string | null;
  vehicle: string | null;
  driver: string | null;
  recorded_line: string | null;
  start: string;
  end: string;
  max_speed: number | null;
  samples: number;
  /** `digestSamples` of its samples. */
  digest: string;
  /** JSON. */
  traits: string;
  /** JSON. */
  quality: string;
  /** In the order that `samples.source` counts. */
  originals: string[];
  origin: "file" | "stream";
}

export interface JudgementRecord {
  run_id: string;
  line: string | null;
  verdict: Verdict;
  rulebook: string;
  rulebook_version: string;
  /** A document: the `ReferenceManifest`. */
  reference: string;
  distance_km: number;
  assessed_km: number;
  violations: number;
  advisories: number;
  /** A document, since most runs of one recorder share the same list. */
  not_assessed: string;
  /** JSON. */
  quality: string;
  /** JSON: a `Coverage`. Null in a judgement stored in format 1, as the next two are. */
  coverage: string | null;
  speed_only: boolean | null;
  /** JSON: a `StoredLineShare` for each line. The table `run_lines` has the same as rows. */
  lines: string | null;
}

export interface FindingRecord extends Omit<Finding, "sentence" | "details"> {
  run_id: string;
  line: string | null;
  train: string | null;
  vehicle: string | null;
  /** Whoever drove when it began. */
  driver: string | null;
  reference: string;
  sentence_es: string;
  sentence_en: string;
  /** JSON. */
  details: string;
}

/** The `judgement` of findings from rules over several runs; a run's own judgements count from 1. */
export const ACROSS_RUNS = 0;

export function findingOf(record: FindingRecord): Finding {
  return {
    id: record.id,
    rule: record.rule,
    kind: record.kind,
    cause: record.cause,
    article: record.article,
    severity: record.severity,
    responsible: record.responsible,
    start: record.start,
    end: record.end,
    line: record.line,
    pk_start: record.pk_start,
    pk_end: record.pk_end,
    limit: record.limit,
    observed: record.observed,
    unit: record.unit,
    limit_source: record.limit_source,
    inferred: record.inferred,
    sample_start: record.sample_start,
    sample_end: record.sample_end,
    regulator_code: record.regulator_code,
    rulebook: record.rulebook,
    rulebook_version: record.rulebook_version,
    sentence: { es: record.sentence_es, en: record.sentence_en },
    details: JSON.parse(record.details),
  };
}

export function runOf(record: RunRecord, samples: Samples): Run {
  const { id, name, train, vehicle, driver } = record;
  return {
    id,
    name,
    train,
    vehicle,
    driver,
    line: record.recorded_line,
    samples: samples as Run["samples"],
    traits: JSON.parse(record.traits),
    quality: JSON.parse(record.quality),
    sources: record.originals,
  };
}
