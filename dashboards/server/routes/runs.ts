import { z } from "zod";
import { readBand } from "../../../analytics/queries/band.ts";
import { rowsOf } from "../../../analytics/queries/rows.ts";
import { SUMMARY_FIELDS } from "../../../analytics/queries/run-page.ts";
import { allRuns, listRuns, STORED_FIELDS } from "../../../analytics/queries/runs.ts";
import { readRunPage, readTrace, recentRun } from "../../../analytics/queries/stored-run.ts";
import type { Run } from "../../../model/run.ts";
import { VERDICTS } from "../../../model/verdict.ts";
import { readOriginal } from "../../../store/originals.ts";
import { csvDownload, download } from "../download.ts";
import { found } from "../refusal.ts";
import { number, paging, queryOf, runFilter, whole } from "../request.ts";
import { type Call, EVIDENCE, REVIEWER, type Route, route } from "../route.ts";

const runQuery = { ...runFilter, verdict: z.enum(VERDICTS), reviewed_verdict: z.enum(VERDICTS) };
const EXPORTED_FIELDS = [...SUMMARY_FIELDS, ...STORED_FIELDS];
const buckets = whole(10, 10_000);
const EXPORT_ROWS = 5000;

const runOf = async ({ store, id }: Call): Promise<Run> => found(await recentRun(store, id), "run").run;

export const RUN_ROUTES: Route[] = [
  route("GET /api/runs", EVIDENCE, ({ c, store, lens }) =>
    listRuns(store, lens, queryOf(c, { ...runQuery, ...paging })),
  ),

  route("GET /api/runs.csv", EVIDENCE, async ({ c, store, lens }) =>
    csvDownload("runs.csv", EXPORTED_FIELDS, allRuns(store, lens, queryOf(c, runQuery)), (run) =>
      EXPORTED_FIELDS.map((name) => run[name]),
    ),
  ),

  route("GET /api/runs/:id", EVIDENCE, async ({ c, store, lens, id }) =>
    found(await readRunPage(store, lens, id, queryOf(c, { buckets })), "run"),
  ),

  route("GET /api/runs/:id/trace", EVIDENCE, async ({ c, store, lens, id }) => {
    const { from: fromMs, to: toMs, ...rest } = queryOf(c, { from: number, to: number, buckets });
    return found(await readTrace(store, lens, id, { fromMs, toMs, ...rest }), "run");
  }),

  route("GET /api/runs/:id/rows", EVIDENCE, async (call) => {
    const { offset = 0, limit = 50 } = queryOf(call.c, paging);
    return rowsOf(await runOf(call), offset, limit, call.lens);
  }),

  route("GET /api/runs/:id/rows.csv", EVIDENCE, async (call) => {
    const run = await runOf(call);
    function* batches(): Generator<unknown[][]> {
      for (let from = 0; from < run.samples.length; from += EXPORT_ROWS)
        yield rowsOf(run, from, EXPORT_ROWS, call.lens).rows;
    }
    return csvDownload(`run-${run.id}.csv`, rowsOf(run, 0, 0, call.lens).columns, batches(), (cells) => cells);
  }),

  route("GET /api/runs/:id/band", EVIDENCE, async (call) => readBand(call.store, call.lens, (await runOf(call)).id)),

  route("GET /api/originals/:sha256", REVIEWER, async ({ store, id }) => {
    const [original] = await store.rows<{ name: string }>("SELECT name FROM originals WHERE sha256 = $id", { id });
    return download(
      found(original, "recording").name,
      await readOriginal(store.folder, id),
      "application/octet-stream",
    );
  }),
];
