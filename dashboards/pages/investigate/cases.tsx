import type { VNode } from "preact";
import type { Case } from "../../../analytics/investigation/shapes.ts";
import { pathTo, refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime, NOTHING, number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf, runTitle, zoneOf } from "../kit/names.ts";
import { may } from "../kit/view.ts";
import { Badge } from "../ui/badges.tsx";
import { Input } from "../ui/fields.tsx";
import type { Values } from "../ui/form.tsx";
import { Card, Empty, LinkButton } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { column, PAGE_ROWS, Pager, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { Account } from "./account.tsx";
import { ClocksForm, ReachFields } from "./clocks.tsx";
import { casesTitle, InvestigateTabs, investigateTitle } from "./frame.tsx";

const caseName = (id: string): string => t("Case {id}", "Caso {id}", { id });

function CaseBadge({ conclusion }: Pick<Case, "conclusion">): VNode {
  return (
    <Badge tone={conclusion ? "plain" : "open"}>
      {conclusion ? t("Concluded", "Concluido") : t("Open", "Abierto")}
    </Badge>
  );
}

export const casesPage: Page = async ({ meta, query, signal }) => {
  const offset = Number(query.offset) || 0;
  const { items, total } = await call("GET /api/cases", { query: { offset, limit: PAGE_ROWS }, signal });
  const help = t(
    "Investigate an incident and save it as a case, to pin notes to it and conclude it.",
    "Investigue un suceso y guárdelo como caso, para fijarle notas y concluirlo.",
  );
  const list = table(casesTitle(), items, [
    column(
      t("Case", "Caso"),
      ({ id, title }) =>
        stacked(<a href={pathTo("cases", id)}>{caseName(id)}</a>, <span translate={false}>{title}</span>),
      "wide",
    ),
    column(
      nameOf("run"),
      ({ run }) => (run ? stacked(runTitle(run), joined([run.vehicle, run.driver])) : NOTHING),
      "tight",
    ),
    column(nameOf("time"), ({ incident, run }) => dateTime(incident.time, zoneOf(meta, run?.line)), "tight"),
    column(t("Notes", "Notas"), ({ notes }) => (notes ? number(notes) : NOTHING), "number"),
    column(nameOf("status"), ({ conclusion }) => <CaseBadge conclusion={conclusion} />, "tight"),
  ]);
  return {
    title: investigateTitle(),
    body: (
      <>
        <InvestigateTabs />
        <Card>
          {total === 0 ? (
            <Empty title={t("No case has been saved", "No se ha guardado ningún caso")} help={help}>
              <LinkButton href="/investigate">{investigateTitle()}</LinkButton>
            </Empty>
          ) : (
            <>
              {list}
              <Pager total={total} offset={offset} />
            </>
          )}
        </Card>
      </>
    ),
  };
};

export const casePage: Page = async (visit) => {
  const { id, signal } = visit;
  const saved = await call("GET /api/cases/:id", { path: [id], signal });
  const found = await call("GET /api/investigation", { query: { case: id }, signal });
  async function save({ title, minutes, km, offset }: Values): Promise<void> {
    await call("POST /api/cases/:id", {
      path: [id],
      body: { title, incident: { minutes: minutes || 5, km: km || 10, offset } },
    });
    refresh();
  }
  const clocks = may(visit, "reviewer") && !saved.conclusion && (
    <ClocksForm
      found={found}
      save={save}
      summary={t("Set the clocks, the time shown and the title", "Ajustar los relojes, el periodo y el título")}
    >
      <ReachFields {...saved.incident} />
      <Input
        label={t("Title of the case", "Título del caso")}
        name="title"
        value={saved.title}
        size={30}
        maxLength={200}
        required
      />
    </ClocksForm>
  );
  return {
    title: caseName(id),
    badge: <CaseBadge conclusion={saved.conclusion} />,
    subtitle: saved.title && <span translate={false}>{saved.title}</span>,
    actions: <LinkButton href="/cases">{casesTitle()}</LinkButton>,
    body: <Account visit={visit} found={found} incident={{ case: id }} clocks={clocks} />,
  };
};
