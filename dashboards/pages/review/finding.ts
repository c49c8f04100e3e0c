/** The evidence and the decision on one screen. */
import type { FindingPage, ListedFinding, RunPage } from "../../api.ts";
import { address, pathTo } from "../kit/address.ts";
import { severityBadge, stateBadge } from "../kit/badges.ts";
import { call } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { duration, number, period, pkRange, quantity, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { card, facts, link, linkButton, more, notice, strip } from "../kit/layout.ts";
import { findingTitle } from "../kit/lists.ts";
import { lineTitle, nameOf, runTitle } from "../kit/names.ts";
import { PAGE_ROWS } from "../kit/table.ts";
import { may, type Page, type Visit } from "../kit/view.ts";
import { Explorer } from "../run/explorer.ts";
import { qualityList } from "../run/limits-of-check.ts";
import { storedRun } from "../run/stored.ts";
import { decideByKey, decisionForm, historyCard, lastDecision } from "./decision.ts";
import { filterOf, queueIn } from "./queue.ts";

/** Where this finding stands in the list it was opened from, and where to go after it. */
async function placeInQueue({ id, query, signal }: Visit) {
  const queue = queueIn(query);
  const offset = Number(query.offset) || 0;
  const { items, total } = await call("GET /api/findings", {
    query: { ...filterOf(query), offset, limit: PAGE_ROWS + 2 },
    signal,
  });
  const index = items.findIndex((item) => item.id === id);
  const next = items[index + 1] ?? items.find((item) => item.id !== id && item.status === "unreviewed");
  // Deciding this one may move the next a place up, so the next page of the list starts one early.
  const onward = index >= PAGE_ROWS - 1 ? { ...queue, offset: offset + index } : queue;
  return {
    position: index >= 0 && `${number(offset + index + 1)} ${t("of", "de")} ${number(total)}`,
    nextHref: next && address(pathTo("findings", next.id), onward),
    listHref: address("/review", { ...queue, offset: null }),
  };
}

function summaryCard(finding: ListedFinding): Child {
  const { limit, observed, unit, start, end } = finding;
  const lastedMs = Date.parse(end) - Date.parse(start);
  const excess = finding.details.excess_kmh;
  return h(
    "div",
    "card finding-summary",
    h("p", "lead", say(finding.sentence)),
    strip([
      [nameOf("observed"), observed !== null && quantity(observed, unit)],
      [nameOf("limit"), limit !== null && quantity(limit, unit)],
      [t("Excess", "Exceso"), typeof excess === "number" && quantity(excess, "km/h")],
      [t("Duration", "Duración"), lastedMs > 0 && duration(lastedMs)],
      ["PK", finding.pk_start !== null && pkRange(finding.pk_start, finding.pk_end)],
      [t("Article", "Artículo"), finding.article],
    ]),
    finding.inferred &&
      notice(
        "warn",
        t(
          "Inferred: the samples on either side show it, and none was taken inside.",
          "Deducido: lo muestran las muestras de ambos lados; no se tomó ninguna dentro.",
        ),
      ),
  );
}

function detailsCard({ meta }: Visit, { finding, time_zone }: FindingPage, { findings, quality }: RunPage): Child {
  const { driver, vehicle, line } = finding;
  const others = (filter: object, text: string) => link(address("/review", { ...filter, status: "all" }), text);
  const explanation = meta.rules.find(({ id }) => id === finding.rule)?.explanation;
  const siblings = findings.filter(({ id }) => id !== finding.id);
  return card(
    t("Details", "Detalles"),
    facts([
      [nameOf("run"), link(address(pathTo("runs", finding.run_id), { finding: finding.id }), runTitle(finding))],
      [nameOf("line"), line && link(pathTo("lines", line), lineTitle(meta, line))],
      [nameOf("vehicle"), vehicle && others({ vehicle }, vehicle)],
      [nameOf("driver"), driver && others({ driver }, driver)],
      [t("Answers for it", "Responde"), nameOf(finding.responsible)],
      [t("Limit set by", "Origen del límite"), finding.limit_source],
      [t("Rulebook", "Reglamento"), [finding.rulebook, " ", h("code", {}, finding.rulebook_version)]],
      ["RD 929/2020", finding.regulator_code],
      [
        t("Also in this run", "En esta circulación"),
        siblings.length > 0 &&
          siblings.map((one) => h("div", {}, link(pathTo("findings", one.id), findingTitle(meta, one)))),
      ],
    ]),
    explanation && more(t("What this rule checks", "Qué comprueba esta regla"), h("p", {}, say(explanation))),
    quality.length > 0 &&
      more(`${t("Notes on the data", "Notas sobre los datos")} (${quality.length})`, qualityList(quality, time_zone)),
  );
}

export const findingPage: Page = async (visit) => {
  const { id, meta, signal } = visit;
  const [page, { position, nextHref, listHref }] = await Promise.all([
    call("GET /api/findings/:id", { path: [id], signal }),
    placeInQueue(visit),
  ]);
  const { finding, time_zone: zone } = page;
  const run = await call("GET /api/runs/:id", { path: [finding.run_id], signal });
  const findings = run.findings.some((one) => one.id === id) ? run.findings : [...run.findings, finding];
  const explorer = new Explorer({ ...storedRun(run, visit), findings, finding, heightPx: 310 });
  const decision = may(visit, "reviewer") && decisionForm(finding, nextHref ?? listHref);
  if (decision) addEventListener("keydown", (event) => decideByKey(decision, event), { signal });
  const stale = t(
    "This finding no longer counts: a recheck withdrew it, or another recording of the same event counts in its place.",
    "Este hallazgo ya no cuenta: lo retiró una nueva comprobación, o cuenta en su lugar otro registro del mismo suceso.",
  );
  return {
    title: findingTitle(meta, finding),
    badge: [severityBadge(finding), stateBadge(finding.status)],
    subtitle: joined([runTitle(finding), period(finding.start, finding.end, zone), zoneNote(zone)]),
    actions: [
      position && h("span", "quiet", position),
      linkButton(address("/investigate", { run: finding.run_id, time: finding.start }), t("Investigate", "Investigar")),
      linkButton(listHref, t("Back to the list", "Volver a la lista")),
      nextHref && linkButton(nextHref, t("Next", "Siguiente")),
    ],
    body: [
      lastDecision(),
      !page.current && notice("warn", stale),
      h(
        "div",
        "with-side",
        h("div", "stack", summaryCard(finding), explorer.element),
        h(
          "div",
          "stack side",
          decision && h("div", "on-screen", card(t("Decision", "Decisión"), decision)),
          historyCard(page.reviews, zone),
          detailsCard(visit, page, run),
        ),
      ),
    ],
  };
};
