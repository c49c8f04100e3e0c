import type { Lens } from "../../store/access/lens.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { SUMMARY_FIELDS } from "./run-page.ts";
import { firstRows, type Scope, scopeOf, selectRuns } from "./select.ts";
import type { Page, Paging, RunFilter, RunSummary } from "./shapes.ts";

export type RunOptions = RunFilter & { verdict?: string };

export function shownRun(lens: Lens, { driver, name, ...run }: RunSummary): RunSummary {
  return { ...lens.without([driver], run), name: lens.personal(name), driver: lens.driver(driver) };
}

/** In the order given. Those that are not current are left out. */
export async function readRunSummaries(store: Store, lens: Lens, ids: string[]): Promise<RunSummary[]> {
  const columns = SUMMARY_FIELDS.map((field) => `"${field}"`);
  const runs = await store.rows<RunSummary>(`SELECT ${columns} FROM runs WHERE id IN ${sqlTexts(ids)}`);
  const byId = new Map(runs.map((run) => [run.id, shownRun(lens, run)]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

export function runIdsOf({ runs }: Scope, rows: Iterable<number>): string[] {
  const { codes, values } = runs.words.id;
  return Array.from(rows, (row) => values[codes[row]] as string);
}

function newestIds(scope: Scope, rows: Uint32Array, count: number): string[] {
  const { start, key } = scope.runs.numbers;
  return runIdsOf(
    scope,
    firstRows(rows, count, (row) => -start[row], key),
  );
}

export async function listRuns(store: Store, lens: Lens, options: RunOptions & Paging = {}): Promise<Page<RunSummary>> {
  const { limit = 50, offset = 0 } = options;
  const scope = await scopeOf(store, lens, options.line);
  const rows = selectRuns(scope, options);
  const ids = newestIds(scope, rows, offset + limit).slice(offset);
  return { total: rows.length, items: await readRunSummaries(store, lens, ids) };
}

const EXPORT_ROWS = 2000;

/** Every run that passes, a batch at a time. */
export async function* allRuns(store: Store, lens: Lens, options: RunOptions): AsyncGenerator<RunSummary[]> {
  const scope = await scopeOf(store, lens, options.line);
  const rows = selectRuns(scope, options);
  const ids = newestIds(scope, rows, rows.length);
  for (let from = 0; from < ids.length; from += EXPORT_ROWS) {
    yield await readRunSummaries(store, lens, ids.slice(from, from + EXPORT_ROWS));
  }
}
