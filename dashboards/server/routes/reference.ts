import { z } from "zod";
import { ltvsOn } from "../../../analytics/queries/line.ts";
import { applyChange, previewChange, readChange } from "../../../analytics/uploads/reference.ts";
import { turns } from "../../../model/turns.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { bytesOf, jsonOf, MB, queryOf, text } from "../request.ts";
import { ADMIN, FIGURES, type Route, route, type Site } from "../route.ts";

const CHANGE_BYTES = 4 * MB;

export function referenceRoutes({ store, stopping }: Site): Route[] {
  const inTurn = turns();
  return [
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
      return readChange(store, kind, { name, bytes: await bytesOf(c, CHANGE_BYTES) }, line);
    }),

    route("POST /api/reference/preview", ADMIN, async ({ c, signal }) =>
      previewChange(store, await jsonOf(c, CHANGE_BYTES), signal),
    ),

    route("POST /api/reference/apply", ADMIN, async ({ c, user }) => {
      const change = await jsonOf(c, CHANGE_BYTES);
      // It goes on when the caller leaves, or some runs would be judged on the old data and some on the new.
      return inTurn(() => applyChange(store, user.name, change, stopping));
    }),
  ];
}
