import { picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { h } from "../kit/dom.ts";
import { anyOf, filterBar, nothingMatches, nothingStored, RUN_FILTERS, runFields } from "../kit/filters.ts";
import { select } from "../kit/form.ts";
import { t } from "../kit/language.ts";
import { download } from "../kit/layout.ts";
import { runsTable, zonesNote } from "../kit/lists.ts";
import { nameOf } from "../kit/names.ts";
import { PAGE_ROWS, pager } from "../kit/table.ts";
import { may, type Page } from "../kit/view.ts";
import { dossierButtons } from "./dossier.ts";
import { runView } from "./run-view.ts";
import { storedRun } from "./stored.ts";

const VERDICTS = ["violations", "incomplete", "compliant"] as const;

export const runsPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const title = nameOf("runs");
  if (meta.runs === 0) return { title, body: nothingStored(visit) };
  const filter = picked(query, [...RUN_FILTERS, "verdict"]);
  const offset = Number(query.offset) || 0;
  const { items, total } = await call("GET /api/runs", { query: { ...filter, offset, limit: PAGE_ROWS }, signal });
  const verdicts = anyOf(VERDICTS.map((verdict) => [verdict, nameOf(verdict)]));
  return {
    title,
    subtitle: `${t("Newest first", "Las más recientes primero")} · ${zonesNote(meta, items)}`,
    actions: download(urlOf("GET /api/runs.csv", { query: filter }), "CSV"),
    body: [
      filterBar(visit, runFields(visit), select(nameOf("verdict"), "verdict", query.verdict, verdicts)),
      h("div", "card", items.length > 0 ? [runsTable(meta, items), pager(total, offset)] : nothingMatches()),
    ],
  };
};

export const runPage: Page = async (visit) => {
  const { id, meta, signal } = visit;
  const page = await call("GET /api/runs/:id", { path: [id], signal });
  const originalUrl = (sha256: string) => urlOf("GET /api/originals/:sha256", { path: [sha256] });
  return {
    ...runView(page, {
      known: meta,
      chart: storedRun(page, visit),
      stored: true,
      originalUrl: may(visit, "reviewer") ? originalUrl : undefined,
    }),
    actions: [
      download(urlOf("GET /api/runs/:id/rows.csv", { path: [id] }), t("Rows as CSV", "Filas en CSV")),
      dossierButtons(visit, id, { run: id }),
    ],
  };
};
