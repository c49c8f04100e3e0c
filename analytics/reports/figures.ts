/** The report's figures, from the same measures as the pages'. */

import { trendUnit } from "../../model/calendar.ts";
import { PARTIES } from "../../model/finding.ts";
import { causeTerm } from "../../model/glossary/terms.ts";
import type { Line } from "../../model/line.ts";
import type { Language } from "../../model/phrase.ts";
import { describeRule } from "../../rules/catalogue.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { changeOf } from "../measures/change.ts";
import { type Count, type Counter, countOf, NO_COUNT, NO_TRAVEL, type Travel, travelOf } from "../measures/counter.ts";
import { placesOf } from "../measures/hot-spots.ts";
import { rank, rankedOf } from "../measures/ranking.ts";
import { conditionsSql, findingConditions, type Selection } from "../measures/selection.ts";
import type { ByStatus, Days } from "../measures/shapes.ts";
import { FINDINGS_WITH_STATUS, sqlCounter } from "../measures/sql-counter.ts";
import { rateOf, rounded, shareAssessed, shareOf, tallyOf, totalOf } from "../measures/tally.ts";
import { trendOf } from "../measures/trend.ts";
import { runsLackingData } from "./lacking.ts";
import { type Exposure, type Figures, type Rates, type SeriousCase, STATUSES } from "./shape.ts";
import { CODES } from "./words.ts";

const MOST_SERIOUS_CASES = 10_000;

interface Setting {
  language: Language;
  lens: Lens;
  lines: Line[];
}

const byStatus = <T>(value: (status: keyof ByStatus) => T): ByStatus<T> =>
  Object.fromEntries(STATUSES.map((status) => [status, value(status)])) as ByStatus<T>;
const countsOf = ({ statuses }: Count = NO_COUNT): ByStatus => byStatus((status) => statuses[status]);

function ratesOf(trainKm: number, count?: Count): Rates {
  const violations = countsOf(count);
  return { violations, per_million_train_km: byStatus((status) => rateOf(violations[status], trainKm, 1e6, 2)) };
}

function exposed(travel: Travel = NO_TRAVEL, count?: Count): Exposure & Rates {
  const [train_km, assessed_km] = [rounded(travel.distanceKm), rounded(travel.assessedKm)];
  return { runs: travel.runs, runs_assessed: travel.runsAssessed, train_km, assessed_km, ...ratesOf(train_km, count) };
}

export async function totalsOf(counter: Counter, selection: Selection): Promise<Exposure & Rates> {
  return exposed(await travelOf(counter, selection), await countOf(counter, { ...selection, kind: "violation" }));
}

/** The keys of each in order, with those of the first before any that only later ones have. Null comes last. */
const keysOf = <K extends string | null>(...groups: Map<K, unknown>[]): K[] => [
  ...new Set(groups.flatMap((it) => [...it.keys()].sort((a, b) => (b === null || (a !== null && a < b) ? -1 : 1)))),
];

async function seriousCasesOf(sql: Reader, violations: Selection, { language, lens }: Setting) {
  const chosen = { ...violations, severity: "high,critical", status: "confirmed,unreviewed,justified" };
  const serious = await sql.rows<SeriousCase & { total: number }>(
    `SELECT id, status, severity, regulator_code AS code, rule, article, start, line, pk_start AS pk, train, vehicle, driver,
       sentence_${language} AS sentence, responsible, count(*) OVER () AS total
     FROM (${FINDINGS_WITH_STATUS}) WHERE ${conditionsSql(findingConditions(chosen))}
     ORDER BY list_position($statuses, status), severity, start, id LIMIT ${MOST_SERIOUS_CASES}`,
    { statuses: STATUSES },
  );
  return {
    serious_cases: serious.map(({ total, ...item }) => ({
      ...item,
      driver: lens.driver(item.driver),
      sentence: lens.without([item.driver], item.sentence),
    })),
    serious_cases_left_out: (serious[0]?.total ?? 0) - serious.length,
  };
}

async function standingOut(counter: Counter, selection: Selection, lens: Lens): Promise<Figures["standing_out"]> {
  const found: Figures["standing_out"] = [];
  for (const by of ["line", "vehicle", "driver"] as const) {
    const ranked = await rank(counter, selection, by, by === "driver" ? lens.driver : undefined);
    found.push(...ranked.filter(({ stands_out }) => stands_out).map((row) => ({ by, ...rankedOf(row) })));
  }
  return found;
}

export async function figuresOf(sql: Reader, selection: Selection & Days, setting: Setting): Promise<Figures> {
  const { language, lens, lines } = setting;
  const counter = sqlCounter(sql);
  const violations: Selection = { ...selection, kind: "violation" };
  const travel = await travelOf(counter, selection);
  const totals = exposed(travel, await countOf(counter, violations));
  const codes = await counter.findings(violations, "regulator_code");
  const rules = await counter.findings(violations, "rule");
  const parties = await counter.findings(violations, "responsible");
  const [onLines, foundOnLines] = [await counter.travel(selection, "line"), await counter.findings(violations, "line")];
  const lacking = await runsLackingData(sql, selection);
  const trend = await trendOf(counter, selection, selection, trendUnit(selection.from, selection.to));
  return {
    totals: {
      ...totals,
      share_of_runs_assessed: shareOf(totals.runs_assessed, totals.runs),
      share_assessed: shareAssessed(travel),
      speed_only_runs: (await counter.travel(selection, "coverage")).get("speed_only")?.runs ?? 0,
      advisories: totalOf((await countOf(counter, { ...selection, kind: "advisory" })).statuses),
    },
    change: await changeOf(counter, selection, selection),
    codes: ([...new Set([...CODES.keys(), ...keysOf(codes)])] as string[]).map((code) => ({
      code,
      title: CODES.get(code)?.title[language] ?? code,
      common_safety_indicator: CODES.get(code)?.indicator ?? false,
      ...ratesOf(totals.train_km, codes.get(code)),
    })),
    rules: (keysOf(rules, lacking.rules) as string[]).map((rule) => ({
      rule,
      title: describeRule(rule)?.title[language] ?? rule,
      violations: countsOf(rules.get(rule)),
      runs_not_assessed: lacking.rules.get(rule) ?? 0,
      runs_unchecked: rule === "overspeed" ? totals.runs - totals.runs_assessed : (lacking.rules.get(rule) ?? 0),
    })),
    limits_missing: [...lacking.limits].map(([cause, runs]) => ({ cause, title: causeTerm(cause)[language], runs })),
    parties: PARTIES.filter((it) => parties.has(it)).map((it) => ({
      responsible: it,
      violations: countsOf(parties.get(it)),
    })),
    lines: keysOf(onLines, foundOnLines).map((line) => ({
      line,
      name: lines.find(({ id }) => id === line)?.name ?? null,
      ...exposed(onLines.get(line), foundOnLines.get(line)),
    })),
    trend: trend.map(({ from, travel, count }) => {
      const { rate, rate_low, rate_high } = tallyOf(travel, count);
      return { from, ...exposed(travel, count), per_1000_train_km: { rate, rate_low, rate_high } };
    }),
    hot_spots: (await placesOf(counter, selection, lines)).hot_spots,
    standing_out: await standingOut(counter, selection, lens),
    ...(await seriousCasesOf(sql, violations, setting)),
  };
}
