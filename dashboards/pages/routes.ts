import { ltvsPage } from "./data/ltvs.ts";
import { trainsPage } from "./data/trains.ts";
import { uploadPage } from "./data/upload.ts";
import { fleetPage } from "./fleet/fleet.ts";
import { linePage } from "./fleet/line.ts";
import { livePage } from "./fleet/live.ts";
import { investigateTitle } from "./investigate/frame.ts";
import { incidentPage } from "./investigate/incident.ts";
import { questionsPage } from "./investigate/questions.ts";
import { sqlPage } from "./investigate/sql.ts";
import { t } from "./kit/language.ts";
import { nameOf } from "./kit/names.ts";
import { reportsPage } from "./reports.ts";
import { findingPage } from "./review/finding.ts";
import { queuePage } from "./review/queue.ts";
import { runPage, runsPage } from "./run/pages.ts";
import type { Page } from "./ui/page.ts";

interface Section {
  name: string;
  /** By path. The menu leads to the first. */
  pages: Record<string, Page>;
}

export const sections = (): Section[] => [
  { name: t("Fleet", "Flota"), pages: { "/": fleetPage } },
  { name: t("Review", "Revisión"), pages: { "/review": queuePage, "/findings/:id": findingPage } },
  { name: nameOf("runs"), pages: { "/runs": runsPage, "/runs/:id": runPage } },
  { name: t("Lines", "Líneas"), pages: { "/lines": linePage, "/lines/:id": linePage } },
  { name: t("Live", "En directo"), pages: { "/live": livePage } },
  {
    name: investigateTitle(),
    pages: {
      "/investigate": incidentPage,
      "/questions": questionsPage,
      "/questions/:id": questionsPage,
      "/sql": sqlPage,
    },
  },
  { name: t("Reports", "Informes"), pages: { "/reports": reportsPage } },
  { name: t("Data", "Datos"), pages: { "/upload": uploadPage, "/ltvs": ltvsPage, "/trains": trainsPage } },
];

/** A path as the table above names it, and the id in it. */
export function routeOf(path: string): { pattern: string; id: string } {
  const [, first, id = ""] = path.split("/");
  return { pattern: id ? `/${first}/:id` : `/${first}`, id };
}
