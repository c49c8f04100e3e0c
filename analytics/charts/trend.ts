import * as Plot from "@observablehq/plot";
import type { Language } from "../../model/phrase.ts";
import { extent } from "./axis.ts";
import { textWidthPx, valueAxis } from "./marks.ts";
import { baseOptions, type ChartSize, COLOUR, FONT_PX, HALO } from "./theme.ts";
import { LOCALES, numberText } from "./words.ts";

export interface TrendPoint {
  /** A day or the first day of a week, as 2024-03-04; or a month, as 2024-03. */
  period: string;
  /** Null where nothing ran, which is not zero. */
  value: number | null;
  /** The interval of the value. */
  low?: number | null;
  high?: number | null;
}

export interface TrendView extends ChartSize {
  /** What the values are. */
  label: string;
  /** A level to compare with, such as the mean. */
  reference?: number;
  /** Makes each bar a link. */
  href?: (point: TrendPoint) => string;
}

export function periodLabel(period: string, language: Language): string {
  if (!/^\d{4}-\d\d(-\d\d)?$/.test(period)) return period;
  const parts: Intl.DateTimeFormatOptions = period.length > 7 ? { day: "numeric" } : { year: "numeric" };
  return new Date(period).toLocaleDateString(LOCALES[language], { ...parts, month: "short", timeZone: "UTC" });
}

const MOST_BAR_PX = 44;

/** A bar for each period, with a thin line over its interval. */
export function trendChart(points: TrendPoint[], view: TrendView): Plot.PlotOptions {
  const { language, width, height = 200, label, reference, href } = view;
  const periods = [...new Set(points.map(({ period }) => period))].sort();
  const slotPx = (width - 60) / Math.max(1, periods.length);
  const every = Math.ceil(textWidthPx("30 sept 2024") / slotPx);
  const highest = extent([...points.map(({ value }) => value), reference ?? 0])[1] || 1;
  // A day with a few kilometres has a huge interval, which runs off the top and does not flatten the bars.
  const top = Math.min(1.6 * highest, extent([highest, ...points.map(({ high }) => high ?? null)])[1]);
  const valueText = (value: number) => numberText(value, language, top < 1 ? 3 : top < 10 ? 2 : top < 100 ? 1 : 0);
  const known = points.filter(({ value }) => value !== null);
  const bounded = known.filter(({ high }) => typeof high === "number");
  const inset = Math.max(slotPx * 0.12, (slotPx - MOST_BAR_PX) / 2);
  const bar = { x: "period", y: "value" };
  const small = { fill: COLOUR.muted, fontSize: FONT_PX };
  const corner = { frameAnchor: "top-left", dy: -16, fontSize: FONT_PX } as const;
  return {
    ...baseOptions(width, height, label),
    marginTop: 24,
    marginLeft: 46,
    marginRight: 14,
    marginBottom: 24,
    x: { type: "band", domain: periods, padding: 0, round: false },
    y: { domain: [0, top * 1.15] },
    marks: [
      valueAxis("", valueText, 4),
      Plot.axisX(
        periods.filter((_, i) => i % every === 0),
        { ...small, tickFormat: (period) => periodLabel(period, language), tickSize: 0, tickPadding: 7, label: null },
      ),
      Plot.text([label], { ...corner, fill: COLOUR.muted }),
      Plot.barY(known, {
        ...bar,
        fill: COLOUR.pale,
        insetLeft: inset,
        insetRight: inset,
        href,
        title: href && (({ period, value }) => `${periodLabel(period, language)}: ${valueText(value)}`),
      }),
      Plot.ruleX(bounded, {
        x: "period",
        y1: "low",
        y2: ({ high }) => Math.min(high, top * 1.15),
        stroke: COLOUR.accent,
      }),
      reference === undefined ? null : Plot.ruleY([reference], { stroke: COLOUR.ink, strokeDasharray: "4 3" }),
      slotPx < 34
        ? null
        : Plot.text(known, {
            ...bar,
            ...small,
            ...HALO,
            text: ({ value }) => valueText(value),
            dy: -7,
            ...(bounded.length > 0 && { dx: 4, textAnchor: "start" }),
          }),
    ],
  };
}
