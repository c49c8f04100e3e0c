import { z } from "zod";
import { listCases, readCase } from "../../../analytics/investigation/cases.ts";
import { investigate } from "../../../analytics/investigation/investigate.ts";
import { readMapLines } from "../../../analytics/investigation/map-lines.ts";
import { ask, QUESTIONS } from "../../../analytics/investigation/questions.ts";
import { saveCase, writeInCase } from "../../../analytics/investigation/save-case.ts";
import type { Case } from "../../../analytics/investigation/shapes.ts";
import { turns } from "../../../model/turns.ts";
import { validate } from "../../../model/validate.ts";
import { csvDownload, download } from "../download.ts";
import { found } from "../refusal.ts";
import { jsonOf, paging, parametersOf, queryOf } from "../request.ts";
import { type Call, EVIDENCE, FIGURES, logAlso, REVIEWER, type Route, route } from "../route.ts";

const dossierSchema = z.looseObject({
  language: z.enum(["es", "en"]).optional(),
  format: z.enum(["zip", "pdf"]).optional(),
});
/** A dossier holds its original files in memory. */
const inTurn = turns();

const caseOf = async ({ store, lens }: Call, id: string): Promise<Case> =>
  found(await readCase(store, lens, id), "case");

export const INVESTIGATION_ROUTES: Route[] = [
  route("GET /api/map", FIGURES, ({ c, store }) =>
    readMapLines(store, queryOf(c, { lines: z.string().max(8000) }).lines?.split(",")),
  ),

  route("GET /api/investigation", EVIDENCE, async ({ c, store, lens }) => {
    const investigation = await investigate(store, parametersOf(c), lens);
    logAlso(c, investigation.run.id);
    return investigation;
  }),

  route("GET /api/dossier", REVIEWER, async ({ c, store, user, signal }) => {
    const { language = "en", format, ...incident } = validate(dossierSchema, parametersOf(c), "query");
    const { buildDossier } = await import("../../../analytics/dossier/dossier.ts");
    const { name, bytes, pdf } = await inTurn(() => {
      signal.throwIfAborted();
      return buildDossier(store, incident, { language, actor: user.name });
    });
    logAlso(c, name);
    return format === "pdf" ? download(name.replace(/\.zip$/, ".pdf"), pdf) : download(name, bytes);
  }),

  route("GET /api/cases", EVIDENCE, ({ c, store, lens }) => listCases(store, lens, queryOf(c, paging))),

  route("POST /api/cases", REVIEWER, async (call) => {
    const id = await saveCase(call.store, call.user.name, await jsonOf(call.c));
    logAlso(call.c, id);
    return caseOf(call, id);
  }),

  route("GET /api/cases/:id", EVIDENCE, (call) => caseOf(call, call.id)),

  route("POST /api/cases/:id", REVIEWER, async (call) => {
    const { c, store, user, id } = call;
    return caseOf(call, await saveCase(store, user.name, await jsonOf(c), await caseOf(call, id)));
  }),

  route("POST /api/cases/:id/entries", REVIEWER, async (call) => {
    const { c, store, user, id } = call;
    return caseOf(call, await writeInCase(store, user.name, await caseOf(call, id), await jsonOf(c)));
  }),

  route("GET /api/questions", FIGURES, async () => QUESTIONS),

  route("GET /api/questions/:id", EVIDENCE, ({ c, store, lens, id }) => ask(store, id, parametersOf(c), lens)),

  route("GET /api/questions/:id/answer.csv", EVIDENCE, async ({ c, store, lens, id }) => {
    const { columns, rows } = await ask(store, id, parametersOf(c), lens);
    const names = ["run_id", ...columns.map(({ name }) => name)];
    return csvDownload(`${id}.csv`, names, [rows], (row) => names.map((name) => row[name]));
  }),
];
