/** The evidence and the decision on one screen. */
import type { VNode } from "preact";
import type { Action, FindingPage, ListedFinding, RunPage } from "../../api.ts";
import { DebriefButton, newActionHref } from "../actions/frame.tsx";
import { ActionBadge } from "../actions/parts.tsx";
import { address, pathTo } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { duration, number, period, pkRange, quantity, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { articleName, lineTitle, nameOf, runTitle } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { RunChart } from "../run/chart.tsx";
import { QualityList } from "../run/notes.tsx";
import { storedRun } from "../run/stored.tsx";
import { SeverityBadge, StateBadge } from "../ui/badges.tsx";
import { Card, Facts, LinkButton, More, Notice, Strip } from "../ui/layout.tsx";
import { findingTitle } from "../ui/lists.tsx";
import type { Page } from "../ui/page.ts";
import { PAGE_ROWS } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { DecisionCard, HistoryCard, lastDecision } from "./decision.tsx";
import { filterOf, queueIn } from "./queue.tsx";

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
    position:
      index >= 0 &&
      t("{place} of {total}", "{place} de {total}", { place: number(offset + index + 1), total: number(total) }),
    nextHref: next && address(pathTo("findings", next.id), onward),
    listHref: address("/review", { ...queue, offset: null }),
  };
}

function SummaryCard({ finding }: { finding: ListedFinding }): VNode {
  const { limit, observed, unit, start, end } = finding;
  const lastedMs = Date.parse(end) - Date.parse(start);
  const excess = finding.details.excess_kmh;
  const inferred = t(
    "Inferred: the samples on either side show it, and none was taken inside.",
    "Deducido: lo muestran las muestras de ambos lados; no se tomó ninguna dentro.",
  );
  return (
    <Card class="finding-summary">
      <p class="lead">{say(finding.sentence)}</p>
      <Strip
        pairs={[
          [nameOf("observed"), observed !== null && quantity(observed, unit)],
          [nameOf("limit"), limit !== null && quantity(limit, unit)],
          [t("Excess", "Exceso"), typeof excess === "number" && quantity(excess, "km/h")],
          [t("Duration", "Duración"), lastedMs > 0 && duration(lastedMs)],
          ["PK", finding.pk_start !== null && pkRange(finding.pk_start, finding.pk_end)],
          [nameOf("article"), articleName(finding.article)],
          [nameOf("responsible"), nameOf(finding.responsible)],
        ]}
      />
      {finding.inferred && <Notice tone="warn">{inferred}</Notice>}
    </Card>
  );
}

/** The run's page lists them all. */
const NEAREST_FINDINGS = 8;

function DetailsCard({ visit: { meta }, page, run }: { visit: Visit; page: FindingPage; run: RunPage }): VNode {
  const { finding, time_zone } = page;
  const { driver, vehicle, line } = finding;
  const rulebook = finding.rulebook === "generic" ? t("Generic", "Genérico") : finding.rulebook;
  const explanation = meta.rules.find(({ id }) => id === finding.rule)?.explanation;
  const apartMs = ({ start }: { start: string }): number => Math.abs(Date.parse(start) - Date.parse(finding.start));
  const siblings = run.findings
    .filter(({ id }) => id !== finding.id)
    .sort((a, b) => apartMs(a) - apartMs(b))
    .slice(0, NEAREST_FINDINGS)
    .map((one) => (
      <div key={one.id}>
        <a href={pathTo("findings", one.id)}>{findingTitle(meta, one)}</a>
      </div>
    ));
  return (
    <Card title={t("Details", "Detalles")}>
      <Facts
        pairs={[
          [
            nameOf("run"),
            <a href={address(pathTo("runs", finding.run_id), { finding: finding.id })}>{runTitle(finding)}</a>,
          ],
          [nameOf("line"), line && <a href={pathTo("lines", line)}>{lineTitle(meta, line)}</a>],
          [nameOf("vehicle"), vehicle && <a href={address("/review", { vehicle, status: "all" })}>{vehicle}</a>],
          [nameOf("driver"), driver && <a href={pathTo("drivers", driver)}>{driver}</a>],
          [t("Limit set by", "Origen del límite"), finding.details.ltv_code ?? finding.limit_source],
          [nameOf("rulebook"), joined([rulebook, <code>{finding.rulebook_version}</code>], " ")],
          ["RD 929/2020", finding.regulator_code],
          [t("Nearest in this run", "Más cercanos en la circulación"), siblings.length > 0 && siblings],
        ]}
      />
      {explanation && (
        <More summary={t("What this rule checks", "Qué comprueba esta regla")}>
          <p>{say(explanation)}</p>
        </More>
      )}
      {run.quality.length > 0 && (
        <More
          summary={t("Notes on the data ({count})", "Notas sobre los datos ({count})", { count: run.quality.length })}
        >
          <QualityList notes={run.quality} zone={time_zone} />
        </More>
      )}
    </Card>
  );
}

