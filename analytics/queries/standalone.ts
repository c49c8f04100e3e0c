/** What the page of `check --html` carries inside it. */
import { basename } from "node:path";
import type { Language } from "../../model/phrase.ts";
import type { CheckedRun } from "../../pipeline/judging/check.ts";
import { describeRulebook, RULE_SUMMARIES } from "../../rules/catalogue.ts";
import { rowsOf } from "./rows.ts";
import { runPageOf } from "./run-page.ts";
import type { RecordedRows, RunPage, StoreMeta } from "./shapes.ts";

export interface Standalone extends Pick<StoreMeta, "rules"> {
  language: Language;
  runs: { page: RunPage; rows: RecordedRows }[];
}

/** Shared among the runs, to keep the page small enough to send. */
const MOST_ROWS = 50_000;
const MOST_BUCKETS = 5000;
const LEAST_BUCKETS = 250;
const ROWS_AROUND = 30;

/** Every row when they fit, and else those around the findings. */
function carriedRows({ run, judgement }: CheckedRun, most: number): RecordedRows {
  const { length } = run.samples;
  if (length <= most) return rowsOf(run, 0, length);
  const carried = rowsOf(run, 0, 0);
  const each = Math.max(2 * ROWS_AROUND, Math.floor(most / judgement.findings.length));
  let next = 0;
  for (const { sample_start, sample_end } of judgement.findings.toSorted((a, b) => a.sample_start - b.sample_start)) {
    const from = Math.max(next, sample_start - ROWS_AROUND);
    next = Math.max(from, Math.min(sample_end + ROWS_AROUND, from + each));
    carried.rows = carried.rows.concat(rowsOf(run, from, next - from).rows);
  }
  return carried;
}

/** The page is made to be passed on, so it leaves out the driver, the run's name, which may hold theirs, and folders. */
function anonymous({ run, ...rest }: CheckedRun): CheckedRun {
  return {
    ...rest,
    run: {
      ...run,
      name: null,
      driver: null,
      sources: run.sources.map((path) => basename(path)),
      samples: { ...run.samples, run: undefined, driver: undefined },
    },
  };
}

export function standaloneOf(checked: CheckedRun[], language: Language): Standalone {
  const { rulebook } = checked[0].reference;
  const rules = [...(typeof rulebook === "object" ? describeRulebook(rulebook).rules : []), ...RULE_SUMMARIES];
  const buckets = Math.max(LEAST_BUCKETS, Math.floor(MOST_BUCKETS / checked.length));
  return {
    language,
    rules: rules.map(({ id, title, explanation }) => ({ id, title, explanation })),
    runs: checked.map(anonymous).map((one) => ({
      page: runPageOf(one.run, one.reference, one.judgement, { buckets }),
      rows: carriedRows(one, MOST_ROWS / checked.length),
    })),
  };
}
