/** How a driver drives beside the others who passed the same places, on all runs and not only those with findings. */
import { groupBy } from "../../model/group.ts";
import { HABIT_MEASURES, type HabitMeasure } from "../../pipeline/habits/measure.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { TRAILING_RUNS } from "../../store/views.ts";
import { isBeyondChance, meanDifference } from "../measures/chance.ts";
import { rounded } from "../measures/tally.ts";
import type { HabitComparison, HabitPlace } from "./shapes.ts";

/** Our defaults. Drivers all differ a little, so a difference below `matters` never stands out, however sure it is. */
const SCALES: Record<HabitMeasure, { unit: HabitComparison["unit"]; matters: number }> = {
  stop_approach: { unit: "km/h", matters: 5 },
  drop_approach: { unit: "km/h", matters: 5 },
  acknowledgement: { unit: "s", matters: 0.5 },
};
const LEAST_OTHER_PASSAGES = 3;
const PLACES_SHOWN = 3;

export interface Passage {
  measure: HabitMeasure;
  run_id: string;
  time_ms: number;
  line: string;
  pk: number;
  value: number;
  /** The mean of the others at that place, and its standard error. */
  usual: number;
  error: number;
}

const meanOf = (passages: Passage[], value: (passage: Passage) => number): number =>
  passages.reduce((sum, passage) => sum + value(passage), 0) / passages.length;

function placeOf(passages: Passage[]): HabitPlace {
  const { line, pk, run_id, time_ms } = passages.reduce((a, b) => (b.value > a.value ? b : a));
  const [own, others] = [meanOf(passages, (it) => it.value), meanOf(passages, (it) => it.usual)];
  const time = new Date(time_ms).toISOString();
  return { line, pk, passages: passages.length, own: rounded(own, 1), others: rounded(others, 1), run_id, time };
}

/** A run's passages go together, as on a day of bad weather, so each run counts once. */
export function compareHabit(measure: HabitMeasure, passages: Passage[], drivers: number): HabitComparison {
  const { unit, matters } = SCALES[measure];
  const runs = [...groupBy(passages, ({ run_id }) => run_id).values()];
  const differences = runs.map((run) => meanOf(run, ({ value, usual }) => value - usual));
  const others = runs.reduce((sum, run) => sum + meanOf(run, ({ usual }) => usual), 0) / runs.length;
  const { mean, margin, chance } = meanDifference(
    differences,
    meanOf(passages, ({ error }) => error),
  );
  const places = [...groupBy(passages, ({ line, pk }) => `${pk} ${line}`).values()].map(placeOf);
  const excess = (place: HabitPlace): number => (place.own - place.others) * Math.sqrt(place.passages);
  return {
    measure,
    unit,
    runs: runs.length,
    passages: passages.length,
    own: rounded(others + mean, 1),
    others: rounded(others, 1),
    difference: rounded(mean, 1),
    margin: margin === null ? null : rounded(margin, 1),
    stands_out: mean >= matters && isBeyondChance(chance, drivers * HABIT_MEASURES.length),
    places: places
      .filter(({ own, others }) => own - others >= matters)
      .sort((a, b) => excess(b) - excess(a))
      .slice(0, PLACES_SHOWN),
  };
}

/**
 * The driver's passages from `ownFromMs` to `toMs`, beside others' from `fromMs` to `othersToMs`.
 * `drivers` is how many there are in all. Few trains find any one signal at stop or at caution, so a balise that too few
 * others met is compared with all the balises of its line.
 */
export async function compareHabits(
  sql: Reader,
  driver: string,
  window: { fromMs: number; ownFromMs: number; toMs: number; othersToMs: number },
  drivers: number,
): Promise<HabitComparison[]> {
  const passages = await sql.rows<Passage>(
    `WITH counted AS NOT MATERIALIZED (
       FROM habits WHERE time_ms >= $fromMs AND time_ms < $othersToMs AND measure <> 'share_driven'
         AND run_id NOT IN (SELECT id FROM run_records WHERE NOT current UNION ALL SELECT run_id FROM ${TRAILING_RUNS})),
     own AS MATERIALIZED (FROM counted WHERE driver = $driver AND time_ms >= $ownFromMs AND time_ms < $toMs),
     sums AS MATERIALIZED (
       SELECT measure, line, pk, alike, count(*) AS n, sum(value) AS total, sum(value * value) AS squares,
         min(hash(driver)) AS one, max(hash(driver)) AS another
       FROM counted WHERE driver <> $driver AND line IN (SELECT line FROM own) GROUP BY ALL),
     others AS MATERIALIZED (
       SELECT measure, line, pk, alike, sum(total) / sum(n) AS usual,
         sqrt(greatest(0, sum(squares) / sum(n) - usual * usual) / (sum(n) - 1)) AS error
       FROM sums GROUP BY GROUPING SETS ((measure, line, pk, alike), (measure, line, alike))
       HAVING sum(n) >= ${LEAST_OTHER_PASSAGES} AND min(one) <> max(another))
     SELECT o.measure, run_id, time_ms, o.line, o.pk, value, usual, error FROM own o JOIN others p USING (measure, line, alike)
     WHERE p.pk = o.pk OR p.pk IS NULL AND o.measure <> 'drop_approach'
     QUALIFY row_number() OVER (PARTITION BY run_id, time_ms, o.measure, o.pk ORDER BY p.pk NULLS LAST) = 1
     ORDER BY time_ms, run_id`,
    { driver, ...window },
  );
  const byMeasure = groupBy(passages, ({ measure }) => measure);
  return HABIT_MEASURES.flatMap((measure) => {
    const own = byMeasure.get(measure);
    return own ? compareHabit(measure, own, drivers) : [];
  });
}
