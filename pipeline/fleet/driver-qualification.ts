import { phrase } from "../../model/phrase.ts";
import { driverQualification as rule } from "../../rules/checks/driver-qualification.ts";
import { wording } from "../../rules/rule.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { FleetBreach, FleetRule, Passage } from "./fleet-rule.ts";
import { RUNS_OF_UNSETTLED_DRIVERS, SPELLS_OF_AFFECTED_DRIVERS } from "./spells.ts";

/** The first spell of each run that comes more than `years` after `since`. */
const lapses = (since: string, years: string): string => `
SELECT run_id, driver, start_ms, end_ms, sample_start, sample_end, pk_start, pk_end, since::VARCHAR AS since,
  (since + to_years(${years}))::DATE - since AS most, day - since AS days
FROM (SELECT *, ${since} AS since ${SPELLS_OF_AFFECTED_DRIVERS})
WHERE day > since + to_years(${years})
QUALIFY row_number() OVER (PARTITION BY run_id, driver ORDER BY start_ms) = 1`;

/** The store may lack a driver's runs, so it can excuse, and only the roster can accuse. */
const LAST_ON_THE_LINE = `if(last_driven IS NULL, NULL, greatest(last_driven,
  lag(day) OVER (PARTITION BY driver, line ORDER BY start_ms, run_id)))`;

const LIMITS = [
  {
    cause: "line-knowledge",
    sql: lapses(LAST_ON_THE_LINE, "line_knowledge_years"),
    ...wording(
      "The driver had not driven the line since {since}: {observed} days, and the most allowed is {limit}.",
      "El maquinista no circulaba por la línea desde {since}: {observed} días, y el máximo es {limit}.",
    ),
  },
  {
    cause: "works-certificate",
    sql: lapses("works_certificate", "works_certificate_years"),
    ...wording(
      "The certificate for works trains dates from {since}: it was {observed} days old, and lasts {limit}.",
      "El certificado para trenes de trabajos es de {since}: tenía {observed} días, y vale {limit}.",
    ),
  },
];

const RUNS_EXPIRED = phrase(
  "retention has removed runs of that time",
  "el plazo de conservación ha eliminado circulaciones de ese tiempo",
);

export const driverQualification: FleetRule = {
  rule,
  affected: RUNS_OF_UNSETTLED_DRIVERS,
  async find(sql) {
    const breaches: FleetBreach[] = [];
    const expiredBefore = (await readSetting<string>(sql, "expired_before")) ?? "";
    for (const { sql: query, ...words } of LIMITS) {
      for (const at of await sql.rows<Passage & { since: string; most: number; days: number }>(query)) {
        const doubt = words.cause === "line-knowledge" && at.since < expiredBefore ? RUNS_EXPIRED : undefined;
        breaches.push({
          at,
          ...words,
          doubt,
          limit: at.most,
          observed: at.days,
          unit: "d",
          details: { since: at.since },
        });
      }
    }
    return breaches;
  },
};
