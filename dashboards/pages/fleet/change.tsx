import type { VNode } from "preact";
import { changeRows, changeSentence, TRENDS } from "../../../analytics/measures/words.ts";
import type { Change, ChangeRow, Days } from "../../api.ts";
import { day, range } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { Badge, SeverityBadge, type Tone } from "../ui/badges.tsx";
import { Card } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";
import { countLink, Rate, rateScale, standingHref } from "./rates.tsx";

const TONES: Record<ChangeRow["trend"], Tone> = { rose: "bad", fell: "good", within_chance: "plain", unknown: "plain" };

export const daysText = ({ from, to }: Days): string => range(day(from), day(to));

export function ChangeCard({ change, filter }: { change: Change; filter: object }): VNode {
  const title = t("What changed", "Qué ha cambiado");
  const rows = change.total.trend === "unknown" ? [] : changeRows(change);
  const most = rateScale(rows.flatMap(({ now, before }) => [now, before]));
  const cell = (which: "now" | "before", days: Days) => (row: (typeof rows)[number]) => (
    <span class="period-figures">
      <b>{countLink(row[which].standing, standingHref({ ...filter, ...days, severity: row.severity }))}</b>
      <Rate tally={row[which]} most={most} />
    </span>
  );
  const note = t("{now}, against {before}", "{now}, frente a {before}", {
    now: daysText(change.period),
    before: daysText(change.previous),
  });
  const legend = t(
    "For each period: the violations, their rate per 1,000 train-km, and its 95 % interval.",
    "En cada periodo: las infracciones, su tasa por 1.000 tren-km y su intervalo del 95 %.",
  );
  return (
    <Card title={title} note={note}>
      <p class="lead">{say(changeSentence(change))}</p>
      {rows.length > 0 &&
        table(title, rows, [
          column(nameOf("severity"), ({ severity }) =>
            severity ? <SeverityBadge finding={{ kind: "violation", severity }} /> : <b>{t("All", "Todas")}</b>,
          ),
          column(t("This period", "Este periodo"), cell("now", change.period)),
          column(t("Period before", "Periodo anterior"), cell("before", change.previous)),
          column(
            t("Change", "Cambio"),
            ({ trend }) => <Badge tone={TONES[trend]}>{say(TRENDS[trend])}</Badge>,
            "tight",
          ),
        ])}
      {rows.length > 0 && <p class="quiet">{legend}</p>}
    </Card>
  );
}
