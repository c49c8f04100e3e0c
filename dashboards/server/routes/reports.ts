/** Reports always show drivers as pseudonyms, so viewers may have them. */
import { z } from "zod";
import { renderReport } from "../../../analytics/reports/render.ts";
import { buildReport, type ReportRequest } from "../../../analytics/reports/report.ts";
import { REPORT_FORMATS } from "../../../analytics/reports/shape.ts";
import { turns } from "../../../model/turns.ts";
import { listIssued, readIssuedFile } from "../../../store/issued.ts";
import { download } from "../download.ts";
import { found } from "../refusal.ts";
import { date, queryOf, text } from "../request.ts";
import { EVIDENCE, FIGURES, type Route, route } from "../route.ts";

const reportQuery = {
  from: date,
  to: date,
  line: text,
  timezone: text,
  language: text,
  operator: text,
  format: z.enum(REPORT_FORMATS),
};
const inTurn = turns();

export const REPORT_ROUTES: Route[] = [
  route("GET /api/report", EVIDENCE, async ({ c, store }) => {
    const { format = "json", ...request } = queryOf(c, reportQuery);
    const bytes = await inTurn(async () => renderReport(await buildReport(store, request as ReportRequest), format));
    return download(`report-${request.from}-${request.to}.${format}`, bytes);
  }),

  route("GET /api/reports", FIGURES, ({ store }) => listIssued(store)),

  route("GET /api/reports/:sha256", EVIDENCE, async ({ store, id }) => {
    const file = (await listIssued(store)).flatMap(({ files }) => files).find(({ sha256 }) => sha256 === id);
    return download(found(file, "report").name, await readIssuedFile(store, id));
  }),
];
