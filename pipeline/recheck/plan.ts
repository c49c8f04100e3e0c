/** Decides for each stored run whether it must be read again, only judged again, or left as it is. */
import { digestOf } from "../../model/digest.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Ltv } from "../../model/ltv.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import { readDocument } from "../../store/core/documents.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import type { PkExtent } from "../../store/core/records.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import { type Basis, basisOf } from "../judging/basis.ts";

/** Which runs; all without it. `from` and `to` are instants, and `to` is excluded. */
export interface Scope {
  line?: string;
  train?: string;
  runs?: string[];
  from?: string;
  to?: string;
}

export interface PlannedRun extends Partial<Basis> {
  id: string;
  train: string | null;
  start: string;
  end: string;
  samples: number;
  sample_file: string;
  /** Of its current judgement. */
  number: number;
  /** JSON: the `Choices` that it was judged with. */
  choices: string;
  /** Set once this release has refused its original. */
  refused?: boolean;
  /** A document. */
  ltvs: string | null;
  lines: ({ line: string } & Pick<PkExtent, "pk_min" | "pk_max">)[] | null;
}

export interface Plan {
  /** Every run that counts, in scope or not. */
  current: PlannedRun[];
  inScope: number;
  read: PlannedRun[];
  judge: PlannedRun[];
}

const CURRENT_RUNS = `
SELECT r.id, r.train, r.start, r."end", r.samples, r.sample_file, j.number, b.read_with, b.judged_with, l.lines,
  m.choices, m.ltvs
FROM run_records r JOIN judgements j ON j.run_id = r.id AND j.current
LEFT JOIN run_basis b ON b.run_id = r.id
LEFT JOIN (SELECT id, body ->> 'choices' AS choices, body ->> 'ltvs' AS ltvs FROM documents WHERE kind = 'manifest') m
  ON m.id = j.reference
LEFT JOIN (SELECT run_id, judgement, list({ line: line, pk_min: pk_min, pk_max: pk_max }) AS lines FROM run_lines GROUP BY ALL) l
  ON l.run_id = r.id AND l.judgement = j.number
WHERE r.current ORDER BY r.sample_file, r.start, r.id`;

/** Our default: longer than any train and its braking distance together. */
const REACH_KM = 20;

function inScope({ line, train, runs, from, to }: Scope): (run: PlannedRun) => boolean {
  const same = (wanted: string | undefined, value: string | null): boolean =>
    wanted === undefined || labelKey(wanted) === labelKey(value ?? "");
  const only = runs && new Set(runs);
  return (run) =>
    (line === undefined || (run.lines ?? []).some((it) => same(line, it.line))) &&
    same(train, run.train) &&
    (only?.has(run.id) ?? true) &&
    !(from && Date.parse(run.end) < Date.parse(from)) &&
    !(to && Date.parse(run.start) >= Date.parse(to));
}

function bearsOn(ltv: Ltv, { start, end, lines }: PlannedRun): boolean {
  // A run is judged with the LTVs of its own days.
  const [firstDay, lastDay] = [start, end].map((time) => Math.floor(Date.parse(time) / DAY_MS));
  if (Date.parse(ltv.valid_from ?? "") >= (lastDay + 1) * DAY_MS) return false;
  if (Date.parse(ltv.valid_to ?? "") < firstDay * DAY_MS) return false;
  const [least, most] = [Math.min(ltv.pk_from, ltv.pk_to) - REACH_KM, Math.max(ltv.pk_from, ltv.pk_to) + REACH_KM];
  return (lines ?? []).some(
    ({ line, pk_min, pk_max }) =>
      labelKey(line) === labelKey(ltv.line ?? line) && (pk_min ?? least) <= most && (pk_max ?? most) >= least,
  );
}

const keyOf = (ltv: Ltv): string => digestOf({ ...ltv, line: labelKey(ltv.line ?? "") });

/** The runs on which some LTV bears that has come, gone or changed since they were judged. */
async function underOtherLtvs(sql: Reader, runs: PlannedRun[], library: Library): Promise<PlannedRun[]> {
  const today = groupBy(
    library.ltvs.map((ltv) => ({ ltv, key: keyOf(ltv) })),
    ({ ltv }) => labelKey(ltv.line ?? ""),
  );
  const found: PlannedRun[][] = [];
  const alike = groupBy(runs, ({ ltvs, lines }) => [ltvs, ...(lines ?? []).map(({ line }) => line)].join());
  for (const group of alike.values()) {
    const [{ ltvs, lines }] = group;
    const now = (lines ?? []).flatMap(({ line }) => today.get(labelKey(line)) ?? []);
    const then = (ltvs ? await readDocument<Ltv[]>(sql, ltvs) : []).map((ltv) => ({ ltv, key: keyOf(ltv) }));
    const [nowKeys, thenKeys] = [now, then].map((list) => new Set(list.map(({ key }) => key)));
    const changed = [...now.filter(({ key }) => !thenKeys.has(key)), ...then.filter(({ key }) => !nowKeys.has(key))];
    // Whether a line has any LTVs at all is noted on each of its runs.
    const listChanged = ({ choices }: PlannedRun): boolean =>
      Boolean(ltvs) !== (now.length > 0 || Boolean(JSON.parse(choices).noLtvs));
    found.push(group.filter((run) => listChanged(run) || changed.some(({ ltv }) => bearsOn(ltv, run))));
  }
  return found.flat();
}

/** What was chosen for a run when it was stored, under what is chosen now. */
export function choicesFor(run: PlannedRun, given: Choices): Choices {
  const stored: Choices = JSON.parse(run.choices ?? "{}");
  return {
    ...stored,
    // A run that was placed on a line stays on it.
    line: stored.line ?? given.line,
    train: given.train ?? stored.train,
    rulebook: given.rulebook ?? stored.rulebook,
  };
}

export async function planRecheck(
  sql: Reader,
  options: { library: Library; choices?: Choices; scope?: Scope; reread?: boolean },
): Promise<Plan> {
  const { library, choices = {} } = options;
  const basis = basisOf(library);
  const current = await sql.rows<PlannedRun>(CURRENT_RUNS);
  const runs = current.filter(inScope(options.scope ?? {}));
  const needs = groupBy(runs, (run) => {
    if (options.reread || run.read_with !== basis.read_with || (choices.line && !run.lines)) return "read";
    return choices.train || choices.rulebook || run.judged_with !== basis.judged_with ? "judge" : "compare";
  });
  const judge = [...(needs.get("judge") ?? []), ...(await underOtherLtvs(sql, needs.get("compare") ?? [], library))];
  return { current, inScope: runs.length, read: needs.get("read") ?? [], judge };
}
