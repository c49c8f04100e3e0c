import type { Interval } from "../../model/speed-drops.ts";
import type { Lens } from "../../store/access/lens.ts";
import { sqlText, sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { runsSql } from "../../store/views.ts";
import { conditionsSql, labelSql, type Selection, travelConditions } from "../measures/selection.ts";
import { SUMMARY_FIELDS } from "./run-page.ts";
import { scopeOf } from "./scope.ts";
import type { Scope } from "./select.ts";
import type { Page, Paging, RunFilter, RunSummary } from "./shapes.ts";

export type RunOptions = RunFilter & { verdict?: string; reviewed_verdict?: string };

/** What only a store knows of a run. */
export const STORED_FIELDS = [
  ...(["standing", "reviewed_verdict", "leading_run_id", "speed_only"] as const),
] satisfies (keyof RunSummary)[];

export function shownRun(lens: Lens, { driver, name, ...run }: RunSummary): RunSummary {
  return { ...lens.without([driver], run), name: lens.personal(name), driver: lens.driver(driver) };
}

/** In the order given. Those that are not current are left out. */
export async function readRunSummaries(store: Store, lens: Lens, ids: string[]): Promise<RunSummary[]> {
  if (ids.length === 0) return [];
  const columns = [...new Set([...SUMMARY_FIELDS, ...STORED_FIELDS])].map((field) => `"${field}"`);
  const runs = await store.rows<RunSummary>(`SELECT ${columns} FROM (${runsSql(ids)})`);
  const byId = new Map(runs.map((run) => [run.id, shownRun(lens, run)]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

/** A run is on every line that it went over, and is that of every driver who drove part of it. */
function chosenSql({ line, drivers, ...selection }: Selection, { verdict, reviewed_verdict }: RunOptions): string {
  const conditions = [conditionsSql(travelConditions(selection))];
  if (line) {
    conditions.push(`id IN (SELECT run_id FROM run_lines l SEMI JOIN judgements j ON j.current AND j.run_id = l.run_id
      AND j.number = l.judgement WHERE ${labelSql("line")} = ${labelSql(sqlText(line))})`);
  }
  if (drivers) {
    conditions.push(`(driver IN ${sqlTexts(drivers)}
      OR id IN (SELECT run_id FROM habits WHERE measure = 'share_driven' AND driver IN ${sqlTexts(drivers)}))`);
  }
  if (verdict) conditions.push(`verdict = ${sqlText(verdict)}`);
  if (reviewed_verdict) conditions.push(`reviewed_verdict = ${sqlText(reviewed_verdict)}`);
  const runs = verdict || reviewed_verdict ? "runs" : "run_records WHERE current";
  return `SELECT id, start, "end" FROM (SELECT *, epoch_ms(start) AS start_ms FROM ${runs}) WHERE ${conditions.join(" AND ")}`;
}

async function newestIds(store: Store, lens: Lens, options: RunOptions, slice = ""): Promise<Page<string>> {
  const { selection } = await scopeOf(store, lens, options);
  const [{ total, items }] = await store.rows<{ total: number; items: string[] | null }>(
    `WITH chosen AS MATERIALIZED (${chosenSql(selection, options)})
     SELECT (SELECT count(*) FROM chosen) AS total, list(id ORDER BY start DESC, id) AS items
     FROM (FROM chosen ORDER BY start DESC, id ${slice})`,
  );
  return { total, items: items ?? [] };
}

export async function listRuns(store: Store, lens: Lens, options: RunOptions & Paging = {}): Promise<Page<RunSummary>> {
  const { limit = 50, offset = 0 } = options;
  const { total, items } = await newestIds(store, lens, options, `LIMIT ${limit} OFFSET ${offset}`);
  return { total, items: await readRunSummaries(store, lens, items) };
}

const EXPORT_ROWS = 2000;

/** Every run that passes, a batch at a time. */
export async function* allRuns(store: Store, lens: Lens, options: RunOptions): AsyncGenerator<RunSummary[]> {
  const { items: ids } = await newestIds(store, lens, options);
  for (let from = 0; from < ids.length; from += EXPORT_ROWS) {
    yield await readRunSummaries(store, lens, ids.slice(from, from + EXPORT_ROWS));
  }
}

/** The runs of a line or a train that were under way at any of these times. */
export async function runsDuring(
  store: Store,
  of: Pick<RunFilter, "line" | "train">,
  times: Interval[],
): Promise<string[]> {
  if (times.length === 0) return [];
  const values = times.map((time) => `(${time.map((ms) => `'${ms}'::DOUBLE`)})`);
  const runs = await store.rows<{ id: string }>(
    `SELECT id FROM (${chosenSql({ ...of, zone: "UTC" }, {})})
     SEMI JOIN (VALUES ${values}) t(from_ms, to_ms) ON epoch_ms("end") >= from_ms AND epoch_ms(start) < to_ms`,
  );
  return runs.map(({ id }) => id);
}

export function runIdsOf({ runs }: Scope, rows: Iterable<number>): string[] {
  const { codes, values } = runs.words.id;
  return Array.from(rows, (row) => values[codes[row]] as string);
}