function FollowUpCard({ visit, finding, actions }: { visit: Visit; finding: ListedFinding; actions: Action[] }): VNode {
  return (
    <Card title={t("Follow-up", "Seguimiento")}>
      {actions.map((action) => (
        <p key={action.id}>
          <a href={pathTo("actions", action.id)}>{`${nameOf("action")} ${action.id}`}</a>{" "}
          <ActionBadge state={action.state} />
        </p>
      ))}
      {may(visit, "reviewer") && (
        <div class="actions on-screen">
          <LinkButton href={newActionHref([finding])}>
            {t("Open a corrective action", "Abrir una medida correctora")}
          </LinkButton>
          <DebriefButton findings={finding.id} />
        </div>
      )}
    </Card>
  );
}

function Stale({ replacedBy }: { replacedBy: string[] }): VNode {
  const stale = t(
    "This finding no longer counts: a recheck withdrew it, or another recording of the same event counts in its place.",
    "Este hallazgo ya no cuenta: lo retiró una nueva comprobación, o cuenta en su lugar otro registro del mismo suceso.",
  );
  const links = replacedBy.map((id) => (
    <a key={id} href={pathTo("findings", id)}>
      {t("See the finding that took its place", "Ver el hallazgo que lo sustituye")}
    </a>
  ));
  return <Notice tone="warn">{joined([stale, ...links], " ")}</Notice>;
}

export const findingPage: Page = async (visit) => {
  const { id, meta, signal } = visit;
  const [page, { position, nextHref, listHref }, { items: actions }] = await Promise.all([
    call("GET /api/findings/:id", { path: [id], signal }),
    placeInQueue(visit),
    call("GET /api/actions", { query: { finding: id }, signal }),
  ]);
  const { finding, reviews, time_zone: zone } = page;
  const run = await call("GET /api/runs/:id", { path: [finding.run_id], signal });
  const findings = run.findings.some((one) => one.id === id) ? run.findings : [...run.findings, finding];
  const reviewer = may(visit, "reviewer");
  return {
    title: findingTitle(meta, finding),
    badge: (
      <>
        <SeverityBadge finding={finding} />
        <StateBadge state={finding.status} />
      </>
    ),
    subtitle: joined([runTitle(finding), period(finding.start, finding.end, zone), zoneNote(zone)]),
    actions: (
      <>
        {position && <span class="quiet">{position}</span>}
        <LinkButton href={address("/investigate", { run: finding.run_id, time: finding.start })}>
          {t("Investigate", "Investigar")}
        </LinkButton>
        <LinkButton href={listHref}>{t("Back to the list", "Volver a la lista")}</LinkButton>
        {nextHref && <LinkButton href={nextHref}>{t("Next", "Siguiente")}</LinkButton>}
      </>
    ),
    body: (
      <>
        {lastDecision()}
        {!page.current && <Stale replacedBy={page.replaced_by} />}
        <div class="with-side">
          <div class="stack">
            <SummaryCard finding={finding} />
            <RunChart {...storedRun(run, visit)} findings={findings} finding={finding} heightPx={310} />
          </div>
          <div class="stack side">
            {reviewer && <DecisionCard key={reviews.length} finding={finding} nextHref={nextHref ?? listHref} />}
            {reviews.length > 0 && <HistoryCard reviews={reviews} zone={zone} />}
            {(actions.length > 0 || reviewer) && <FollowUpCard visit={visit} finding={finding} actions={actions} />}
            <DetailsCard visit={visit} page={page} run={run} />
          </div>
        </div>
      </>
    ),
  };
};
