import type { Lens } from "../../store/access/lens.ts";
import { sqlText, sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { reviewedRunsSql, runsSql } from "../../store/views.ts";
import { reviewedRuns } from "../measures/cache/runs.ts";
import { keySql, TRAVEL } from "../measures/relations.ts";
import { conditionsSql, type Selection, travelConditions } from "../measures/selection.ts";
import { SUMMARY_FIELDS } from "./run-page.ts";
import { scopeOf } from "./scope.ts";
import type { Page, Paging, RunFilter, RunSummary } from "./shapes.ts";

export type RunOptions = RunFilter & { verdict?: string; reviewed_verdict?: string };

/** What only a store knows of a run. */
export const STORED_FIELDS = [
  ...(["standing", "reviewed_verdict", "leading_run_id", "speed_only"] as const),
] satisfies (keyof RunSummary)[];

export function shownRun(lens: Lens, { driver, name, ...run }: RunSummary): RunSummary {
  return { ...lens.without([driver], run), name: lens.personal(name), driver: lens.driver(driver) };
}

async function summariesOf(store: Store, lens: Lens, ids: string[], relation: string): Promise<RunSummary[]> {
  const columns = [...new Set([...SUMMARY_FIELDS, ...STORED_FIELDS])].map(sqlText);
  const runs = await store.rows<RunSummary>(`SELECT COLUMNS(lambda name: name IN (${columns})) FROM (${relation})`);
  const byId = new Map(runs.map((run) => [run.id, shownRun(lens, run)]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

/** A run as its record has it. */
export type RunTimes = Pick<RunSummary, "id" | "start" | "end">;

/** In the order given. Those that are not current are left out. Given with their times, they are found sooner. */
export async function readRunSummaries(store: Store, lens: Lens, runs: (string | RunTimes)[]): Promise<RunSummary[]> {
  const ids = runs.map((run) => (typeof run === "string" ? run : run.id));
  const timed = runs.every((run) => typeof run !== "string")
    ? runs
    : await store.rows<RunTimes>(`SELECT id, start, "end" FROM run_records WHERE id IN ${sqlTexts(ids)}`);
  if (timed.length === 0) return [];
  const times = timed.flatMap(({ start, end }) => [start, end]).sort();
  return summariesOf(store, lens, ids, reviewedRunsSql({ ids, between: [times[0], times[times.length - 1]] }));
}

export async function listRuns(store: Store, lens: Lens, options: RunOptions & Paging = {}): Promise<Page<RunSummary>> {
  const { limit = 50, offset = 0, verdict, reviewed_verdict, ...filter } = options;
  const { selection } = await scopeOf(store, lens, filter);
  const { total, items } = await reviewedRuns(store, selection, { verdict, reviewed_verdict, limit, offset });
  const reviewed = new Map(items.map((run) => [run.id, run]));
  const ids = [...reviewed.keys()];
  const runs = await summariesOf(store, lens, ids, runsSql({ ids }));
  return { total, items: runs.map((run) => ({ ...run, ...reviewed.get(run.id) })) };
}

/** A run is on every line that it went over, and is that of every driver who drove part of it. */
const travelSql = (selection: Selection): string => `(${TRAVEL}) WHERE ${conditionsSql(travelConditions(selection))}`;

const EXPORT_ROWS = 2000;

/** Every run that passes, a batch at a time. */
export async function* allRuns(store: Store, lens: Lens, options: RunOptions): AsyncGenerator<RunSummary[]> {
  const { verdict, reviewed_verdict } = options;
  const { selection } = await scopeOf(store, lens, options);
  const chosen = await store.rows<{ id: string }>(
    `SELECT id FROM (${reviewedRunsSql()}) WHERE id IN (SELECT run_id FROM ${travelSql(selection)})
       AND verdict = coalesce($verdict, verdict) AND reviewed_verdict = coalesce($reviewed_verdict, reviewed_verdict)
     ORDER BY start DESC, ${keySql("id")}`,
    { verdict, reviewed_verdict },
  );
  const ids = chosen.map(({ id }) => id);
  for (let from = 0; from < ids.length; from += EXPORT_ROWS) {
    yield await readRunSummaries(store, lens, ids.slice(from, from + EXPORT_ROWS));
  }
}
