/** The report's questions to the store. */

import { addDays, periodStart, trendUnit } from "../../model/calendar.ts";
import type { Line } from "../../model/line.ts";
import type { Language } from "../../model/phrase.ts";
import { startOfDay } from "../../model/time-zone.ts";
import { describeRule } from "../../rules/catalogue.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Parameters, Reader } from "../../store/core/duckdb.ts";
import {
  type ByStatus,
  type Exposure,
  type Figures,
  type Period,
  type SeriousCase,
  STATUSES,
  type Tally,
} from "./shape.ts";
import { CODES } from "./words.ts";

export interface Scope extends Period {
  line: string | null;
}

const MOST_HOT_SPOTS = 10;
const MOST_SERIOUS_CASES = 10_000;
const NEAR_KM = 5;

const WITHIN = "start >= $from::TIMESTAMP AND start < $to::TIMESTAMP AND ($line IS NULL OR line = $line)";
const RUNS = `runs WHERE ${WITHIN}`;
const VIOLATIONS = `findings WHERE kind = 'violation' AND ${WITHIN}`;
const BY_STATUS = `{ ${STATUSES.map((status) => `${status}: count(*) FILTER (status = '${status}')`).join(", ")} } AS violations`;
const EXPOSURE = `count(*) AS runs, count(*) FILTER (verdict <> 'incomplete' AND assessed_km >= distance_km) AS runs_assessed,
  coalesce(sum(distance_km::DECIMAL(18, 3)), 0)::DOUBLE AS train_km, coalesce(sum(assessed_km::DECIMAL(18, 3)), 0)::DOUBLE AS assessed_km`;
const NO_RUNS: Exposure = { runs: 0, runs_assessed: 0, train_km: 0, assessed_km: 0 };

const instant = (timezone: string, day: string): string => new Date(startOfDay(timezone, day)).toISOString();
const byStatus = <T>(value: (status: keyof ByStatus) => T): ByStatus<T> =>
  Object.fromEntries(STATUSES.map((status) => [status, value(status)])) as ByStatus<T>;

function parametersOf({ from, to, timezone, line }: Scope): Parameters {
  return { from: instant(timezone, from), to: instant(timezone, addDays(to, 1)), line };
}

function tally(trainKm: number, violations: ByStatus = byStatus(() => 0)): Tally {
  const rate = (count: number): number | null => (trainKm > 0 ? Math.round((count / trainKm) * 1e8) / 100 : null);
  return { violations, per_million_train_km: byStatus((status) => rate(violations[status])) };
}

async function violationsBy<K>(sql: Reader, key: string, parameters: Parameters): Promise<Map<K, ByStatus>> {
  const rows = await sql.rows<{ key: K; violations: ByStatus }>(
    `SELECT ${key} AS key, ${BY_STATUS} FROM ${VIOLATIONS} GROUP BY 1 ORDER BY 1`,
    parameters,
  );
  return new Map(rows.map((row) => [row.key, row.violations]));
}

/** Exposure and violations for each value of a key, among them those in `always`. */
async function ratesBy<K>(sql: Reader, key: string, parameters: Parameters, always: K[] = []) {
  const runs = await sql.rows<Exposure & { key: K }>(
    `SELECT ${key} AS key, ${EXPOSURE} FROM ${RUNS} GROUP BY 1 ORDER BY 1`,
    parameters,
  );
  const exposures = new Map(runs.map(({ key: value, ...exposure }) => [value, exposure]));
  const violations = await violationsBy<K>(sql, key, parameters);
  return [...new Set([...always, ...exposures.keys(), ...violations.keys()])].map((value): [K, Exposure & Tally] => {
    const exposure = exposures.get(value) ?? NO_RUNS;
    return [value, { ...exposure, ...tally(exposure.train_km, violations.get(value)) }];
  });
}

export async function totalsOf(sql: Reader, scope: Scope): Promise<Exposure & Tally> {
  return (await ratesBy(sql, "true", parametersOf(scope), [true]))[0][1];
}

/** Runs that began while another recording of their train was under way. A minute is left for the clocks. */
export async function overlappingRuns(sql: Reader, scope: Scope): Promise<number> {
  const [{ runs }] = await sql.rows<{ runs: number }>(
    `SELECT count(*) AS runs FROM (
       SELECT 1 FROM ${RUNS} AND coalesce(train, vehicle) IS NOT NULL
       QUALIFY start + INTERVAL 1 MINUTE < max("end") OVER (
         PARTITION BY line, coalesce(train, vehicle) ORDER BY start, id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING))`,
    parametersOf(scope),
  );
  return runs;
}

async function trendOf(sql: Reader, scope: Scope): Promise<Figures["trend"]> {
  const unit = trendUnit(scope.from, scope.to);
  const days: string[] = [];
  for (let day = scope.from; day <= scope.to; day = periodStart(unit, day, 1)) days.push(day);
  const steps = days.map((day) => `WHEN start >= '${instant(scope.timezone, day)}'::TIMESTAMP THEN '${day}'`);
  const rates = await ratesBy(sql, `CASE ${steps.reverse().join(" ")} END`, parametersOf(scope), days);
  return rates.map(([from, rest]) => ({ from, ...rest }));
}

