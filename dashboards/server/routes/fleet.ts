import { z } from "zod";
import { readFleet } from "../../../analytics/queries/fleet.ts";
import { readLinePage } from "../../../analytics/queries/line.ts";
import { readMeta } from "../../../analytics/queries/meta.ts";
import type { Ranked, Tally } from "../../../analytics/queries/shapes.ts";
import { DECISIONS } from "../../../model/verdict.ts";
import { csvDownload } from "../download.ts";
import { found } from "../refusal.ts";
import { date, queryOf, runFilter, text, whole } from "../request.ts";
import { EVIDENCE, FIGURES, type Route, route, type Site } from "../route.ts";

const MOST_ROWS = 100_000;
const fleetQuery = {
  ...runFilter,
  rule: text,
  bucket: z.enum(["day", "week", "month"]),
  top: whole(1, MOST_ROWS),
  silent_days: whole(1, 3650),
};
const by = z.enum(["period", "rule", "line", "vehicle", "driver"]);
const UNCERTAINTY = ["rate_low", "rate_high", "runs_with_violations", "expected", "stands_out"] as const;

export const fleetRoutes = ({ version, maxUploadBytes }: Site): Route[] => [
  route("GET /api/meta", FIGURES, async ({ store, lens }) => ({
    version,
    ...(await readMeta(store, lens)),
    max_upload_bytes: maxUploadBytes,
  })),

  route("GET /api/fleet", EVIDENCE, ({ c, store, lens }) => readFleet(store, lens, queryOf(c, fleetQuery))),

  route("GET /api/fleet.csv", EVIDENCE, async ({ c, store, lens }) => {
    const { by: key = "period", ...options } = queryOf(c, { ...fleetQuery, by });
    const fleet = await readFleet(store, lens, { ...options, top: MOST_ROWS });
    const rows: (Tally & Partial<Ranked>)[] =
      key === "period" ? fleet.trend.map((it) => ({ ...it, key: it.period })) : fleet.by[key].items;
    const headings = [key, "runs", "distance_km", "assessed_km", ...DECISIONS, "standing", "standing_per_1000_km"];
    return csvDownload(`fleet-by-${key}.csv`, [...headings, ...UNCERTAINTY], [rows], (row) => [
      ...[row.key, row.runs, row.distance_km, row.assessed_km],
      ...DECISIONS.map((status) => row.violations[status]),
      ...[row.standing, row.rate],
      ...UNCERTAINTY.map((name) => row[name]),
    ]);
  }),

  route("GET /api/lines/:id", FIGURES, async ({ c, store, lens, id }) =>
    found(await readLinePage(store, lens, id, queryOf(c, { date, from: date, to: date })), "line"),
  ),
];
