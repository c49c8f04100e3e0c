/** What a recheck changes, journey by journey. */
import type { Verdict } from "../../model/finding.ts";
import { groupBy } from "../../model/group.ts";
import { type Decision, isAssessed, verdictOf } from "../../model/verdict.ts";
import type { Parameters, Reader } from "../../store/core/duckdb.ts";
import { ACROSS_RUNS, type FindingRecord, type JudgementRecord } from "../../store/core/records.ts";
import type { Succeeded } from "../ingest/commit.ts";
import { pairEvents } from "../judging/same-event.ts";
import type { RunLink } from "../judging/same-journey.ts";

/** Usually one run. Where a run became several, or several one, it is all of those. */
export interface RunChange {
  /** The first of `runs`, or of `earlier_runs` if none is left. */
  run_id: string;
  earlier_runs: string[];
  runs: string[];
  train: string | null;
  vehicle: string | null;
  start: string;
  verdict: { before: Verdict; after: Verdict };
  appear: FindingRecord[];
  disappear: FindingRecord[];
  /** The same event, with another limit, value, time, kind or severity. */
  change: { before: FindingRecord; after: FindingRecord }[];
  /** What reviewers have decided of the findings above, by id. */
  decisions: Record<string, Decision>;
}

/** The store as the recheck found it. */
export interface Before {
  /** The number of each current run's judgement. */
  numbers: Map<string, number>;
  fleet: Map<string, FindingRecord[]>;
}

type Judged = Pick<RunChange, "run_id" | "train" | "vehicle" | "start"> &
  Pick<JudgementRecord, "verdict" | "distance_km" | "assessed_km"> & { number: number; counts: boolean };

const FINDINGS = "SELECT * EXCLUDE (state) FROM finding_records";
const FLEET = `judgement = ${ACROSS_RUNS} AND state <> 'earlier'`;
const JOURNEYS_AT_ONCE = 2000;

async function findingsBy(sql: Reader, query: string, parameters?: Parameters): Promise<Map<string, FindingRecord[]>> {
  const rows = await sql.rows<FindingRecord & { judgement: number }>(`${query} ORDER BY start, rule, id`, parameters);
  const groups = groupBy(rows, ({ run_id, judgement }) => `${run_id}/${judgement}`);
  return new Map([...groups].map(([key, own]) => [key, own.map(({ judgement, ...finding }) => finding)]));
}

export async function stateBefore(sql: Reader, current: { id: string; number: number }[]): Promise<Before> {
  const fleet = await findingsBy(sql, `${FINDINGS} WHERE ${FLEET}`);
  return { numbers: new Map(current.map(({ id, number }) => [id, number])), fleet };
}

/** The runs that links join, directly or through others. */
function journeysOf({ links, touched }: Succeeded): string[][] {
  const journeys = new Map<string, string[]>();
  const of = (id: string): string[] => journeys.get(id) ?? (journeys.set(id, [id]).get(id) as string[]);
  touched.forEach(of);
  for (const { earlier, later } of links) {
    const [a, b] = [of(earlier), of(later)];
    if (a !== b) for (const id of b) journeys.set(id, a).get(id)?.push(id);
  }
  return [...new Set(journeys.values())];
}

const gist = (f: FindingRecord): string =>
  [f.kind, f.severity, f.limit, f.observed, f.start, f.end, f.responsible].join();

function verdictOfAll(runs: Judged[], findings: FindingRecord[]): Verdict {
  const violations = findings.filter(({ kind }) => kind === "violation").length;
  return verdictOf(violations, runs.length > 0 && runs.every(isAssessed));
}

async function changesIn(sql: Reader, before: Before, journeys: string[][], links: Map<string, RunLink>) {
  const ids = journeys.flat();
  const among = "run_id IN (SELECT unnest($ids))";
  const judged = await sql.rows<Judged>(
    `SELECT j.run_id, r.train, r.vehicle, r.start, j.verdict, j.distance_km, j.assessed_km, j.number, j.current AND r.current AS counts
     FROM judgements j JOIN run_records r ON r.id = j.run_id WHERE ${among}`,
    { ids },
  );
  const compared = judged.filter((it) => it.counts || before.numbers.get(it.run_id) === it.number);
  const findings = await findingsBy(
    sql,
    `${FINDINGS} WHERE ${among} AND (run_id || '/' || judgement IN (SELECT unnest($judgements)) OR ${FLEET})`,
    { ids, judgements: compared.map(({ run_id, number }) => `${run_id}/${number}`) },
  );
  const decided = await sql.rows<{ finding_id: string; status: Decision }>(
    `FROM decisions WHERE finding_id IN (SELECT id FROM finding_records WHERE ${among})`,
    { ids },
  );
  const decisions = new Map(decided.map(({ finding_id, status }) => [finding_id, status]));
  const judgedOf = groupBy(judged, ({ run_id }) => run_id);
  const findingsOf = (runs: Judged[], fleet: Before["fleet"]): FindingRecord[] =>
    runs.flatMap(({ run_id, number }) => [
      ...(findings.get(`${run_id}/${number}`) ?? []),
      ...(fleet.get(`${run_id}/${ACROSS_RUNS}`) ?? []),
    ]);

  return journeys.flatMap((journey): RunChange[] => {
    const all = journey.flatMap((id) => judgedOf.get(id) ?? []).sort((a, b) => a.start.localeCompare(b.start));
    const [olds, news] = [
      all.filter((it) => before.numbers.get(it.run_id) === it.number),
      all.filter((it) => it.counts),
    ];
    const [first] = [...news, ...olds];
    if (!first) return [];
    const [earlier, later] = [findingsOf(olds, before.fleet), findingsOf(news, findings)];
    const pairs = pairEvents(earlier, later, links.get(olds[0]?.run_id)?.shiftMs);
    const [went, came] = [0, 1].map((side) => new Set(pairs.map((pair) => pair[side])));
    const appear = later.filter((finding) => !came.has(finding));
    const disappear = earlier.filter((finding) => !went.has(finding));
    const changed = pairs.filter(([old, found]) => gist(old) !== gist(found));
    const verdict = { before: verdictOfAll(olds, earlier), after: verdictOfAll(news, later) };
    const named = [...appear, ...disappear, ...changed.flat()];
    if (named.length === 0 && verdict.before === verdict.after && olds.length === news.length) return [];
    const { run_id, train, vehicle, start } = first;
    return [
      {
        run_id,
        earlier_runs: olds.map((it) => it.run_id),
        runs: news.map((it) => it.run_id),
        train,
        vehicle,
        start,
        verdict,
        appear,
        disappear,
        change: changed.map(([old, found]) => ({ before: old, after: found })),
        decisions: Object.fromEntries(
          named.flatMap(({ id }) => (decisions.has(id) ? [[id, decisions.get(id) as Decision]] : [])),
        ),
      },
    ];
  });
}

/** Compares the runs that were touched, as they are now, with what they were. */
export async function runChanges(sql: Reader, before: Before, succeeded: Succeeded): Promise<RunChange[]> {
  const journeys = journeysOf(succeeded);
  const links = new Map(succeeded.links.map((link) => [link.earlier, link]));
  const changes: RunChange[][] = [];
  for (let from = 0; from < journeys.length; from += JOURNEYS_AT_ONCE) {
    changes.push(await changesIn(sql, before, journeys.slice(from, from + JOURNEYS_AT_ONCE), links));
  }
  return changes.flat().sort((a, b) => a.start.localeCompare(b.start) || a.run_id.localeCompare(b.run_id));
}
