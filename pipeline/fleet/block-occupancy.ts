import { groupBy } from "../../model/group.ts";
import { phrase } from "../../model/phrase.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { HOUR_MS } from "../../model/time-zone.ts";
import { endOfOrder, ruleInForce } from "../../rules/catalogue.ts";
import { blockOccupancy as rule } from "../../rules/checks/block-occupancy.ts";
import { rowsExcused, rowsIn } from "../../rules/journey/places.ts";
import { hauledOf } from "../../rules/journey/undriven.ts";
import type { Span } from "../../rules/kernels/limit-table.ts";
import { intersect, type Stretch, stretchAt, subtract } from "../../rules/kernels/stretches.ts";
import { NEEDS, notInLine } from "../../rules/needs.ts";
import { wording } from "../../rules/rule.ts";
import type { Sql } from "../../store/core/duckdb.ts";
import {
  type FleetBreach,
  type FleetRule,
  type JourneyOnPath,
  type Lack,
  OF_CURRENT_RUNS,
  type Passage,
  passageOf,
} from "./fleet-rule.ts";

/** The time for which some part of a train was surely in a block, or in another's possession. */
interface Visit extends Omit<Passage, "run_id"> {
  /** Null in a possession that names a track, when the train's own is not known. */
  track: string | null;
  place: string;
  possession: boolean;
  /** It could enter although another train was there. */
  allowed: boolean;
}

const TYPES = {
  place: "VARCHAR",
  track: "VARCHAR",
  possession: "BOOLEAN",
  allowed: "BOOLEAN",
  driver: "VARCHAR",
  start_ms: "BIGINT",
  end_ms: "BIGINT",
  sample_start: "INTEGER",
  sample_end: "INTEGER",
  pk_start: "DOUBLE",
  pk_end: "DOUBLE",
} satisfies Record<keyof Visit, string>;
const FIELDS = Object.keys(TYPES) as (keyof Visit)[];

/** One run's visits. It makes hundreds, so on their way to the store each field is one list. */
export type BlockVisits = { [F in keyof Visit]: Visit[F][] } & {
  run_id: string;
  line: string;
  from_ms: number;
  to_ms: number;
  margin_ms: number;
};

const NO_TRACK = phrase(
  "The track is not known on some of the run. Supply the track channel, or default_track in the line.",
  "No se conoce la vía en parte del recorrido. Aporte un registro que la incluya, o indique la vía habitual de la línea.",
);

export function blockVisitsOf(
  run: Run,
  onPath: () => JourneyOnPath,
  reference: Reference,
  lacks: Lack[],
): BlockVisits[] {
  const lines = [reference.line, ...(reference.lines ?? [])];
  const inForce = ruleInForce(rule, reference, run.samples.time[0]);
  if (!inForce) return [];
  const blocked = lines.some(({ blocks }) => blocks.length > 0);
  if (!blocked) lacks.push({ rule: rule.id, ...notInLine("blocks") });
  if (!blocked && !reference.orders?.some(({ kind }) => kind === "possession")) return [];
  const { journey, placeOf } = onPath();
  const { line, number } = journey;
  const { orders = [] } = journey.reference;
  // A train with no number might be the very one that holds the possession.
  const others = orders.filter(
    (order) => order.kind === "possession" && (!order.train || (number && order.train !== number)),
  );
  if (!blocked && others.length === 0) return [];

  const tracks = journey.steps("track");
  if (!journey.located) lacks.push({ rule: rule.id, ...NEEDS.pk });
  else if (tracks.some(({ value }) => !value)) lacks.push({ rule: rule.id, ...NO_TRACK });
  // A hauled unit is in the block with the one that leads it.
  const driven = subtract(tracks, hauledOf(journey));
  const ordered = rowsExcused(journey, "enter_occupied");
  const mayFollow = [
    ordered,
    rowsExcused(journey, "pass_signal", "pass_signals"),
    journey.where("movement", "on_sight", "shunting"),
  ];
  const margin_ms = 1000 * (inForce.figures.clock_margin_seconds + (run.traits.timeStepS ?? 0));

  const visits = (
    place: string,
    span: Span & { track?: string },
    possession: boolean,
    during: Stretch[],
  ): (Visit & { line: string })[] => {
    const onTrack = intersect(driven, during).filter(({ value }) =>
      value ? value === (span.track ?? value) : possession,
    );
    if (onTrack.length === 0) return [];
    return intersect(onTrack, rowsIn(journey, span, "surely", journey.train.lengthM)).map((rows) =>
      Object.assign(passageOf(onPath(), rows), {
        line: placeOf((span.from + span.to) / 2).line,
        driver: textAt(run.samples.driver, rows.from) ?? null,
        track: possession && !span.track ? "" : (rows.value ?? null),
        place,
        possession,
        allowed: (possession ? [ordered] : mayFollow).some((stretches) => stretchAt(stretches, rows.from)),
      }),
    );
  };
  const all = [
    ...line.blocks.flatMap((block) => visits(block.id, block, false, [journey.whole])),
    ...others.flatMap((order) => {
      const { pk_from: from, pk_to: to, track } = order;
      if (from === undefined || to === undefined) return [];
      const hours = { from: journey.rowAt(Date.parse(order.time)), to: journey.rowAt(endOfOrder(order)) };
      return visits(order.reference ?? order.time, { from, to, track }, true, [hours]);
    }),
  ];
  const [from_ms, to_ms] = [journey.time[0], journey.time[journey.length - 1]];
  return [...groupBy(all, (visit) => visit.line)].map(([id, some]) => {
    const lists = Object.fromEntries(FIELDS.map((field) => [field, some.map((visit) => visit[field])]));
    return { ...lists, run_id: run.id, line: id, from_ms, to_ms, margin_ms } as BlockVisits;
  });
}

