import type { Dimension, Fleet, Page, Tally } from "../../api.ts";
import { address, changed } from "../kit/address.ts";
import { urlOf } from "../kit/client.ts";
import { type Child, joined } from "../kit/dom.ts";
import { number, rateText, share } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { card, download, empty, link } from "../kit/layout.ts";
import { lineTitle, nameOf, notRecorded, ruleTitle } from "../kit/names.ts";
import { bar, type Column, column, table } from "../kit/table.ts";
import type { Visit } from "../kit/view.ts";

/** The findings behind a figure of the fleet page. */
export const standingHref = (filter: object): string =>
  address("/review", { ...filter, status: "confirmed,unreviewed" });

export const rateLabel = (): string => t("Violations per 1,000 train-km", "Infracciones por 1.000 tren-km");

/** `hrefOf` gives nothing for a row that no filter can pick. */
export function tallyColumns<Row extends Tally>(
  rows: Row[],
  hrefOf: (row: Row) => string | undefined,
  distance = true,
): (Column<Row> | false)[] {
  const highest = Math.max(...rows.map(({ rate }) => rate ?? 0));
  const count = (row: Row) => {
    const href = row.standing > 0 && hrefOf(row);
    return href ? link(href, number(row.standing)) : number(row.standing);
  };
  return [
    column(nameOf("violations"), count, "number"),
    distance && column("km", ({ distance_km }) => number(distance_km), "number"),
    distance && column(t("Assessed", "Evaluado"), (row) => share(row.assessed_km, row.distance_km), "number"),
    column(t("Per 1,000 km", "Por 1.000 km"), ({ rate }) => [rateText(rate), bar(rate ?? 0, highest)], "number"),
  ];
}

const MOST_LISTED = 100;

/** Says that a list is cut short, and leads to a longer one. */
export function cutShort({ items, total }: Page<unknown>): Child {
  const longer = items.length < MOST_LISTED && link(changed({ top: MOST_LISTED }), t("Show more", "Ver más"));
  return total > items.length && joined([`${items.length} ${t("of", "de")} ${number(total)}`, longer]);
}

export function breakdownCard({ meta }: Visit, fleet: Fleet, filter: object, by: Dimension): Child {
  const { items } = fleet.by[by];
  const title = `${t("By", "Por")} ${nameOf(by).toLowerCase()}`;
  const name = (key: string) => (by === "rule" ? ruleTitle(meta, key) : by === "line" ? lineTitle(meta, key) : key);
  const order =
    by === "vehicle" || by === "driver"
      ? t(
          "Highest rate first; over few kilometres it says little",
          "Mayor tasa primero; con pocos kilómetros dice poco",
        )
      : t("Highest rate first", "Mayor tasa primero");
  return card(
    {
      title,
      note: joined([order, cutShort(fleet.by[by])]),
      actions: download(urlOf("GET /api/fleet.csv", { query: { ...filter, by } }), "CSV"),
    },
    items.length === 0
      ? empty(t("No violations", "Sin infracciones"))
      : table(title, items, [
          column(
            nameOf(by),
            ({ key }) => (key === null ? notRecorded() : link(changed({ [by]: key }), name(key))),
            "wide",
          ),
          ...tallyColumns(
            items,
            ({ key }) => (key === null ? undefined : standingHref({ ...filter, [by]: key })),
            by !== "rule",
          ),
        ]),
  );
}
