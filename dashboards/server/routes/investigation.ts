import { investigate } from "../../../analytics/investigation/investigate.ts";
import { ask, QUESTIONS } from "../../../analytics/investigation/questions.ts";
import { csvDownload } from "../download.ts";
import { parametersOf } from "../request.ts";
import { EVIDENCE, FIGURES, logAlso, type Route, route } from "../route.ts";

export const INVESTIGATION_ROUTES: Route[] = [
  route("GET /api/investigation", EVIDENCE, async ({ c, store, lens }) => {
    const investigation = await investigate(store, parametersOf(c), lens);
    logAlso(c, investigation.run.id);
    return investigation;
  }),

  route("GET /api/questions", FIGURES, async () => QUESTIONS),

  route("GET /api/questions/:id", EVIDENCE, ({ c, store, lens, id }) => ask(store, id, parametersOf(c), lens)),

  route("GET /api/questions/:id/answer.csv", EVIDENCE, async ({ c, store, lens, id }) => {
    const { columns, rows } = await ask(store, id, parametersOf(c), lens);
    const names = ["run_id", ...columns.map(({ name }) => name)];
    return csvDownload(`${id}.csv`, names, [rows], (row) => names.map((name) => row[name]));
  }),
];
