import { z } from "zod";
import { readAction } from "../../../analytics/actions/actions.ts";
import { readDriver } from "../../../analytics/drivers/driver.ts";
import { listDrivers } from "../../../analytics/drivers/drivers.ts";
import { SAMPLING_STATES } from "../../../analytics/drivers/shapes.ts";
import { InputError } from "../../../model/errors.ts";
import { phrase } from "../../../model/phrase.ts";
import { csvDownload, download } from "../download.ts";
import { found } from "../refusal.ts";
import { date, paging, queryOf, several, text, whole } from "../request.ts";
import { EVIDENCE, REVIEWER, type Route, route } from "../route.ts";

const driverQuery = { from: date, to: date, days: whole(1, 3650), as_of: date };
const listQuery = { ...driverQuery, state: several(SAMPLING_STATES), search: text };
const debriefQuery = { findings: z.string().max(20_000), action: text, language: z.enum(["es", "en"]) };

const COLUMNS = [
  ...(["driver", "on_roster", "state", "last_analysed", "due", "runs", "distance_km", "standing"] as const),
  ...(["rate", "rate_low", "rate_high", "runs_with_violations", "expected", "stands_out"] as const),
];

export const DRIVER_ROUTES: Route[] = [
  route("GET /api/drivers", EVIDENCE, ({ c, store, lens }) =>
    listDrivers(store, lens, queryOf(c, { ...listQuery, ...paging })),
  ),

  route("GET /api/drivers.csv", EVIDENCE, async ({ c, store, lens }) => {
    const { items } = await listDrivers(store, lens, { ...queryOf(c, listQuery), limit: Number.POSITIVE_INFINITY });
    return csvDownload("drivers.csv", COLUMNS, [items], (driver) => COLUMNS.map((name) => driver[name]));
  }),

  route("GET /api/drivers/:id", EVIDENCE, async ({ c, store, lens, id }) =>
    found(await readDriver(store, lens, id, queryOf(c, driverQuery)), "driver"),
  ),

  route("GET /api/debrief", REVIEWER, async ({ c, store, lens }) => {
    const { findings, action: id, language = "en" } = queryOf(c, debriefQuery);
    const action = id === undefined ? undefined : found(await readAction(store, lens, id), "action");
    const ids = findings?.split(",") ?? action?.tied.map((finding) => finding.id);
    if (!ids) {
      throw new InputError(
        phrase("A debrief sheet needs findings", "Una ficha de entrevista necesita hallazgos"),
        phrase("Give some findings, or an action.", "Indique algunos hallazgos o una medida."),
      );
    }
    // The PDF's libraries are slow to load.
    const { debriefPdf } = await import("../../../analytics/drivers/debrief.ts");
    return download("debrief.pdf", await debriefPdf(store, { ids, action, language }));
  }),
];
