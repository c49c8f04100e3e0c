import { z } from "zod";
import { ltvsOn } from "../../../analytics/queries/line.ts";
import { drawingOf, holdingsOf } from "../../../analytics/uploads/holdings.ts";
import { applyChange, planOf, previewChange } from "../../../analytics/uploads/reference.ts";
import type { Uploads } from "../../../analytics/uploads/uploads.ts";
import { MOST_FILES_EACH } from "../../../analytics/uploads/waiting.ts";
import { dateOrder, day, label, timeZone } from "../../../model/fields.ts";
import { FILE_NAMES, type FileKind } from "../../../model/glossary/reference.ts";
import { turns } from "../../../model/turns.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { found, Refusal } from "../refusal.ts";
import { bodyOf, bytesOf, jsonOf, MB, queryOf, text } from "../request.ts";
import { ADMIN, FIGURES, logAlso, REVIEWER, type Route, route, type Site } from "../route.ts";

const CHANGE_BYTES = 4 * MB;

const importSchema = z.strictObject({
  files: z
    .array(z.strictObject({ id: text, kind: z.enum(Object.keys(FILE_NAMES) as FileKind[]) }))
    .min(1)
    .max(MOST_FILES_EACH),
  settings: z
    .strictObject({
      line: label,
      name: text,
      timezone: timeZone,
      rulebook: label,
      limits: z.enum(["start", "end"]),
      sheet: label,
      columns: z.record(text, text),
      date_order: dateOrder,
      date: day,
      until: day,
      source: text,
      unofficial: z.boolean(),
    })
    .partial()
    .optional(),
});

export function referenceRoutes({ store, stopping }: Site, uploads: Uploads): Route[] {
  // A change goes on when the caller leaves, or some runs would be judged on the old data and some on the new.
  const inTurn = turns();
  return [
    route("GET /api/reference", REVIEWER, async () => holdingsOf(await readLibrary(store))),

    route("GET /api/reference/lines/:id", REVIEWER, async ({ id }) =>
      drawingOf(
        found(
          (await readLibrary(store)).lines.find((line) => line.id === id),
          "line",
        ),
      ),
    ),

    route("GET /api/ltvs", FIGURES, async ({ c, lens }) =>
      ltvsOn(await readLibrary(store), lens, queryOf(c, { line: text }).line),
    ),

    route("GET /api/trains", FIGURES, async () => (await readLibrary(store)).trains),

    route("POST /api/reference/read", ADMIN, async ({ c }) => {
      const {
        kind = "ltvs",
        name = "upload",
        line,
      } = queryOf(c, { kind: z.enum(["ltvs", "train"]), name: text, line: text });
      return uploads.aside("readChange", { kind, name, line, bytes: await bytesOf(c, CHANGE_BYTES) });
    }),

    route("POST /api/reference/preview", ADMIN, async ({ c, signal }) =>
      previewChange(store, await planOf(store, await jsonOf(c, CHANGE_BYTES)), signal),
    ),

    route("POST /api/reference/apply", ADMIN, async ({ c, user }) => {
      const change = await jsonOf(c, CHANGE_BYTES);
      return inTurn(async () => applyChange(store, user.name, await planOf(store, change), stopping));
    }),

    route("POST /api/imports/preview", ADMIN, async ({ c, user, signal }) => {
      const { add, ...preview } = await uploads.import(user.name, await bodyOf(c, importSchema), signal);
      return { ...preview, effects: preview.refusal ? null : await previewChange(store, { add }, signal) };
    }),

    route("POST /api/imports/apply", ADMIN, async ({ c, user }) => {
      const wanted = await bodyOf(c, importSchema);
      logAlso(c, wanted.files.map(({ id, kind }) => `${kind} ${id}`).join(" "));
      return inTurn(async () => {
        const { add, refusal } = await uploads.import(user.name, wanted);
        if (refusal) throw new Refusal("invalid", refusal);
        return applyChange(store, user.name, { add }, stopping);
      });
    }),
  ];
}
