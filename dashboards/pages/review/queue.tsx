import type { VNode } from "preact";
import { PARTIES_OF_A_PLACE } from "../../../analytics/measures/shapes.ts";
import { PARTIES, SEVERITIES } from "../../../model/finding.ts";
import { causeTerm } from "../../../model/glossary/terms.ts";
import type { Decision, FindingList } from "../../api.ts";
import { ReviewTabs } from "../actions/frame.tsx";
import { address, changed, pathTo, picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { number, pkRange } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { type Choice, Select } from "../ui/fields.tsx";
import { anyOf, FilterBar, NothingMatches, NothingStored, RUN_FILTERS, RuleField, RunFields } from "../ui/filters.tsx";
import { Card, Download, Empty, LinkButton, Tabs } from "../ui/layout.tsx";
import { zonesNote } from "../ui/lists.tsx";
import type { Page } from "../ui/page.ts";
import { PAGE_ROWS, Pager } from "../ui/table.tsx";
import { lastDecision } from "./decision.tsx";
import { ChoosableFindings } from "./several.tsx";

const FILTERS = [
  ...[...RUN_FILTERS, "rule", "cause", "kind", "responsible", "severity", "status"],
  ...["run", "source", "pk_from", "pk_to", "target_pk", "sort"],
];
const STATUSES: Decision[] = ["unreviewed", "confirmed", "justified", "dismissed"];

/** The part of an address that says which list of findings is being worked through. */
export const queueIn = (query: Record<string, string>): Record<string, string> => picked(query, [...FILTERS, "offset"]);

/** With nothing said, the queue is the unreviewed violations, worst first. */
export function filterOf(query: Record<string, string>): Record<string, string> {
  const filter = { kind: "violation", status: "unreviewed", sort: "severity", ...picked(query, FILTERS) };
  return Object.fromEntries(
    Object.entries(filter).filter(([name, value]) => value !== "all" || !["kind", "status"].includes(name)),
  );
}

/** Filters that came with a link and have no field of their own. */
function Chips({ query: { pk_from, pk_to, target_pk, source, cause, run } }: Pick<Visit, "query">): VNode {
  const chip = (text: string, ...names: string[]) => (
    <a class="chip" href={changed(Object.fromEntries([...names, "offset"].map((name) => [name, null])))}>
      {text}
      <span class="unseen">{t(": remove this filter", ": quitar este filtro")}</span>
    </a>
  );
  return (
    <>
      {(pk_from || pk_to) && chip(`PK ${pkRange(Number(pk_from ?? 0), Number(pk_to ?? pk_from))}`, "pk_from", "pk_to")}
      {target_pk &&
        chip(t("Drop at PK {pk}", "Reducción del PK {pk}", { pk: pkRange(Number(target_pk)) }), "target_pk")}
      {source && chip(source, "source")}
      {cause && chip(say(causeTerm(cause)), "cause")}
      {run && chip(t("One run", "Una circulación"), "run")}
    </>
  );
}

function Filters({ visit }: { visit: Visit }): VNode {
  const { query } = visit;
  const named = (codes: readonly Parameters<typeof nameOf>[0][]): Choice[] => codes.map((one) => [one, nameOf(one)]);
  const severities: Choice[] = [
    ["critical,high", t("High or critical", "Alta o crítica")],
    ...named(SEVERITIES.toReversed()),
  ];
  const parties: Choice[] = [
    ["", t("Anyone", "Cualquiera")],
    ...named(PARTIES),
    [PARTIES_OF_A_PLACE, t("All but the operator", "Todos salvo el operador")],
  ];
  const kinds: Choice[] = [
    ["", nameOf("violations")],
    ["advisory", nameOf("advisories")],
    ["all", t("Both", "Ambos")],
  ];
  const orders: Choice[] = [
    ["", t("Worst first", "Más graves")],
    ["newest", t("Newest first", "Más recientes")],
    ["oldest", t("Oldest first", "Más antiguos")],
  ];
  return (
    <FilterBar visit={visit}>
      <RunFields visit={visit} />
      <RuleField visit={visit} />
      <Select label={nameOf("severity")} name="severity" value={query.severity} choices={anyOf(severities)} />
      <Select label={nameOf("responsible")} name="responsible" value={query.responsible} choices={parties} />
      <Select
        label={t("Kind", "Tipo")}
        name="kind"
        value={query.kind === "violation" ? "" : query.kind}
        choices={kinds}
      />
      <Select
        label={t("Order", "Orden")}
        name="sort"
        value={query.sort === "severity" ? "" : query.sort}
        choices={orders}
      />
      <Chips query={query} />
    </FilterBar>
  );
}

function StatusTabs({ current, statuses }: Pick<FindingList, "statuses"> & { current: string }): VNode {
  const tab = (status: string, parts: Decision[], text = parts.map(nameOf).join(" + ")) => ({
    href: changed({ status, offset: null }),
    text: (
      <>
        {text} <span class="count">{number(parts.reduce((sum, part) => sum + statuses[part], 0))}</span>
      </>
    ),
    current: status === current,
  });
  const several = STATUSES.filter((status) => current.split(",").includes(status));
  const tabs = [
    ...STATUSES.map((status) => tab(status, [status])),
    tab("all", STATUSES, t("All", "Todas")),
    ...(several.length > 1 ? [tab(current, several)] : []),
  ];
  return <Tabs label={nameOf("status")} items={tabs} />;
}

export const queuePage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const title = nameOf("review");
  if (meta.runs === 0) return { title, body: <NothingStored visit={visit} /> };
  const [filter, queue, offset] = [filterOf(query), queueIn(query), Number(query.offset) || 0];
  const { items, total, statuses } = await call("GET /api/findings", {
    query: { ...filter, offset, limit: PAGE_ROWS },
    signal,
  });
  const current = query.status ?? "unreviewed";
  const done = current === "unreviewed" && offset === 0 && STATUSES.some((status) => statuses[status] > 0);
  const nothing = done ? (
    <Empty
      title={t("Nothing is waiting for review", "No queda nada por revisar")}
      help={t("Every finding here has a decision.", "Todos estos hallazgos tienen ya una decisión.")}
    />
  ) : Object.keys(queue).length > 0 ? (
    <NothingMatches />
  ) : (
    <Empty title={t("No violations were found", "No se han encontrado infracciones")} />
  );
  const first = items.find(({ status }) => status === "unreviewed");
  return {
    title,
    subtitle: zonesNote(meta, items),
    actions: (
      <>
        <Download href={urlOf("GET /api/findings.csv", { query: filter })}>CSV</Download>
        {first && may(visit, "reviewer") && (
          <LinkButton href={address(pathTo("findings", first.id), queue)} primary>
            {t("Start reviewing", "Empezar a revisar")}
          </LinkButton>
        )}
      </>
    ),
    body: (
      <>
        <ReviewTabs />
        {lastDecision()}
        <Filters visit={visit} />
        <Card>
          <StatusTabs current={current} statuses={statuses} />
          {items.length === 0 && nothing}
          {items.length > 0 && <ChoosableFindings visit={visit} findings={items} queue={queue} />}
          {items.length > 0 && <Pager total={total} offset={offset} />}
        </Card>
      </>
    ),
  };
};
