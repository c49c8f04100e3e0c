import { z } from "zod";
import { investigate } from "../../../analytics/investigation/investigate.ts";
import { readMapLines } from "../../../analytics/investigation/map-lines.ts";
import { ask, QUESTIONS } from "../../../analytics/investigation/questions.ts";
import { turns } from "../../../model/turns.ts";
import { validate } from "../../../model/validate.ts";
import { csvDownload, download } from "../download.ts";
import { parametersOf, queryOf } from "../request.ts";
import { EVIDENCE, FIGURES, logAlso, REVIEWER, type Route, route } from "../route.ts";

const dossierSchema = z.looseObject({
  language: z.enum(["es", "en"]).optional(),
  format: z.enum(["zip", "pdf"]).optional(),
});
/** A dossier holds its original files in memory. */
const inTurn = turns();

export const INVESTIGATION_ROUTES: Route[] = [
  route("GET /api/map", FIGURES, ({ c, store }) =>
    readMapLines(store, queryOf(c, { lines: z.string().max(8000) }).lines?.split(",")),
  ),

  route("GET /api/investigation", EVIDENCE, async ({ c, store, lens }) => {
    const investigation = await investigate(store, parametersOf(c), lens);
    logAlso(c, investigation.run.id);
    return investigation;
  }),

  route("GET /api/dossier", REVIEWER, async ({ c, store, user }) => {
    const { language = "en", format, ...incident } = validate(dossierSchema, parametersOf(c), "query");
    const { buildDossier } = await import("../../../analytics/dossier/dossier.ts");
    const { name, bytes, pdf } = await inTurn(() => buildDossier(store, incident, { language, actor: user.name }));
    logAlso(c, name);
    return format === "pdf" ? download(name.replace(/\.zip$/, ".pdf"), pdf) : download(name, bytes);
  }),

  route("GET /api/questions", FIGURES, async () => QUESTIONS),

  route("GET /api/questions/:id", EVIDENCE, ({ c, store, lens, id }) => ask(store, id, parametersOf(c), lens)),

  route("GET /api/questions/:id/answer.csv", EVIDENCE, async ({ c, store, lens, id }) => {
    const { columns, rows } = await ask(store, id, parametersOf(c), lens);
    const names = ["run_id", ...columns.map(({ name }) => name)];
    return csvDownload(`${id}.csv`, names, [rows], (row) => names.map((name) => row[name]));
  }),
];
