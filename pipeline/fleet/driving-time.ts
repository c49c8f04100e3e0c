import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../model/time-zone.ts";
import { drivingTime as rule } from "../../rules/checks/driving-time.ts";
import { wording } from "../../rules/rule.ts";
import type { FleetBreach, FleetRule, Passage } from "./fleet-rule.ts";
import { RUNS_OF_UNSETTLED_DRIVERS, SPELLS_OF_AFFECTED_DRIVERS } from "./spells.ts";

/**
 * Pauses of at least `pause` cut a driver's spells into periods, and no period outlasts a day.
 * Gives the spell in which each period's driving first passed `most` hours.
 */
const overruns = (most: string, pause: string): string => `
WITH spells AS (
  SELECT *, max(end_ms) OVER (PARTITION BY driver ORDER BY start_ms, run_id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before_ms,
    min(${pause}) OVER (PARTITION BY driver) AS pause_ms
  ${SPELLS_OF_AFFECTED_DRIVERS}),
periods AS (
  -- Two recorders of one journey overlap, and that time counts once.
  SELECT *, greatest(0, end_ms - greatest(start_ms, before_ms)) AS driven_ms,
    sum(coalesce(start_ms - before_ms >= pause_ms, true)::INTEGER) OVER (PARTITION BY driver ORDER BY start_ms, run_id ROWS UNBOUNDED PRECEDING) AS period
  FROM spells),
days AS (SELECT *, (start_ms - min(start_ms) OVER (PARTITION BY driver, period)) // ${DAY_MS} AS day_of_period FROM periods),
totals AS (
  SELECT *, sum(driven_ms) OVER (PARTITION BY driver, period, day_of_period) AS total_ms,
    sum(driven_ms) OVER (PARTITION BY driver, period, day_of_period ORDER BY start_ms, run_id ROWS UNBOUNDED PRECEDING) - ${most} * ${HOUR_MS} AS over_ms
  FROM days)
SELECT run_id, driver, greatest(start_ms, end_ms - over_ms)::BIGINT AS start_ms, end_ms, sample_start, sample_end,
  NULL AS pk_start, pk_end, ${most} AS most, total_ms / ${HOUR_MS} AS hours
FROM totals WHERE over_ms > 0
QUALIFY row_number() OVER (PARTITION BY driver, period, day_of_period ORDER BY totals.start_ms, run_id) = 1`;

const LIMITS = [
  {
    cause: "continuous",
    sql: overruns("continuous_hours", `break_minutes * ${MINUTE_MS}`),
    ...wording(
      "The driver drove for {observed} h with no break, and the most allowed is {limit} h.",
      "El maquinista condujo {observed} h sin descanso, y el máximo es {limit} h.",
    ),
  },
  {
    cause: "daily",
    sql: overruns("daily_hours", `daily_rest_hours * ${HOUR_MS}`),
    ...wording(
      "The driver drove for {observed} h in the day, and the most allowed is {limit} h.",
      "El maquinista condujo {observed} h en el día, y el máximo es {limit} h.",
    ),
  },
];

export const drivingTime: FleetRule = {
  rule,
  affected: RUNS_OF_UNSETTLED_DRIVERS,
  async find(sql) {
    const breaches: FleetBreach[] = [];
    for (const { sql: query, ...words } of LIMITS) {
      for (const at of await sql.rows<Passage & { most: number; hours: number }>(query)) {
        // Rounded up, so that an excess never reads as the limit itself.
        breaches.push({ at, ...words, limit: at.most, observed: Math.ceil(at.hours * 100 - 1e-9) / 100, unit: "h" });
      }
    }
    return breaches;
  },
};
