import type { Sentence } from "../../model/phrase.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { Journey } from "../../rules/journey/journey.ts";
import type { Stretch } from "../../rules/kernels/stretches.ts";
import { type Unrolled, unroll } from "../../rules/path/unroll.ts";
import type { Breach, Rule } from "../../rules/rule.ts";
import { rulebookFor } from "../../rules/rulebooks/resolve.ts";
import type { Reader } from "../../store/core/duckdb.ts";

/** A stretch of one run, as the tables of facts keep it. */
export interface Passage {
  run_id: string;
  driver: string | null;
  start_ms: number;
  end_ms: number;
  sample_start: number;
  sample_end: number;
  pk_start: number | null;
  pk_end: number | null;
}

export interface FleetBreach extends Omit<Breach, "rows"> {
  at: Passage;
  /** It is only an advisory where the run was judged with no orders. */
  anOrderCouldAllowIt?: boolean;
}

/** The SQL half of a rule over several runs. Its text, figures and articles are in `rules/`. */
export interface FleetRule {
  rule: Rule;
  /** SQL for the `run_id` of every run whose findings the `unsettled_runs` can change. */
  affected: string;
  /** The breaches of the runs in the temporary table `affected`. */
  find(sql: Reader): Promise<FleetBreach[]>;
}

/** What a rule lacked on one run. */
export interface Lack extends Sentence {
  rule: string;
}

/** A run as the rules saw it, along its path, and the way back to its real lines and kilometres. */
export interface JourneyOnPath extends Pick<Unrolled, "placeOf"> {
  journey: Journey;
}

export function journeyOnPath(run: Run, reference: Reference): JourneyOnPath {
  const along = unroll(run, reference);
  const { assumptions } = rulebookFor(reference, run.samples.time[0]);
  return { journey: new Journey(along.run, along.reference, assumptions), placeOf: along.placeOf };
}

export function passageOf(
  { journey, placeOf }: JourneyOnPath,
  { from, to }: Stretch,
): Omit<Passage, "run_id" | "driver"> & { line: string } {
  const [start, end] = [journey.pkAt(from), journey.pkAt(to - 1)].map((km) => (km === null ? undefined : placeOf(km)));
  return {
    line: start?.line ?? journey.line.id,
    start_ms: journey.time[from],
    end_ms: journey.time[to - 1],
    sample_start: from,
    sample_end: to - 1,
    pk_start: start?.pk ?? null,
    pk_end: end?.pk ?? null,
  };
}

export const OF_CURRENT_RUNS = "run_id IN (SELECT id FROM run_records WHERE current)";
