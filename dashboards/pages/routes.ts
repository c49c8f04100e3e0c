import { actionPage } from "./actions/action.tsx";
import { actionsPage } from "./actions/list.tsx";
import { accountsPage } from "./admin/accounts.tsx";
import { adminTitle } from "./admin/frame.tsx";
import { schedulesPage } from "./admin/schedules.tsx";
import { settingsPage } from "./admin/settings.tsx";
import { linesPage } from "./data/lines.tsx";
import { listsPage } from "./data/lists.tsx";
import { ltvsPage } from "./data/ltvs.tsx";
import { recordersPage } from "./data/recorders.tsx";
import { trainsPage } from "./data/trains.tsx";
import { driverPage } from "./drivers/driver.tsx";
import { driversPage } from "./drivers/list.tsx";
import { fleetPage } from "./fleet/fleet.tsx";
import { linePage } from "./fleet/line.tsx";
import { guidePage, guideTitle } from "./guide/guide.tsx";
import { investigateSection } from "./investigate/sections.ts";
import { t } from "./kit/language.ts";
import { nameOf } from "./kit/names.ts";
import { livePage } from "./live/live.tsx";
import { reportsPage } from "./reports.tsx";
import { findingPage } from "./review/finding.tsx";
import { queuePage } from "./review/queue.tsx";
import { runPage, runsPage } from "./run/pages.tsx";
import type { Section } from "./ui/page.ts";
import { uploadPage } from "./upload/upload.tsx";

export const sections = (): Section[] => [
  { name: t("Fleet", "Flota"), pages: { "/": fleetPage } },
  {
    name: t("Review", "Revisión"),
    pages: { "/review": queuePage, "/findings/:id": findingPage, "/actions": actionsPage, "/actions/:id": actionPage },
  },
  { name: nameOf("drivers"), pages: { "/drivers": driversPage, "/drivers/:id": driverPage } },
  { name: nameOf("runs"), pages: { "/runs": runsPage, "/runs/:id": runPage } },
  { name: t("Lines", "Líneas"), pages: { "/lines": linePage, "/lines/:id": linePage } },
  { name: t("Live", "En directo"), pages: { "/live": livePage } },
  investigateSection(),
  { name: t("Reports", "Informes"), pages: { "/reports": reportsPage } },
  {
    name: t("Data", "Datos"),
    pages: {
      "/upload": uploadPage,
      "/network": linesPage,
      "/ltvs": ltvsPage,
      "/trains": trainsPage,
      "/lists": listsPage,
      "/recorders": recordersPage,
    },
  },
  {
    name: adminTitle(),
    role: "admin",
    pages: { "/settings": settingsPage, "/accounts": accountsPage, "/schedules": schedulesPage },
  },
  { name: guideTitle(), pages: { "/guide": guidePage } },
];

/** A path as the table above names it, and the id in it. */
export function routeOf(path: string): { pattern: string; id: string } {
  const [, first, id = ""] = path.split("/");
  return { pattern: id ? `/${first}/:id` : `/${first}`, id };
}
