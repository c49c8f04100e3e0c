import type { Judgement } from "../model/finding.ts";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { judgeAlong } from "./verdict.ts";

/** Judges one run. It does no I/O and reads no clock: the same run and reference data always get the same answer. */
export function judge(run: Run, reference: Reference): Judgement {
  return judgeAlong(run, reference);
}
