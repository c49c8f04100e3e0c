import type { RunPage } from "../../api.ts";
import { call } from "../kit/client.ts";
import type { Visit } from "../kit/view.ts";
import { comparer } from "./compare.ts";
import type { ExplorerOptions } from "./explorer.ts";

/** What the chart of a stored run can ask of the server. */
export function storedRun(
  { run, trace, findings }: Pick<RunPage, "trace" | "findings"> & { run: { id: string } },
  visit: Visit,
): ExplorerOptions {
  const { query, signal } = visit;
  const path = [run.id];
  return {
    trace,
    findings,
    query,
    signal,
    rows: (offset, limit) => call("GET /api/runs/:id/rows", { path, query: { offset, limit }, signal }),
    detail: ([from, to]) =>
      call("GET /api/runs/:id/trace", { path, query: { from: Math.floor(from), to: Math.ceil(to) }, signal }),
    compare: comparer(run.id, trace.time_zone, visit),
  };
}
