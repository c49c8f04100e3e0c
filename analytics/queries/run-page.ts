import type { Judgement } from "../../model/finding.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { verdictWith } from "../../model/verdict.ts";
import { prepareRun } from "../../pipeline/judging/batch.ts";
import { type TraceWindow, traceOf } from "../charts/trace-of.ts";
import type { RunPage, RunSummary } from "./shapes.ts";

export const SUMMARY_FIELDS = [
  ...(["id", "name", "train", "vehicle", "driver", "line", "start", "end", "pk_start", "pk_end"] as const),
  ...(["max_speed", "samples", "distance_km", "assessed_km", "verdict", "violations", "advisories"] as const),
  ...(["rulebook", "rulebook_version"] as const),
] satisfies (keyof RunSummary)[];

/** With no review, so every violation stands. */
function summaryOf(run: Run, reference: Reference, given: Judgement): RunSummary {
  const checked = { run, reference, judgement: given, choices: {} };
  const { record, judgement } = prepareRun(checked, { originals: [], origin: "file" }, []);
  const all = { ...record, ...judgement };
  return {
    ...(Object.fromEntries(SUMMARY_FIELDS.map((field) => [field, all[field]])) as unknown as RunSummary),
    standing: judgement.violations,
    reviewed_verdict: verdictWith(given, judgement.violations),
    leading_run_id: null,
    speed_only: given.coverage?.speed_only ?? null,
  };
}

/** All that the run page shows, with no store: so every finding is unreviewed. It names the driver. */
export function runPageOf(
  run: Run,
  reference: Reference,
  judgement: Judgement,
  window?: TraceWindow,
  summary = summaryOf(run, reference, judgement),
): RunPage {
  return {
    run: summary,
    coverage: judgement.coverage,
    line_name: reference.line.name ?? null,
    train_document: reference.train ?? null,
    findings: judgement.findings.map((finding) => ({ ...finding, status: "unreviewed" })),
    not_assessed: judgement.not_assessed,
    quality: [...run.quality, ...judgement.quality],
    sources: run.sources.map((name) => ({ name })),
    trace: traceOf(run, reference, window),
  };
}
