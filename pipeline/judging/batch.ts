/** Turns checked runs into the rows of the store. It needs no store, so any thread or worker can do it. */

import { FLAG } from "../../model/channels.ts";
import { runDigestOf } from "../../model/digest.ts";
import type { Finding, LineShare } from "../../model/finding.ts";
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { withNotAssessed } from "../../rules/coverage.ts";
import { documentOf } from "../../store/core/documents.ts";
import type {
  DocumentRecord,
  FindingRecord,
  JudgementRecord,
  OriginalRecord,
  ReadingRecord,
  RunRecord,
  StoredLineShare,
} from "../../store/core/records.ts";
import { referenceDocuments } from "../../store/reference/manifest.ts";
import { UNKNOWN_LINE } from "../../store/reference/resolver.ts";
import type { SampleFile } from "../../store/samples/write.ts";
import { type Habit, habitsOf } from "../habits/measure.ts";
import type { Basis } from "./basis.ts";
import type { CheckedRun } from "./check.ts";
import { extent, pkExtent } from "./extent.ts";
import { type FleetFacts, fleetFactsOf } from "./fleet-facts.ts";

export interface PreparedJudgement {
  judgement: JudgementRecord;
  findings: FindingRecord[];
  facts: FleetFacts;
  /** Absent from the messages of a stream worker of the first release. */
  habits?: Habit[];
}

export interface PreparedRun extends PreparedJudgement {
  record: RunRecord;
}

/** All that one commit stores, as plain JSON. Its sample file and originals are already on disk. */
export interface Batch {
  runs: PreparedRun[];
  documents: DocumentRecord[];
  originals: OriginalRecord[];
  readings: ReadingRecord[];
  sampleFile?: SampleFile;
  /** Stored runs that these take the place of. When given, any of these that was itself replaced comes back. */
  replaces?: string[];
  /** These runs were read again on purpose, so one that is already stored is brought up to date. */
  revises?: boolean;
  basis?: Basis;
}

type Owner = Pick<FindingRecord, "run_id" | "line" | "train" | "vehicle" | "driver" | "reference">;

export function findingRecord({ sentence, details, ...finding }: Finding, owner: Owner): FindingRecord {
  return {
    ...finding,
    ...owner,
    line: finding.line === UNKNOWN_LINE ? null : (finding.line ?? owner.line),
    start: new Date(finding.start).toISOString(),
    end: new Date(finding.end).toISOString(),
    sentence_es: sentence.es,
    sentence_en: sentence.en,
    details: JSON.stringify(details),
  };
}

function withExtent(share: LineShare, { run, judgement }: CheckedRun): StoredLineShare[] {
  if (share.line === UNKNOWN_LINE) return [];
  return [{ ...share, ...pkExtent(run.samples, judgement.lines?.length === 1 ? undefined : share.line) }];
}

/** Adds the documents that the judgement names to `documents`. */
export function prepareJudgement(checked: CheckedRun, documents: DocumentRecord[]): PreparedJudgement {
  const { run, reference, choices, judgement } = checked;
  const used = referenceDocuments(reference, choices);
  const fleet = fleetFactsOf(run, reference, judgement.not_assessed);
  const notAssessed = documentOf("not-assessed", fleet.notAssessed);
  const coverage = withNotAssessed(judgement, fleet.notAssessed);
  documents.push(...used, notAssessed);
  const line = reference.line.id === UNKNOWN_LINE ? null : reference.line.id;
  const shared = { run_id: run.id, line, reference: used[0].id };
  const violations = judgement.findings.filter(({ kind }) => kind === "violation").length;
  return {
    facts: fleet.facts,
    habits: habitsOf(run, reference),
    judgement: {
      ...shared,
      verdict: judgement.verdict,
      rulebook: judgement.rulebook,
      rulebook_version: judgement.rulebook_version,
      distance_km: judgement.distance_km,
      assessed_km: judgement.assessed_km,
      violations,
      advisories: judgement.findings.length - violations,
      not_assessed: notAssessed.id,
      quality: JSON.stringify(judgement.quality),
      coverage: coverage ? JSON.stringify(coverage) : null,
      speed_only: coverage?.speed_only ?? null,
      lines: judgement.lines ? JSON.stringify(judgement.lines.flatMap((share) => withExtent(share, checked))) : null,
    },
    findings: judgement.findings.map((finding) =>
      findingRecord(finding, {
        ...shared,
        train: run.train,
        vehicle: run.vehicle,
        driver: textAt(run.samples.driver, finding.sample_start) ?? run.driver,
      }),
    ),
  };
}

function runRecord(run: Run, originals: string[], origin: RunRecord["origin"]): RunRecord {
  const { id, name, train, vehicle, driver, samples } = run;
  return {
    id,
    name,
    train,
    vehicle,
    driver,
    recorded_line: run.line,
    start: new Date(samples.time[0]).toISOString(),
    end: new Date(samples.time[samples.length - 1]).toISOString(),
    ...pkExtent(samples),
    max_speed: extent(samples.speed, samples.flags, FLAG.suspectSpeed)[3],
    samples: samples.length,
    digest: runDigestOf(samples),
    traits: JSON.stringify(run.traits),
    quality: JSON.stringify(run.quality),
    originals,
    origin,
  };
}

/** `originals` are the SHA-256 of the run's sources, in their order. */
export function prepareRun(
  checked: CheckedRun,
  source: Pick<RunRecord, "originals" | "origin">,
  documents: DocumentRecord[],
): PreparedRun {
  return { record: runRecord(checked.run, source.originals, source.origin), ...prepareJudgement(checked, documents) };
}