const SHAPE = JSON.stringify([
  {
    ...{ run_id: "VARCHAR", line: "VARCHAR", from_ms: "BIGINT", to_ms: "BIGINT", margin_ms: "DOUBLE" },
    ...Object.fromEntries(FIELDS.map((field) => [field, [TYPES[field]]])),
  },
]);

/** A row for each visit: with lists in its rows, DuckDB would rewrite ever more of the table at each checkpoint. */
export async function addBlockVisits(sql: Sql, runs: BlockVisits[]): Promise<void> {
  if (runs.length === 0) return;
  await sql.run(
    `INSERT INTO block_visits BY NAME
     SELECT r.run_id, r.line, r.from_ms, r.to_ms, r.margin_ms, ${FIELDS.map((field) => `unnest(r.${field}) AS ${field}`).join(", ")}
     FROM (SELECT unnest(from_json($runs, '${SHAPE}')) AS r)`,
    { runs: JSON.stringify(runs) },
  );
}

const visitsWhere = (condition: string): string => `FROM block_visits WHERE ${condition} AND ${OF_CURRENT_RUNS}`;

const hoursOf = (condition: string): string => `(
  SELECT id, unnest(range(epoch_ms(start) // ${HOUR_MS}, epoch_ms("end") // ${HOUR_MS} + 1)) AS hour FROM run_records WHERE ${condition})`;

/**
 * The visits of the runs that were under way in the same hour as one in a table. The bounds let DuckDB skip most of
 * the store, and the hours keep one late download from having every run since then judged again.
 */
function duringThoseIn(runs: string): string {
  const given = `id IN (FROM ${runs})`;
  const [first, last] = ["min(start)", 'max("end")'].map(
    (bound) => `(SELECT ${bound} FROM run_records WHERE ${given})`,
  );
  return `to_ms >= epoch_ms(${first}) AND from_ms <= epoch_ms(${last}) AND run_id IN (
    SELECT id FROM ${hoursOf(`"end" >= ${first} AND start <= ${last}`)} WHERE hour IN (SELECT hour FROM ${hoursOf(given)}))`;
}

/** Runs are judged some hundreds at a time, in order of time, so that memory does not grow with an ingest. */
const PORTIONS = `SELECT list(run_id) AS ids FROM (
  SELECT id AS run_id, row_number() OVER (ORDER BY start) // 250 AS portion FROM run_records WHERE id IN (FROM affected))
GROUP BY portion ORDER BY portion`;
const PORTION = "(SELECT unnest($ids))";

/** Whoever enters second answers for it. A train that follows another through many blocks is one finding. */
const SECOND_TRAINS = `
WITH visits AS (
  SELECT v.*, arg_max({ run_id: run_id, end_ms: end_ms }, end_ms) OVER (
    PARTITION BY line, track, place ORDER BY start_ms, run_id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS first
  FROM (${visitsWhere(duringThoseIn(PORTION))}) v WHERE NOT possession)
SELECT v.* EXCLUDE (first), other.id AS other_run, coalesce(other.train, other.vehicle, other.id) AS other_train,
  (least(v.first.end_ms, v.end_ms) - v.start_ms) / 1000 AS seconds
FROM visits v JOIN run_records own ON own.id = v.run_id JOIN run_records other ON other.id = v.first.run_id
WHERE v.run_id IN (FROM ${PORTION}) AND NOT allowed AND v.first.end_ms - v.start_ms > margin_ms
  -- Coupled units each have a recorder, so two runs are two trains only if their numbers, or else vehicles, differ.
  AND coalesce(own.train <> other.train, own.vehicle <> other.vehicle) AND coalesce(own.vehicle <> other.vehicle, true)
QUALIFY row_number() OVER (PARTITION BY v.run_id, other.id ORDER BY v.start_ms, place) = 1`;

type SecondTrain = Visit & Passage & { other_run: string; other_train: string; seconds: number };

const INTRUSIONS = `FROM (${visitsWhere("possession AND run_id IN (FROM affected)")})
  WHERE NOT allowed AND end_ms - start_ms > margin_ms`;

export const blockOccupancy: FleetRule = {
  rule,
  affected: `SELECT DISTINCT run_id FROM block_visits WHERE ${duringThoseIn("unsettled_runs")}`,
  async find(sql) {
    const seconds: SecondTrain[] = [];
    for (const portion of await sql.rows<{ ids: string[] }>(PORTIONS)) {
      seconds.push(...(await sql.rows<SecondTrain>(SECOND_TRAINS, portion)));
    }
    const intrusions = await sql.rows<Visit & Passage>(INTRUSIONS);
    return [
      ...seconds.map(
        (visit): FleetBreach => ({
          at: visit,
          cause: "block",
          ...wording(
            "Entered block {source} while train {other_train} was in it; they shared it for {observed} s.",
            "Entró en el cantón {source} mientras lo ocupaba el tren {other_train}; coincidieron {observed} s.",
          ),
          observed: visit.seconds,
          unit: "s",
          source: visit.place,
          details: { other_train: visit.other_train, other_run: visit.other_run },
          anOrderCouldAllowIt: true,
        }),
      ),
      ...intrusions.map(
        (visit): FleetBreach => ({
          at: visit,
          cause: "possession",
          ...wording(
            "Entered someone else's possession ({source}) with no order to do so.",
            "Entró en una vía entregada a otro ({source}) sin autorización.",
          ),
          source: visit.place,
          doubt: visit.track === null ? phrase("its track is not known", "no se conoce su vía") : undefined,
        }),
      ),
    ];
  },
};
