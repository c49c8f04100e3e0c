import type { Judgement } from "../model/finding.ts";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { NEEDS } from "./needs.ts";
import { putFindingBack, putStretchBack } from "./path/put-back.ts";
import { unroll } from "./path/unroll.ts";
import { judgeAlong } from "./verdict.ts";

/** Judges one run. It does no I/O and reads no clock: the same run and reference data always get the same answer. */
export function judge(run: Run, reference: Reference): Judgement {
  const along = unroll(run, reference);
  const judgement = judgeAlong(along.run, along.reference, along.onLines);
  for (const finding of judgement.findings) putFindingBack(along, finding);
  for (const stretch of judgement.not_assessed) putStretchBack(along, run, stretch, NEEDS.pk.en);
  judgement.quality.push(...along.notes);
  return judgement;
}
