import { DAY_MS } from "../../model/time-zone.ts";
import { ACROSS_RUNS } from "../../store/core/records.ts";

/**
 * SQL for the `id` of the runs that the findings over several runs rest on: the other train in a block, and the
 * driver's neighbouring and previous journeys. `runs` is a query of the ids whose findings matter.
 */
export function supportingRuns(runs: string): string {
  return `WITH shared AS (FROM finding_records WHERE judgement = ${ACROSS_RUNS} AND state <> 'earlier' AND run_id IN (${runs}))
    SELECT v.run_id AS id FROM shared f JOIN block_visits v ON f.rule = 'block-occupancy' AND v.line = f.line
      AND v.start_ms <= epoch_ms(f."end") AND v.end_ms >= epoch_ms(f.start)
    UNION SELECT s.run_id FROM shared f JOIN driving_spells s ON f.rule = 'driving-time' AND s.driver = f.driver
      AND s.start_ms <= epoch_ms(f."end") AND s.end_ms >= epoch_ms(f.start) - ${2 * DAY_MS}
    UNION SELECT arg_max(s.run_id, s.start_ms) FROM shared f JOIN driving_spells s ON f.rule = 'driver-qualification'
      AND s.driver = f.driver AND s.line = f.line AND s.start_ms < epoch_ms(f.start) GROUP BY f.id`;
}
