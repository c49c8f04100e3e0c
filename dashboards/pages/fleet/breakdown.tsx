import type { ComponentChildren, VNode } from "preact";
import type { Dimension, Fleet, Page, Ranked } from "../../api.ts";
import { address, changed, pathTo, picked } from "../kit/address.ts";
import { urlOf } from "../kit/client.ts";
import { number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { lineTitle, nameOf, notRecorded, ruleTitle } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { Card, Download, Empty, Tabs } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { StandsOut, standingHref, tallyColumns } from "./rates.tsx";

const DIMENSIONS: Dimension[] = ["rule", "line", "vehicle", "driver"];
const MOST_LISTED = 100;

/** Says that a list is cut short, and leads to a longer one. */
export function cutShort({ items, total }: Page<unknown>): ComponentChildren {
  if (total <= items.length) return null;
  return joined([
    t("{shown} of {total}", "{shown} de {total}", { shown: items.length, total: number(total) }),
    items.length < MOST_LISTED && <a href={changed({ top: MOST_LISTED })}>{t("Show more", "Ver más")}</a>,
  ]);
}

function noteOn(by: Dimension, { total, standing_out }: Fleet["by"][Dimension]): string | false {
  const compared =
    standing_out > 0
      ? t(
          "Those marked have more violations than chance would give to any of the {total} compared.",
          "Los señalados tienen más infracciones de las que el azar daría a cualquiera de los {total} comparados.",
          { total: number(total) },
        )
      : t(
          "None of the {total} stands out beyond chance, so their order proves nothing.",
          "Ninguno de los {total} destaca más de lo que explica el azar, así que su orden no prueba nada.",
          { total: number(total) },
        );
  const own = t("Only what a driver answers for counts.", "Solo cuenta aquello de lo que responde el maquinista.");
  return by !== "rule" && [by === "driver" && own, total > 1 && compared].filter(Boolean).join(" ");
}

export function BreakdownCard({ visit, fleet, filter }: { visit: Visit; fleet: Fleet; filter: object }): VNode {
  const { meta, query } = visit;
  const by = DIMENSIONS.find((it) => it === query.by) ?? "rule";
  const list = fleet.by[by];
  const rows = list.items.filter(({ standing }) => standing > 0);
  const title = t("Where the violations are", "Dónde están las infracciones");
  const tabs = DIMENSIONS.map((it) => {
    const marked = fleet.by[it].standing_out;
    const text = joined([nameOf(it), marked > 0 && <span class="count">▲ {marked}</span>], " ");
    return { href: changed({ by: it }), text, current: it === by };
  });
  function nameCell({ key, stands_out }: Ranked): ComponentChildren {
    if (key === null) return notRecorded();
    const name = by === "rule" ? ruleTitle(meta, key) : by === "line" ? lineTitle(meta, key) : key;
    const href =
      by === "driver" ? address(pathTo("drivers", key), picked(query, ["from", "to"])) : changed({ [by]: key });
    return joined([<a href={href}>{name}</a>, stands_out && <StandsOut />], " ");
  }
  const findingsOf = ({ key }: Ranked) =>
    key === null ? undefined : standingHref({ ...filter, [by]: key, ...(by === "driver" && { responsible: by }) });
  return (
    <Card
      title={title}
      note={joined([noteOn(by, list), rows.length === list.items.length && cutShort(list)])}
      actions={
        <>
          <Tabs label={title} items={tabs} class="segments" />
          <Download href={urlOf("GET /api/fleet.csv", { query: { ...filter, by } })}>CSV</Download>
        </>
      }
    >
      {rows.length === 0 ? (
        <Empty title={t("No violations", "Sin infracciones")} />
      ) : (
        table(title, rows, [column(nameOf(by), nameCell, "wide"), ...tallyColumns(rows, findingsOf, by !== "rule")])
      )}
    </Card>
  );
}
