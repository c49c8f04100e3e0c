import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import { endOfOrder, ruleInForce } from "../../rules/catalogue.ts";
import { blockOccupancy as rule } from "../../rules/checks/block-occupancy.ts";
import type { Journey } from "../../rules/journey/journey.ts";
import { rowsExcused, rowsIn } from "../../rules/journey/places.ts";
import type { Span } from "../../rules/kernels/profile.ts";
import { clip, intersect, type Stretch, stretchAt } from "../../rules/kernels/stretches.ts";
import { NEEDS, notInLine } from "../../rules/needs.ts";
import { type FleetBreach, type FleetRule, type Lack, OF_CURRENT_RUNS, type Passage, passageOf } from "./fleet-rule.ts";

/** The time for which some part of a train was surely in a block, or in another's possession. */
export interface BlockVisit extends Passage {
  line: string;
  /** Null in a possession that names a track, when the train's own is not known. */
  track: string | null;
  place: string;
  possession: boolean;
  margin_ms: number;
  /** It could enter although another train was there. */
  allowed: boolean;
}

const NO_TRACK = {
  es: "No se conoce la vía en parte del recorrido. Aporte el canal track, o default_track en la línea.",
  en: "The track is not known on some of the run. Supply the track channel, or default_track in the line.",
};

export function blockVisitsOf(run: Run, journeyOf: () => Journey, reference: Journey["reference"], lacks: Lack[]) {
  const { line, orders = [], train } = reference;
  const inForce = ruleInForce(rule, reference, run.samples.time[0]);
  if (!inForce) return [];
  if (line.blocks.length === 0) lacks.push({ rule: rule.id, ...notInLine("blocks") });
  const number = run.train ?? train?.number;
  // A train with no number might be the very one that holds the possession.
  const others = orders.filter(
    (order) => order.kind === "possession" && (!order.train || (number && order.train !== number)),
  );
  if (line.blocks.length + others.length === 0) return [];

  const journey = journeyOf();
  const tracks = journey.steps("track");
  if (!journey.located) lacks.push({ rule: rule.id, es: NEEDS.pk.es, en: NEEDS.pk.en });
  else if (tracks.some(({ value }) => !value)) lacks.push({ rule: rule.id, ...NO_TRACK });
  const ordered = rowsExcused(journey, "enter_occupied");
  const mayFollow = [
    ordered,
    rowsExcused(journey, "pass_signal", "pass_signals"),
    journey.where("movement", "on_sight", "shunting"),
  ];
  const margin_ms = 1000 * (inForce.figures.clock_margin_seconds + (run.traits.timeStepS ?? 0));

  const visits = (place: string, span: Span & { track?: string }, possession: boolean, during: Stretch): BlockVisit[] =>
    intersect(tracks, clip(rowsIn(journey, span, "surely", journey.train.lengthM), during))
      .filter(({ value }) => (value ? value === (span.track ?? value) : possession))
      .map((rows) => ({
        ...passageOf(journey, rows),
        run_id: run.id,
        driver: textAt(run.samples.driver, rows.from) ?? null,
        line: line.id,
        track: possession && !span.track ? "" : (rows.value ?? null),
        place,
        possession,
        margin_ms,
        allowed: (possession ? [ordered] : mayFollow).some((stretches) => stretchAt(stretches, rows.from)),
      }));
  return [
    ...line.blocks.flatMap((block) => visits(block.id, block, false, journey.whole)),
    ...others.flatMap((order) => {
      const { pk_from: from, pk_to: to, track } = order;
      if (from === undefined || to === undefined) return [];
      const hours = { from: journey.rowAt(Date.parse(order.time)), to: journey.rowAt(endOfOrder(order)) };
      return visits(order.reference ?? order.time, { from, to, track }, true, hours);
    }),
  ];
}

const WINDOW = `(SELECT min(epoch_ms(start)) AS from_ms, max(epoch_ms("end")) AS to_ms
  FROM run_records WHERE id IN (FROM unsettled_runs))`;

/** Whoever enters second answers for it. A train that follows another through many blocks is one finding. */
const SECOND_TRAINS = `
WITH hours AS (SELECT min(start_ms) - ${DAY_MS} AS from_ms, max(end_ms) AS to_ms FROM block_visits WHERE run_id IN (FROM affected)),
visits AS (
  SELECT v.*, arg_max({ run_id: run_id, end_ms: end_ms }, end_ms) OVER (
    PARTITION BY line, track, place ORDER BY start_ms, run_id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS first
  FROM block_visits v, hours WHERE NOT possession AND end_ms >= from_ms AND start_ms <= to_ms AND ${OF_CURRENT_RUNS})
SELECT v.* EXCLUDE (first), other.id AS other_run, coalesce(other.train, other.vehicle, other.id) AS other_train,
  (least(v.first.end_ms, v.end_ms) - v.start_ms) / 1000 AS seconds
FROM visits v JOIN run_records own ON own.id = v.run_id JOIN run_records other ON other.id = v.first.run_id
WHERE v.run_id IN (FROM affected) AND NOT allowed AND v.first.end_ms - v.start_ms > margin_ms
  -- Coupled units each have a recorder, so two runs are two trains only if their numbers, or else vehicles, differ.
  AND coalesce(own.train <> other.train, own.vehicle <> other.vehicle) AND coalesce(own.vehicle <> other.vehicle, true)
QUALIFY row_number() OVER (PARTITION BY v.run_id, other.id ORDER BY v.start_ms, place) = 1`;

const INTRUSIONS = `FROM block_visits WHERE possession AND NOT allowed AND end_ms - start_ms > margin_ms
  AND run_id IN (FROM affected) AND ${OF_CURRENT_RUNS}`;

export const blockOccupancy: FleetRule = {
  rule,
  affected: `SELECT DISTINCT run_id FROM block_visits, ${WINDOW} WHERE end_ms >= from_ms AND start_ms <= to_ms`,
  async find(sql) {
    const seconds = await sql.rows<BlockVisit & { other_run: string; other_train: string; seconds: number }>(
      SECOND_TRAINS,
    );
    const intrusions = await sql.rows<BlockVisit>(INTRUSIONS);
    return [
      ...seconds.map(
        (visit): FleetBreach => ({
          at: visit,
          cause: "block",
          es: "Entró en el cantón {source} mientras lo ocupaba el tren {other_train}; coincidieron {observed} s.",
          en: "Entered block {source} while train {other_train} was in it; they shared it for {observed} s.",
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
          es: "Entró en una vía entregada a otro ({source}) sin autorización.",
          en: "Entered someone else's possession ({source}) with no order to do so.",
          source: visit.place,
          doubt: visit.track === null ? { es: "no se conoce su vía", en: "its track is not known" } : undefined,
        }),
      ),
    ];
  },
};
