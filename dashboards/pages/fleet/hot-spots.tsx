import type { ComponentChildren, VNode } from "preact";
import { type HotSpotView, hotSpotChart } from "../../../analytics/charts/hot-spots.ts";
import { PARTIES_OF_A_PLACE } from "../../../analytics/measures/shapes.ts";
import { HOT_SPOT_MEANING } from "../../../analytics/measures/words.ts";
import type { HotSpot, Kilometre } from "../../api.ts";
import { number } from "../kit/format.ts";
import { language, say, t } from "../kit/language.ts";
import { type Known, lineTitle, nameOf } from "../kit/names.ts";
import { Figure } from "../ui/figure.tsx";
import { Card } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { countLink, standingHref } from "./rates.tsx";

const HEIGHT_PX = 132;

export interface Places {
  kilometres: Kilometre[];
  hot_spots: HotSpot[];
}

export const placeHref = (filter: object, { line, pk_from, pk_to }: Omit<Kilometre, "count">): string =>
  standingHref({ ...filter, line, pk_from, pk_to, responsible: PARTIES_OF_A_PLACE });

/** Every kilometre with a violation, with whether it is a hot spot and the way to its findings. */
export function marksOf({ kilometres, hot_spots }: Places, filter: object) {
  const hot = new Set(hot_spots.map(({ line, pk_from }) => `${pk_from} ${line}`));
  return kilometres.map((it) => ({ ...it, hot: hot.has(`${it.pk_from} ${it.line}`), href: placeHref(filter, it) }));
}

type ChartProps = Pick<HotSpotView, "stations" | "domain"> & { marks: ReturnType<typeof marksOf> };

export function KilometresChart({ marks, ...view }: ChartProps): VNode {
  const options = (width: number) => hotSpotChart(marks, { language: language(), width, height: HEIGHT_PX, ...view });
  return <Figure heightPx={HEIGHT_PX} options={options} />;
}

interface CardProps {
  known: Known;
  spots: HotSpot[];
  filter: object;
  children: ComponentChildren;
}

export function HotSpotsCard({ known, spots, filter, children }: CardProps): VNode {
  const none = t(
    "No kilometre has more violations than chance would give, for the trains that pass there.",
    "Ningún kilómetro tiene más infracciones de las que daría el azar, para los trenes que pasan por él.",
  );
  return (
    <Card title={nameOf("hot_spots")} note={spots.length > 0 ? say(HOT_SPOT_MEANING) : none}>
      {spots.length > 0 &&
        table(nameOf("hot_spots"), spots, [
          column("PK", (it) => <b>{`${number(it.pk_from)} – ${number(it.pk_to)}`}</b>, "tight"),
          column(nameOf("line"), (it) => joined([lineTitle(known, it.line), it.near]), "wide"),
          column(t("Passages", "Pasos"), (it) => number(it.passages), "number"),
          column(t("With a violation", "Con infracción"), (it) => number(it.runs_with_violations), "number"),
          column(t("Expected", "Esperados"), (it) => number(it.expected, 1), "number"),
          column(nameOf("violations"), (it) => countLink(it.count, placeHref(filter, it)), "number"),
        ])}
      {children}
    </Card>
  );
}
