/** Rates with their uncertainty, wherever they are shown. */
import type { ComponentChildren, VNode } from "preact";
import { trendChart } from "../../../analytics/charts/trend.ts";
import type { Bucket, Tally } from "../../api.ts";
import { address } from "../kit/address.ts";
import { day, NOTHING, number, range, rateText, share } from "../kit/format.ts";
import { language, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { Badge } from "../ui/badges.tsx";
import { Figure } from "../ui/figure.tsx";
import { More } from "../ui/layout.tsx";
import { type Column, column, table } from "../ui/table.tsx";

/** The findings behind a figure. */
export const standingHref = (filter: object): string =>
  address("/review", { ...filter, status: "confirmed,unreviewed" });

export const rateLabel = (): string => t("Violations per 1,000 train-km", "Infracciones por 1.000 tren-km");

export const intervalText = ({ rate, rate_low, rate_high }: Tally): string =>
  rate === null ? "" : `${rateText(rate_low)} – ${rateText(rate_high)}`;

export const intervalNote = (tally: Tally): string =>
  tally.rate === null
    ? ""
    : t("95 % interval: {interval}", "Intervalo del 95 %: {interval}", { interval: intervalText(tally) });

export const StandsOut = (): VNode => <Badge tone="bad">{t("Stands out", "Destaca")}</Badge>;

export const countLink = (count: number, href: string | undefined): ComponentChildren =>
  count === 0 ? NOTHING : href ? <a href={href}>{number(count)}</a> : number(count);

/** The rate with its interval, and both drawn on a scale that ends at `most`. */
export function Rate({ tally, most }: { tally: Tally; most: number }): ComponentChildren {
  if (tally.rate === null) return NOTHING;
  const at = (rate: number | null): string => `${Math.min(100, (100 * (rate ?? 0)) / (most || 1))}%`;
  return (
    <span class="rate">
      <span>{rateText(tally.rate)}</span>
      <span class="quiet">{intervalText(tally)}</span>
      <span
        class="interval"
        style={{ "--low": at(tally.rate_low), "--rate": at(tally.rate), "--high": at(tally.rate_high) }}
      />
    </span>
  );
}

/** The scale leaves out the wide intervals of short distances, which would squeeze all the others. */
export function rateScale(rows: Tally[]): number {
  const highs = rows.flatMap(({ rate_high }) => rate_high ?? []).sort((a, b) => a - b);
  const firm = rows.flatMap((row) => (row.runs_with_violations > 2 ? (row.rate_high ?? []) : []));
  return Math.max(highs[Math.floor(highs.length / 2)] ?? 0, ...firm);
}

export const rateHead = (): string => t("Per 1,000 km (95 % interval)", "Por 1.000 km (intervalo del 95 %)");

/** `hrefOf` gives nothing for a row that no filter can pick. */
export function tallyColumns<Row extends Tally>(
  rows: Row[],
  hrefOf: (row: Row) => string | undefined,
  distance = true,
): (Column<Row> | false)[] {
  const most = rateScale(rows);
  return [
    distance && column("km", ({ distance_km }) => number(distance_km), "number"),
    distance && column(t("Assessed", "Evaluado"), (row) => share(row.assessed_km, row.distance_km), "number spare"),
    column(nameOf("violations"), (row) => countLink(row.standing, hrefOf(row)), "number"),
    column(rateHead(), (row) => <Rate tally={row} most={most} />, "number"),
  ];
}

const TREND_PX = 200;

interface TrendProps {
  trend: (Tally & { period: string; to: string })[];
  bucket: Bucket;
  filter: object;
  reference: number | null;
  /** Says what the dashed line is. */
  label: string;
}

export function Trend({ trend, bucket, filter, reference, label }: TrendProps): VNode {
  const href = ({ period, to }: TrendProps["trend"][number]) => standingHref({ ...filter, from: period, to });
  const points = trend.map(({ period, rate, rate_low: low, rate_high: high }) => ({
    period: bucket === "month" ? period.slice(0, 7) : period,
    ...{ value: rate, low, high },
  }));
  const options = (width: number) => ({
    ...trendChart(points, {
      ...{ language: language(), width, height: TREND_PX, label, reference: reference ?? undefined },
      href: (point) => href(trend[points.findIndex(({ period }) => period === point.period)]),
    }),
    ariaLabel: rateLabel(),
  });
  const rows = trend.filter(({ runs, standing }) => runs + standing > 0);
  return (
    <>
      <Figure heightPx={TREND_PX} options={options} />
      <More summary={t("As a table", "En tabla")}>
        {table(rateLabel(), rows, [
          column(nameOf("period"), ({ period, to }) => range(day(period), day(to)), "wide"),
          ...tallyColumns(rows, href),
        ])}
      </More>
    </>
  );
}
