import { type HotSpotView, hotSpotChart } from "../../../analytics/charts/hot-spots.ts";
import type { Kilometre } from "../../api.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { figure } from "../kit/figure.ts";
import { number } from "../kit/format.ts";
import { language, t } from "../kit/language.ts";
import { link } from "../kit/layout.ts";
import { standingHref } from "./breakdown.ts";

const HEIGHT_PX = 132;
const NAMED = 5;

/** One line's hot spots, with links to the findings of the worst. */
export function hotSpots(spots: Kilometre[], filter: object, places: Pick<HotSpotView, "stations" | "domain">): Child {
  const href = ({ pk_from, pk_to }: Pick<Kilometre, "pk_from" | "pk_to">) =>
    standingHref({ ...filter, line: spots[0].line, pk_from, pk_to });
  const worst = spots.toSorted((a, b) => b.count - a.count).slice(0, NAMED);
  const links = worst.map((spot) => link(href(spot), `PK ${number(spot.pk_from, 1)} (${number(spot.count)})`));
  return [
    figure(HEIGHT_PX, (width) =>
      hotSpotChart(spots, { language: language(), width, height: HEIGHT_PX, href, ...places }),
    ),
    h("p", "quiet", t("Most violations: ", "Más infracciones: "), joined(links)),
  ];
}
