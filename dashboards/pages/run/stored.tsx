import type { RunPage } from "../../api.ts";
import { call } from "../kit/client.ts";
import type { Visit } from "../kit/view.ts";
import type { RunChartProps } from "./chart.tsx";
import { Compare } from "./compare.tsx";

/** What the chart of a stored run can ask of the server. */
export function storedRun(
  { run, trace, findings }: Pick<RunPage, "trace" | "findings"> & { run: { id: string } },
  { query, signal }: Visit,
): RunChartProps {
  const path = [run.id];
  return {
    trace,
    findings,
    query,
    signal,
    rows: (offset, limit) => call("GET /api/runs/:id/rows", { path, query: { offset, limit }, signal }),
    detail: ([from, to]) =>
      call("GET /api/runs/:id/trace", { path, query: { from: Math.floor(from), to: Math.ceil(to) }, signal }),
    compare: (show) => <Compare runId={run.id} zone={trace.time_zone} query={query} show={show} />,
  };
}
