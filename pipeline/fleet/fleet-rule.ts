import type { Sentence } from "../../model/phrase.ts";
import type { Journey } from "../../rules/journey/journey.ts";
import type { Stretch } from "../../rules/kernels/stretches.ts";
import type { Breach, Rule } from "../../rules/rule.ts";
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

export function passageOf(run: Journey, { from, to }: Stretch): Omit<Passage, "run_id" | "driver"> {
  return {
    start_ms: run.time[from],
    end_ms: run.time[to - 1],
    sample_start: from,
    sample_end: to - 1,
    pk_start: run.pkAt(from),
    pk_end: run.pkAt(to - 1),
  };
}

export const OF_CURRENT_RUNS = "run_id IN (SELECT id FROM run_records WHERE current)";
