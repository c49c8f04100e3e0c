import { causeName } from "../../../analytics/charts/words.ts";
import { SEVERITIES } from "../../../model/finding.ts";
import type { Decision } from "../../api.ts";
import { address, changed, pathTo, picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { type Child, h } from "../kit/dom.ts";
import { anyOf, filterBar, nothingMatches, nothingStored, RUN_FILTERS, ruleField, runFields } from "../kit/filters.ts";
import { type Choice, select } from "../kit/form.ts";
import { number, pkRange } from "../kit/format.ts";
import { language, t } from "../kit/language.ts";
import { download, empty, linkButton, tabs } from "../kit/layout.ts";
import { findingsTable, zonesNote } from "../kit/lists.ts";
import { nameOf } from "../kit/names.ts";
import { PAGE_ROWS, pager } from "../kit/table.ts";
import { may, type Page, type Visit } from "../kit/view.ts";
import { lastDecision } from "./decision.ts";

const FILTERS = [
  ...RUN_FILTERS,
  "rule",
  "cause",
  "kind",
  "responsible",
  "severity",
  "status",
  "run",
  "source",
  "pk_from",
  "pk_to",
  "target_pk",
  "sort",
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
function chips({ query }: Visit): Child {
  const { pk_from, pk_to, target_pk, source, cause, run, responsible } = query;
  const chip = (text: string, ...names: string[]) =>
    h(
      "a",
      { class: "chip", href: changed(Object.fromEntries([...names, "offset"].map((name) => [name, null]))) },
      text,
      h("span", "unseen", t(": remove this filter", ": quitar este filtro")),
    );
  return [
    (pk_from || pk_to) && chip(`PK ${pkRange(Number(pk_from ?? 0), Number(pk_to ?? pk_from))}`, "pk_from", "pk_to"),
    target_pk && chip(`${t("Drop at", "Reducción del")} PK ${pkRange(Number(target_pk))}`, "target_pk"),
    source && chip(source, "source"),
    cause && chip(causeName(cause, language()), "cause"),
    run && chip(`${nameOf("run")} ${run}`, "run"),
    responsible && chip(responsible, "responsible"),
  ];
}

function fields(visit: Visit): Child {
  const { query } = visit;
  const severities = SEVERITIES.toReversed().map((one): Choice => [one, nameOf(one)]);
  return [
    runFields(visit),
    ruleField(visit),
    select(
      nameOf("severity"),
      "severity",
      query.severity,
      anyOf([["critical,high", t("High or critical", "Alta o crítica")], ...severities]),
    ),
    select(t("Kind", "Tipo"), "kind", query.kind, [
      ["", nameOf("violations")],
      ["advisory", t("Advisories", "Avisos")],
      ["all", t("Both", "Ambos")],
    ]),
    select(t("Order", "Orden"), "sort", query.sort, [
      ["", t("Worst first", "Más graves")],
      ["newest", t("Newest first", "Más recientes")],
      ["oldest", t("Oldest first", "Más antiguos")],
    ]),
    chips(visit),
  ];
}

export const queuePage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const title = t("Review", "Revisión");
  if (meta.runs === 0) return { title, body: nothingStored(visit) };
  const [filter, queue, offset] = [filterOf(query), queueIn(query), Number(query.offset) || 0];
  const { items, total, statuses } = await call("GET /api/findings", {
    query: { ...filter, offset, limit: PAGE_ROWS },
    signal,
  });
  const current = query.status ?? "unreviewed";
  const tab = (status: string, parts: Decision[], text = parts.map(nameOf).join(" + ")) => ({
    href: changed({ status, offset: null }),
    text: [text, " ", h("span", "count", number(parts.reduce((sum, part) => sum + statuses[part], 0)))],
    current: status === current,
  });
  const several = STATUSES.filter((status) => current.split(",").includes(status));
  const statusTabs = [
    ...STATUSES.map((status) => tab(status, [status])),
    tab("all", STATUSES, t("All", "Todas")),
    ...(several.length > 1 ? [tab(current, several)] : []),
  ];
  const done = current === "unreviewed" && offset === 0 && STATUSES.some((status) => statuses[status] > 0);
  const nothing = done
    ? empty(
        t("Nothing is waiting for review", "No queda nada por revisar"),
        t("Every finding here has a decision.", "Todos estos hallazgos tienen ya una decisión."),
      )
    : Object.keys(queue).length > 0
      ? nothingMatches()
      : empty(t("No violations were found", "No se han encontrado infracciones"));
  const first = items.find(({ status }) => status === "unreviewed");
  return {
    title,
    subtitle: zonesNote(meta, items),
    actions: [
      download(urlOf("GET /api/findings.csv", { query: filter }), "CSV"),
      first &&
        may(visit, "reviewer") &&
        linkButton(address(pathTo("findings", first.id), queue), t("Start reviewing", "Empezar a revisar"), true),
    ],
    body: [
      lastDecision(),
      filterBar(visit, fields(visit)),
      h(
        "div",
        "card",
        tabs(nameOf("status"), statusTabs),
        items.length > 0 ? [findingsTable(meta, items, queue), pager(total, offset)] : nothing,
      ),
    ],
  };
};
