/** A page of runs with what reviews made of them. `reviewedRunsSql` defines that, and takes too long over a whole fleet. */
import type { Verdict } from "../../../model/finding.ts";
import { verdictOf } from "../../../model/verdict.ts";
import type { Store } from "../../../store/core/store.ts";
import { type Selection, travelConditions } from "../selection.ts";
import { STANDS } from "./counter.ts";
import { type Cache, cacheOf } from "./follow.ts";
import { chooser, firstRows, where } from "./rows.ts";

export interface ReviewedRun {
  id: string;
  standing: number;
  reviewed_verdict: Verdict;
}

/** For each run, by its code among the findings: its violations that stand, that fell, and that fell with a twin. */
function violationsByRun({ findings, status }: Cache): Record<"standing" | "fallen" | "twins", Uint32Array> {
  const { run_id: run, kind, repeats } = findings.words;
  const [standing, fallen, twins] = [0, 1, 2].map(() => new Uint32Array(run.values.length));
  const [violation, own] = [kind.values.indexOf("violation"), repeats.values.indexOf("own")];
  for (let row = 0; row < status.length; row++) {
    if (kind.codes[row] !== violation) continue;
    if (repeats.codes[row] === 0) (STANDS[status[row]] ? standing : fallen)[run.codes[row]]++;
    else if (repeats.codes[row] === own && !STANDS[status[row]]) twins[run.codes[row]]++;
  }
  return { standing, fallen, twins };
}

/** Newest first. */
export async function reviewedRuns(
  store: Store,
  selection: Selection,
  wanted: { verdict?: string; reviewed_verdict?: string; limit: number; offset: number },
): Promise<{ total: number; items: ReviewedRun[] }> {
  const cache = await cacheOf(store);
  const { words, numbers } = cache.travel;
  const { standing, fallen, twins } = violationsByRun(cache);
  // A run with no findings has no code there, and reads the counts of code 0, which are none.
  const { codeOfKey } = cache.findings.words.run_id;
  const codeOf = (key: number): number => codeOfKey.get(key) ?? 0;
  function standingOn(row: number): [own: number, ofTrain: number] {
    const judged = numbers.violations[row];
    const run = codeOf(numbers.key[row]);
    if (numbers.is_trailing[row]) {
      return [standing[run], judged > 0 ? standing[run] + standing[codeOf(numbers.leading_key[row])] : 0];
    }
    const left = judged - fallen[run] - twins[run];
    return [left, left];
  }
  const verdictOn = (row: number): Verdict => verdictOf(standingOn(row)[1], numbers.assessed[row] === 1);

  const { verdict, reviewed_verdict, limit, offset } = wanted;
  const conditions = [...travelConditions(selection), ...(verdict ? [{ column: "verdict", among: [verdict] }] : [])];
  let last = 0;
  const rows = where(chooser(cache.travel, cache.travelRows)(conditions), (row) => {
    const first = words.run_id.codes[row] !== last;
    last = words.run_id.codes[row];
    return first && (!reviewed_verdict || verdictOn(row) === reviewed_verdict);
  });
  const items = firstRows(rows, offset + limit, (row) => -numbers.start_ms[row], numbers.key)
    .slice(offset)
    .map((row) => ({
      id: words.run_id.values[words.run_id.codes[row]] as string,
      standing: standingOn(row)[0],
      reviewed_verdict: verdictOn(row),
    }));
  return { total: rows.length, items };
}
