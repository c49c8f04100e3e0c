import * as Plot from "@observablehq/plot";
import { TERMS } from "../../model/glossary/terms.ts";
import { AXIS_PX, Axis, extent, type Range } from "./axis.ts";
import { stationMarks, uncrowded, valueAxis } from "./marks.ts";
import { baseOptions, type ChartSize, COLOUR, HALO } from "./theme.ts";
import { numberText, pkLabel } from "./words.ts";

/** The violations of one kilometre. */
export interface KilometreMark {
  pk_from: number;
  pk_to: number;
  count: number;
  /** It is a hot spot. */
  hot: boolean;
  /** Makes its bar a link. */
  href?: string;
}

export interface HotSpotView extends ChartSize {
  stations?: { name: string; pk: number }[];
  /** The line's first and last kilometre. Without it, what the spots and stations cover. */
  domain?: Range;
}

/** How many violations each kilometre of one line has. Only hot spots are red, and named. */
export function hotSpotChart(spots: KilometreMark[], view: HotSpotView): Plot.PlotOptions {
  const { language, width, height = 150, stations = [] } = view;
  const places = [...spots.flatMap(({ pk_from, pk_to }) => [pk_from, pk_to]), ...stations.map(({ pk }) => pk)];
  const [low, high] = extent([...(view.domain ?? []), ...places]);
  const axis = new Axis("pk", low < high ? [low, high] : [0, 1], [40, width - 18]);
  const most = extent([1, ...spots.map(({ count }) => count)])[1];
  const worst = spots
    .filter(({ hot }) => hot)
    .sort((a, b) => b.count - a.count)
    .map(({ pk_from, pk_to, count }) => ({
      x: (pk_from + pk_to) / 2,
      count,
      text: `PK ${numberText(pk_from, language, 1)}`,
    }));
  return {
    ...baseOptions(width, height, TERMS.hot_spots[language]),
    ...axis.options(width),
    marginTop: stations.length > 0 ? 24 : 10,
    marginBottom: AXIS_PX,
    color: { type: "identity" },
    y: { domain: [0, most * 1.35] },
    marks: [
      valueAxis("", (count) => numberText(count, language), most % 2 ? [0, most] : [0, most / 2, most]),
      stationMarks(
        axis,
        stations.map(({ name, pk }) => ({ name, x: pk })),
        14,
      ),
      Plot.rect(spots, {
        x1: "pk_from",
        x2: "pk_to",
        y1: 0,
        y2: "count",
        fill: ({ hot }) => (hot ? COLOUR.violation : COLOUR.unknown),
        insetLeft: -1,
        insetRight: -1,
        href: "href",
        title: ({ pk_from, pk_to, count }) => `${pkLabel(pk_from)} – ${pkLabel(pk_to)}: ${count}`,
      }),
      Plot.text(uncrowded(axis, worst), { ...HALO, x: "x", y: "count", text: "text", dy: -8, fill: COLOUR.ink }),
      axis.labels(),
    ],
  };
}
