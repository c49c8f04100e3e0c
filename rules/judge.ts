import type { Judgement } from "../model/finding.ts";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { judgeAlong } from "./verdict.ts";

/** Judges one run. It does no I/O and reads no clock: the same run and reference data always get the same answer. */
export function judge(run: Run, reference: Reference): Judgement {
  const judgement = judgeAlong(run, reference);
  const line = reference.line.id;
  for (const finding of judgement.findings) finding.line = line;
  for (const stretch of judgement.not_assessed) if (stretch.start) stretch.line = line;
  judgement.lines = [{ line, distance_km: judgement.distance_km, assessed_km: judgement.assessed_km }];
  return judgement;
}