async function rulesOf(sql: Reader, parameters: Parameters, language: Language): Promise<Figures["rules"]> {
  const violations = await violationsBy<string>(sql, "rule", parameters);
  const lacking = await sql.rows<{ rule: string; runs: number }>(
    `SELECT rule, sum(runs) AS runs FROM (
       SELECT unnest(list_distinct(json_extract_string(d.body, '$[*].rule'))) AS rule, runs FROM documents d JOIN (
         SELECT not_assessed AS id, count(*) AS runs FROM judgements
         WHERE current AND run_id IN (SELECT id FROM ${RUNS}) GROUP BY 1) USING (id))
     GROUP BY 1 ORDER BY 1`,
    parameters,
  );
  const notAssessed = new Map(lacking.map(({ rule, runs }) => [rule, runs]));
  return [...new Set([...violations.keys(), ...notAssessed.keys()])].map((rule) => ({
    rule,
    title: describeRule(rule)?.title[language] ?? rule,
    violations: tally(0, violations.get(rule)).violations,
    runs_not_assessed: notAssessed.get(rule) ?? 0,
  }));
}

async function hotSpotsOf(sql: Reader, parameters: Parameters, lines: Line[]): Promise<Figures["hot_spots"]> {
  const standing = "count(*) FILTER (status IN ('confirmed', 'unreviewed'))";
  // A fault of the whole train or run is dated at its start, which says nothing of the place.
  const spots = await sql.rows<{ line: string; km: number; violations: ByStatus }>(
    `SELECT line, floor(pk_start) AS km, ${BY_STATUS} FROM ${VIOLATIONS}
       AND line IS NOT NULL AND pk_start IS NOT NULL AND responsible <> 'operator'
     GROUP BY 1, 2 HAVING ${standing} > 1 ORDER BY ${standing} DESC, 1, 2 LIMIT ${MOST_HOT_SPOTS}`,
    parameters,
  );
  return spots.map(({ line, km, violations }) => {
    const away = ({ pk }: { pk: number }): number => Math.abs(pk - km - 0.5);
    const stations = lines.find(({ id }) => id === line)?.stations.filter((station) => away(station) <= NEAR_KM);
    return {
      line,
      pk_from: km,
      pk_to: km + 1,
      near: stations?.sort((a, b) => away(a) - away(b))[0]?.name ?? null,
      violations,
    };
  });
}

export async function figuresOf(
  sql: Reader,
  scope: Scope,
  { language, lens, lines }: { language: Language; lens: Lens; lines: Line[] },
): Promise<Figures> {
  const parameters = parametersOf(scope);
  const totals = await totalsOf(sql, scope);
  const codes = await violationsBy<string>(sql, "regulator_code", parameters);
  const [{ advisories }] = await sql.rows<{ advisories: number }>(
    `SELECT count(*) AS advisories FROM findings WHERE kind = 'advisory' AND ${WITHIN}`,
    parameters,
  );
  const serious = await sql.rows<SeriousCase & { total: number }>(
    `SELECT id, status, severity, regulator_code AS code, rule, article, start, line, pk_start AS pk, train, vehicle, driver,
       if($language = 'es', sentence_es, sentence_en) AS sentence, count(*) OVER () AS total
     FROM ${VIOLATIONS} AND severity IN ('high', 'critical') AND status <> 'dismissed'
     ORDER BY list_position($statuses, status), severity, start, id LIMIT ${MOST_SERIOUS_CASES}`,
    { ...parameters, language, statuses: STATUSES },
  );
  const share = totals.runs > 0 ? Math.floor((totals.runs_assessed * 1e4) / totals.runs) / 1e4 : null;
  return {
    totals: { ...totals, share_of_runs_assessed: share, advisories },
    codes: [...new Set([...CODES.map(({ code }) => code), ...codes.keys()])].map((code) => {
      const known = CODES.find((it) => it.code === code);
      const title = known?.[language] ?? code;
      return {
        code,
        title,
        common_safety_indicator: known?.indicator ?? false,
        ...tally(totals.train_km, codes.get(code)),
      };
    }),
    rules: await rulesOf(sql, parameters, language),
    lines: (await ratesBy<string | null>(sql, "line", parameters)).map(([line, rest]) => ({ line, ...rest })),
    trend: await trendOf(sql, scope),
    hot_spots: await hotSpotsOf(sql, parameters, lines),
    serious_cases: serious.map(({ total, ...item }) => ({
      ...item,
      driver: lens.driver(item.driver),
      sentence: lens.without([item.driver], item.sentence),
    })),
    serious_cases_left_out: (serious[0]?.total ?? 0) - serious.length,
  };
}
