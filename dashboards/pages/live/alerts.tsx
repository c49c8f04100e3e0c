import type { VNode } from "preact";
import type { StreamAlert, StreamLoss } from "../../api.ts";
import { pathTo } from "../kit/address.ts";
import { dateTime, number, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { type Known, nameOf, runTitle } from "../kit/names.ts";
import { Badge, SeverityBadge, type Tone } from "../ui/badges.tsx";
import { Card } from "../ui/layout.tsx";
import { findingTitle } from "../ui/lists.tsx";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";

const RUNS_LINKED = 10;

function stateCell({ state }: StreamAlert): VNode {
  const states: Record<StreamAlert["state"], [Tone, string]> = {
    provisional: ["warn", t("Provisional", "Provisional")],
    final: ["bad", t("Final", "Definitiva")],
    retracted: ["plain", t("Retracted", "Retirada")],
  };
  return <Badge tone={states[state][0]}>{states[state][1]}</Badge>;
}

export function Alerts({ known, alerts }: { known: Known; alerts: StreamAlert[] }): VNode {
  const title = t("Latest alerts", "Últimas alertas");
  const run = (alert: StreamAlert) =>
    stacked(
      alert.run_id ? <a href={pathTo("runs", alert.run_id)}>{runTitle(alert)}</a> : runTitle(alert),
      alert.vehicle,
    );
  return (
    <Card class="short" title={title} note={zoneNote(known.time_zone)}>
      {table(
        title,
        alerts,
        [
          column(nameOf("time"), ({ at }) => dateTime(at, known.time_zone, true), "tight"),
          column(nameOf("run"), run, "tight"),
          column(nameOf("severity"), ({ finding }) => <SeverityBadge finding={finding} />, "tight"),
          column(
            nameOf("finding"),
            ({ finding }) => stacked(findingTitle(known, finding), say(finding.sentence)),
            "wide",
          ),
          column(nameOf("status"), stateCell, "tight"),
        ],
        { rowKey: ({ id }) => id },
      )}
    </Card>
  );
}

export function Losses({ known, losses }: { known: Known; losses: StreamLoss[] }): VNode {
  const title = t("Data that was lost on the way", "Datos perdidos por el camino");
  const links = ({ runs }: StreamLoss) =>
    joined([
      ...runs.slice(0, RUNS_LINKED).map((id, i) => (
        <a key={id} href={pathTo("runs", id)} aria-label={`${nameOf("run")} ${i + 1}`}>
          {i + 1}
        </a>
      )),
      runs.length > RUNS_LINKED && t("{count} in all", "{count} en total", { count: number(runs.length) }),
    ]);
  return (
    <Card
      class="short"
      title={title}
      actions={<Badge tone="bad">{t("Losses: {count}", "Pérdidas: {count}", { count: losses.length })}</Badge>}
    >
      {table(title, losses, [
        column(t("Found", "Detectado"), ({ found_at }) => dateTime(found_at, known.time_zone), "tight"),
        column(nameOf("what_happened"), ({ sentence }) => say(sentence), "wide"),
        column(t("Runs that it may have cut", "Circulaciones que pudo cortar"), links, "tight"),
      ])}
    </Card>
  );
}
