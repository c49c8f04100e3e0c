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
  /** Each series gets its own row of bars, so they are never mixed. */
  series?: string;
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

/** A bar for each period. */
export function trendChart(points: TrendPoint[], view: TrendView): Plot.PlotOptions {
  const { language, width, label, reference, href } = view;
  const periods = [...new Set(points.map(({ period }) => period))].sort();
  const series = [...new Set(points.flatMap((point) => point.series ?? []))];
  const { height = series.length > 1 ? 50 + 80 * series.length : 200 } = view;
  const slotPx = (width - 60) / Math.max(1, periods.length);
  const every = Math.ceil(textWidthPx("30 sept 2024") / slotPx);
  const top = extent([...points.map(({ value }) => value), reference ?? 0])[1] || 1;
  const valueText = (value: number) => numberText(value, language, top < 1 ? 3 : top < 10 ? 2 : top < 100 ? 1 : 0);
  const known = points.filter(({ value }) => value !== null);
  const fy = series.length > 1 ? "series" : undefined;
  const inset = Math.max(slotPx * 0.12, (slotPx - MOST_BAR_PX) / 2);
  const bar = { x: "period", y: "value", fy };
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
    ...(fy && { fy: { domain: series, axis: null, padding: 0.3 } }),
    marks: [
      valueAxis("", valueText, fy ? 2 : 4),
      Plot.axisX(
        periods.filter((_, i) => i % every === 0),
        { ...small, tickFormat: (period) => periodLabel(period, language), tickSize: 0, tickPadding: 7, label: null },
      ),
      fy
        ? Plot.text(series, { ...corner, fy: Plot.identity, text: (name) => `${name} · ${label}`, fill: COLOUR.ink })
        : Plot.text([label], { ...corner, fill: COLOUR.muted }),
      Plot.barY(known, {
        ...bar,
        fill: COLOUR.accent,
        insetLeft: inset,
        insetRight: inset,
        href,
        title: href && (({ period, value }) => `${periodLabel(period, language)}: ${valueText(value)}`),
      }),
      reference === undefined ? null : Plot.ruleY([reference], { stroke: COLOUR.ink, strokeDasharray: "4 3" }),
      slotPx < 34
        ? null
        : Plot.text(known, { ...bar, ...small, ...HALO, text: ({ value }) => valueText(value), dy: -7 }),
    ],
  };
}
