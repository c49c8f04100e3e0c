import type { VNode } from "preact";
import type { ActionPage, ActionVersion, Recurrence } from "../../api.ts";
import { address } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime, day, number, zoneNote } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { type Known, nameOf, ruleTitle } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { Card, Empty, Facts, LinkButton, More } from "../ui/layout.tsx";
import { FindingsTable } from "../ui/lists.tsx";
import type { Page, View } from "../ui/page.ts";
import { PAGE_ROWS } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { ChangeForm, CloseForm, OpenForm } from "./forms.tsx";
import { DebriefButton } from "./frame.tsx";
import { ActionBadge, causeText, RecurrenceBadge } from "./parts.tsx";

async function newActionView(visit: Visit): Promise<View> {
  const { meta, query, signal } = visit;
  const title = t("New corrective action", "Nueva medida correctora");
  const ids = query.findings?.split(",") ?? [];
  if (ids.length === 0 || !may(visit, "reviewer")) {
    const why = t("A reviewer opens an action from its findings", "Un revisor abre una medida desde sus hallazgos");
    return {
      title,
      body: (
        <Card>
          <Empty title={why}>
            <LinkButton href="/review">{t("See the findings", "Ver los hallazgos")}</LinkButton>
          </Empty>
        </Card>
      ),
    };
  }
  const { items } = await call("GET /api/findings", {
    query: { id: ids.join(), sort: "oldest", limit: PAGE_ROWS },
    signal,
  });
  return {
    title,
    body: (
      <>
        <Card>
          <OpenForm visit={visit} findings={ids} />
        </Card>
        {items.length > 0 && (
          <Card title={nameOf("findings")}>
            <FindingsTable known={meta} findings={items} />
          </Card>
        )}
      </>
    ),
  };
}

function RecurrenceCard({ known, recurrence }: { known: Known; recurrence: Recurrence }): VNode {
  const values = { since: day(recurrence.since), runs: number(recurrence.runs), findings: number(recurrence.findings) };
  const sentence =
    recurrence.state === "no_runs"
      ? t(
          "No run on which it could have happened has been analysed since {since}, so nothing is known yet.",
          "Desde el {since} no se ha analizado ninguna circulación en la que pudiera ocurrir, así que aún no se sabe.",
          values,
        )
      : t(
          "Runs analysed since {since}: {runs}. Findings of the same kind in them: {findings}.",
          "Circulaciones analizadas desde el {since}: {runs}. Hallazgos del mismo tipo en ellas: {findings}.",
          values,
        );
  const note = t(
    "The same rule, by the same driver, on the same vehicle or at the same place.",
    "La misma regla, con el mismo maquinista, en el mismo vehículo o en el mismo lugar.",
  );
  const links = recurrence.filters.map((filter, i) => (
    <a key={i} href={address("/review", filter)}>
      {joined([ruleTitle(known, filter.rule ?? ""), filter.driver ?? filter.vehicle ?? filter.line])}
    </a>
  ));
  return (
    <Card
      title={t("Did it happen again?", "¿Se ha repetido?")}
      note={note}
      actions={<RecurrenceBadge state={recurrence.state} />}
    >
      <p>{sentence}</p>
      {links.length > 0 && <p>{joined(links, "; ")}</p>}
    </Card>
  );
}

function planPairs(it: ActionVersion): [string, string | null][] {
  return [
    [nameOf("to_do"), it.description],
    [nameOf("cause"), causeText(it.cause)],
    [nameOf("owner"), it.owner],
    [nameOf("due"), day(it.due)],
    [t("Done on", "Realizada el"), it.closed_on && day(it.closed_on)],
    [nameOf("closure"), it.closure],
  ];
}

/** Each version with what it changed. */
function History({ history, zone }: { history: ActionPage["history"]; zone: string }): VNode {
  const entries = history.map((version, i) => {
    const before = history[i - 1];
    const changes = planPairs(version).filter(([, value], field) => !before || value !== planPairs(before)[field][1]);
    const reopened = before?.closed_on && !version.closed_on && t("Reopened", "Reabierta");
    return (
      <li key={version.seq}>
        <div class="quiet">{joined([version.recorded_by, dateTime(version.recorded_at, zone), reopened])}</div>
        <Facts pairs={changes} />
      </li>
    );
  });
  return (
    <More summary={t("History ({count})", "Historial ({count})", { count: history.length })}>
      <ol class="notes">{entries.toReversed()}</ol>
    </More>
  );
}

export const actionPage: Page = async (visit) => {
  const { id, meta, signal } = visit;
  if (id === "new") return newActionView(visit);
  const action = await call("GET /api/actions/:id", { path: [id], signal });
  const { state, tied, recurrence, history } = action;
  const reviewer = may(visit, "reviewer");
  const oneDriver = new Set(tied.flatMap(({ driver }) => driver ?? [])).size <= 1;
  return {
    title: t("Corrective action {id}", "Medida correctora {id}", { id }),
    badge: <ActionBadge state={state} />,
    subtitle: zoneNote(meta.time_zone),
    actions: (
      <>
        <LinkButton href="/actions">{t("All actions", "Todas las medidas")}</LinkButton>
        {reviewer && oneDriver && tied.length > 0 && <DebriefButton action={id} />}
      </>
    ),
    body: (
      <>
        <div class="columns" key={action.seq}>
          <Card title={t("Plan", "Planificación")}>
            <Facts pairs={planPairs(action)} />
            <History history={history} zone={meta.time_zone} />
            {reviewer && (
              <div class="on-screen">
                <More summary={state === "closed" ? t("Reopen it", "Reabrirla") : t("Change it", "Modificarla")}>
                  <ChangeForm action={action} />
                </More>
              </div>
            )}
          </Card>
          <div class="stack">
            {recurrence && <RecurrenceCard known={meta} recurrence={recurrence} />}
            {reviewer && state !== "closed" && (
              <Card title={t("Closure", "Cierre")} class="on-screen">
                <CloseForm visit={visit} action={action} />
              </Card>
            )}
          </div>
        </div>
        {tied.length > 0 && (
          <Card title={nameOf("findings")}>
            <FindingsTable known={meta} findings={tied} />
          </Card>
        )}
      </>
    ),
  };
};
