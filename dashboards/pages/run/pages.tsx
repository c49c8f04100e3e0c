import { VERDICTS } from "../../../model/verdict.ts";
import { address, picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { may } from "../kit/view.ts";
import { Select } from "../ui/fields.tsx";
import { anyOf, FilterBar, NothingMatches, NothingStored, RUN_FILTERS, RunFields } from "../ui/filters.tsx";
import { Card, Download, LinkButton } from "../ui/layout.tsx";
import { RunsTable, zonesNote } from "../ui/lists.tsx";
import type { Page } from "../ui/page.ts";
import { PAGE_ROWS, Pager } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { DossierButtons } from "./dossier.tsx";
import { runView } from "./run-view.tsx";
import { storedRun } from "./stored.tsx";

export const runsPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const title = nameOf("runs");
  if (meta.runs === 0) return { title, body: <NothingStored visit={visit} /> };
  // The list shows each run's verdict after review, and so is filtered by that, under either name.
  const field = query.reviewed_verdict ? "reviewed_verdict" : "verdict";
  const filter = { ...picked(query, RUN_FILTERS), reviewed_verdict: query[field] };
  const offset = Number(query.offset) || 0;
  const { items, total } = await call("GET /api/runs", {
    query: { ...filter, offset: String(offset), limit: String(PAGE_ROWS) },
    signal,
  });
  const verdicts = anyOf(VERDICTS.map((verdict) => [verdict, nameOf(verdict)]));
  return {
    title,
    subtitle: joined([t("Newest first", "Las más recientes primero"), zonesNote(meta, items)]),
    actions: <Download href={urlOf("GET /api/runs.csv", { query: filter })}>CSV</Download>,
    body: (
      <>
        <FilterBar visit={visit}>
          <RunFields visit={visit} />
          <Select label={nameOf("verdict")} name={field} value={query[field]} choices={verdicts} />
        </FilterBar>
        <Card>
          {items.length > 0 ? (
            <>
              <RunsTable known={meta} runs={items} />
              <Pager total={total} offset={offset} />
            </>
          ) : (
            <NothingMatches />
          )}
        </Card>
      </>
    ),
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
    actions: (
      <>
        <LinkButton href={address("/investigate", { run: id })}>{t("Investigate", "Investigar")}</LinkButton>
        <Download href={urlOf("GET /api/runs/:id/rows.csv", { path: [id] })}>
          {t("Rows as CSV", "Filas en CSV")}
        </Download>
        <DossierButtons visit={visit} name={id} incident={{ run: id }} />
      </>
    ),
  };
};
