/** A report as flat tables, which the workbook and the CSV both write. */
import { localText } from "../../model/time-zone.ts";
import { type ByStatus, type Exposure, type Report, STATUSES, type Tally } from "./shape.ts";
import { WORDS, type Word } from "./words.ts";

export type Cell = string | number | null;

/** Its `id` and its columns' are the same in every language. The first column names the row. */
export interface Table {
  id: Word;
  columns: { id: string; title: string }[];
  rows: Cell[][];
}

type Fields = Record<string, Cell>;
const RATE = "_per_million_train_km";

const counts = (violations: ByStatus): Fields =>
  Object.fromEntries(STATUSES.map((status) => [status, violations[status]]));
const tallied = ({ violations, per_million_train_km: rates }: Tally): Fields => ({
  ...counts(violations),
  ...Object.fromEntries(STATUSES.map((status) => [status + RATE, rates[status]])),
});
const exposed = (item: Exposure & Tally): Fields => {
  const { runs, runs_assessed, train_km, assessed_km } = item;
  return { runs, runs_assessed, train_km, assessed_km, ...tallied(item) };
};

export function tablesOf(report: Report): Table[] {
  const { language, period, previous, totals } = report;
  const word = (key: string): string =>
    key.endsWith(RATE) ? `${word(key.replace(RATE, ""))} ${WORDS.perMillion[language]}` : WORDS[key as Word][language];
  const table = (id: Word, items: Fields[]): Table => {
    const keys = Object.keys(items[0] ?? {});
    return {
      id,
      columns: keys.map((key) => ({ id: key, title: word(key) })),
      rows: items.map((item) => keys.map((key) => item[key] ?? null)),
    };
  };
  const { from, to, timezone } = period;
  const { share_of_runs_assessed, advisories } = totals;
  return [
    table("about", [
      {
        value: "report",
        name: word("title") + (report.simulated ? ` (${word("simulated")})` : ""),
        about: report.notice,
        ...period,
        line: report.line,
        revision: report.revision,
        made_at: report.made_at,
        custody_head: report.custody_head,
        serious_cases_left_out: report.serious_cases_left_out,
      },
    ]),
    table("totals", [
      { period: `${from}/${to}`, ...exposed(totals), share_of_runs_assessed, advisories },
      { period: `${previous.from}/${previous.to}`, ...exposed(previous) },
    ]),
    table(
      "codes",
      report.codes.map((it) => ({ code: it.code, name: it.title, ...tallied(it) })),
    ),
    table(
      "trend",
      report.trend.map((it) => ({ from: it.from, ...exposed(it) })),
    ),
    table(
      "lines",
      report.lines.map((it) => ({ line: it.line, ...exposed(it) })),
    ),
    table(
      "rules",
      report.rules.map((it) => ({
        rule: it.rule,
        name: it.title,
        ...counts(it.violations),
        runs_not_assessed: it.runs_not_assessed,
      })),
    ),
    table(
      "hot_spots",
      report.hot_spots.map((it) => ({
        place: `${it.line} PK ${it.pk_from}–${it.pk_to}`,
        near: it.near,
        ...counts(it.violations),
      })),
    ),
    table(
      "serious_cases",
      report.serious_cases.map((it) => ({
        ...it,
        status: word(it.status),
        severity: word(it.severity),
        start: localText(timezone, Date.parse(it.start)),
      })),
    ),
  ];
}
