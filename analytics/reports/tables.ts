/** A report as flat tables, which the workbook and the CSV both write. */

import { TERMS } from "../../model/glossary/terms.ts";
import type { Sentence } from "../../model/phrase.ts";
import { localText } from "../../model/time-zone.ts";
import type { ByStatus } from "../measures/shapes.ts";
import { changeRows, TRENDS } from "../measures/words.ts";
import { type Exposure, type Rates, type Report, STATUSES } from "./shape.ts";
import { perMillion, TITLES, type Title } from "./words.ts";

export type Cell = string | number | null;

/** Its `id` and its columns' are the same in every language. The first column names the row. */
export interface Table {
  id: Title;
  columns: { id: string; title: string }[];
  rows: Cell[][];
}

type Fields = Record<string, Cell>;
const RATE = "_per_million_train_km";

const counts = (violations: ByStatus): Fields =>
  Object.fromEntries(STATUSES.map((status) => [status, violations[status]]));
const tallied = ({ violations, per_million_train_km: rates }: Rates): Fields => ({
  ...counts(violations),
  ...Object.fromEntries(STATUSES.map((status) => [status + RATE, rates[status]])),
});
const exposed = (item: Exposure & Rates): Fields => {
  const { runs, runs_assessed, train_km, assessed_km } = item;
  return { runs, runs_assessed, train_km, assessed_km, ...tallied(item) };
};

export function tablesOf(report: Report): Table[] {
  const { language, period, previous, totals } = report;
  const titleOf = (key: string): Sentence =>
    key.endsWith(RATE) ? perMillion(titleOf(key.replace(RATE, ""))) : TITLES[key as Title];
  const word = (key: string): string => titleOf(key)[language];
  const table = (id: Title, items: Fields[]): Table => {
    const keys = Object.keys(items[0] ?? {});
    return {
      id,
      columns: keys.map((key) => ({ id: key, title: word(key) })),
      rows: items.map((item) => keys.map((key) => item[key] ?? null)),
    };
  };
  const { from, to, timezone } = period;
  const { share_of_runs_assessed, advisories, share_assessed, speed_only_runs } = totals;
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
        undertaking: report.operator,
      },
    ]),
    table("totals", [
      {
        period: `${from}/${to}`,
        ...exposed(totals),
        share_of_runs_assessed,
        advisories,
        share_assessed,
        speed_only_runs,
      },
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
      report.lines.map((it) => ({ line: it.line, ...exposed(it), name: it.name })),
    ),
    table(
      "rules",
      report.rules.map((it) => ({
        rule: it.rule,
        name: it.title,
        ...counts(it.violations),
        runs_not_assessed: it.runs_not_assessed,
        runs_unchecked: it.runs_unchecked,
      })),
    ),
    table(
      "hot_spots",
      report.hot_spots.map((it) => ({
        place: `${it.line} PK ${it.pk_from}–${it.pk_to}`,
        near: it.near,
        ...counts(it.violations),
        passages: it.passages,
        runs_with_violations: it.runs_with_violations,
        expected: it.expected,
      })),
    ),
    table(
      "serious_cases",
      report.serious_cases.map((it) => ({
        ...it,
        status: word(it.status),
        responsible: TERMS[it.responsible][language],
        severity: word(it.severity),
        start: localText(timezone, Date.parse(it.start)),
      })),
    ),
    table(
      "change",
      changeRows(report.change).map(({ severity = "total", now, before, trend }) => ({
        ...{ severity, name: word(severity), now: now.standing, rate_now: now.rate },
        ...{ before: before.standing, rate_before: before.rate, outcome: TRENDS[trend][language] },
      })),
    ),
    table(
      "parties",
      report.parties.map((it) => ({
        responsible: it.responsible,
        name: word(it.responsible),
        ...counts(it.violations),
      })),
    ),
    table(
      "standing_out",
      report.standing_out.map(({ by, key, distance_km, runs_with_violations, expected }) => ({
        ...{ name: `${word(by)} ${key}`, train_km: distance_km, runs_with_violations, expected },
      })),
    ),
    table(
      "limits_missing",
      report.limits_missing.map(({ cause, title, runs }) => ({ cause, name: title, runs })),
    ),
    table(
      "open_actions",
      report.open_actions.map(({ id, cause, cause_title, rules, findings, due, overdue }) => ({
        ...{ action: id, cause, name: cause_title, rule: rules.join(", "), findings, due },
        status: overdue ? word("overdue") : null,
      })),
    ),
  ];
}
