import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { bookedStopsOf, departureMs } from "../journey/booked-stops.ts";
import type { Journey } from "../journey/journey.ts";
import { hoursOf, isOnTrack, metresFrom, passagesThrough, rowsExcused, rowsIn } from "../journey/places.ts";
import { rowAfter } from "../journey/shift.ts";
import { AT_STATION_M, neverStopped, rowBefore, stopAfter, stopsOf } from "../journey/stops.ts";
import { clip, intersect, rows, stretchAt } from "../kernels/stretches.ts";
import { spansWithin } from "../limits/orders.ts";
import { NEEDS, notInDocument } from "../needs.ts";
import { cutShort, doubtOfOrders } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { type Breach, defineRule, type Outcome, wording } from "../rule.ts";
import { isHeldShortOf } from "../signals/held.ts";

const figuresSchema = z.strictObject({
  booked_stops: z.boolean().optional().describe("Whether the train document's stops are checked"),
  early_departures: z.boolean().optional().describe("Whether leaving a passenger stop early is forbidden"),
  before_switches: z.boolean().optional().describe("Whether each switch of a shunting zone needs a stop"),
  at_station_m: z.number().positive().default(AT_STATION_M).describe("How far from the station's pk the stop may be"),
  at_switch_m: z.number().positive().default(100).describe("How far before the switch the stop may be"),
  early_seconds: seconds.default(30).describe("Leaving less early than this may be only the recorder's clock"),
  reaction_seconds: seconds.default(60).describe("The time from an order to stop until braking starts"),
  deceleration_ms2: z.number().positive().default(0.25).describe("The gentlest braking that counts as stopping"),
});

type Figures = z.output<typeof figuresSchema>;

function* unlessStopped(run: Journey, breach: Breach): Iterable<Outcome> {
  const { from, to } = breach.rows;
  if (clip(run.once(stopsOf), breach.rows).length === 0)
    yield neverStopped(run, from, to - 1) ? breach : cutShort(breach.rows);
}

const noStation = (name: string) =>
  phrase(
    "The line has no stations ({name}). Add them to its file.",
    "En la línea no figura la estación {name}. Añádala.",
    { name },
  );

function* bookedStops(run: Journey, { at_station_m, early_departures, early_seconds }: Figures): Iterable<Outcome> {
  if (!run.train.stops) yield { cause: run.reference.orders && "booked-stop", missing: notInDocument("stops") };
  for (const { name, pk, departure } of bookedStopsOf(run)) {
    if (pk === undefined) {
      yield { cause: "booked-stop", missing: noStation(name) };
      continue;
    }
    const station = { from: pk - at_station_m / 1000, to: pk + at_station_m / 1000 };
    if (run.orders("skip_stop").some(({ span }) => !span || metresFrom(span, pk) <= at_station_m)) continue;
    const inStation = intersect(run.once(stopsOf), rowsIn(run, station, "possibly"));
    const stops = inStation.filter(({ from }) => !isHeldShortOf(run, from, pk));
    // A train that passes twice is booked to stop once.
    for (const passage of stops.length > 0 ? [] : passagesThrough(run, station).slice(0, 1)) {
      // Once it is under way from the signal, a slow start no longer hides a stop.
      const held = clip(inStation, passage).at(-1);
      const rows = { from: held ? rowAfter(run, held.to, 50, passage.to - 1) : passage.from, to: passage.to };
      yield* unlessStopped(run, {
        rows,
        doubt: doubtOfOrders(run),
        cause: "booked-stop",
        source: name,
        ...wording("Did not make its booked stop at {source}.", "No efectuó la parada prescrita en {source}."),
      });
    }
    const left = stops.at(-1)?.to ?? run.length;
    const goneOn = left < run.length && rowsIn(run, station, "possibly").at(-1)?.to !== run.length;
    if (!early_departures || !departure || !goneOn) continue;
    const observed =
      Math.floor((departureMs(run, departure, run.time[left]) - run.time[left]) / 1000) - (run.traits.timeStepS ?? 0);
    if (observed > early_seconds) {
      yield {
        rows: rows(left),
        cause: "left-early",
        severity: "low",
        source: name,
        limit: 0,
        observed,
        unit: "s",
        ...wording("Left {source} {observed} s before its time.", "Salió de {source} {observed} s antes de su hora."),
      };
    }
  }
}

function* stopsAtSwitches(run: Journey, { at_switch_m }: Figures): Iterable<Outcome> {
  const { switches, shunting_zones } = run.line;
  const tested = rowsExcused(run, "test");
  for (const points of switches.filter((one) => shunting_zones.some((zone) => spansWithin([one], zone).length > 0))) {
    for (const { from, to } of passagesThrough(run, points)) {
      if (!isOnTrack(run, from, points) || stretchAt(tested, from)) continue;
      const approach = rowBefore(run, from, at_switch_m);
      const common = { rows: { from: approach, to }, cause: "switch", source: points.id };
      if (approach === 0 && stretchAt(run.moving, 0)) yield cutShort(common.rows);
      else
        yield* unlessStopped(run, {
          ...common,
          ...wording(
            "Did not stop before a switch of the shunting zone.",
            "No paró ante un desvío de la zona de maniobras.",
          ),
        });
    }
  }
}

function* orderedStops(run: Journey, figures: Figures): Iterable<Outcome> {
  for (const order of run.orders("stop")) {
    const { from } = hoursOf(run, order);
    if (order.fromMs < run.time[0] || (order.train && run.number === undefined)) continue;
    const breach = {
      cause: "order",
      severity: "high",
      source: order.name,
      ...wording("Did not stop as order {source} required.", "No se detuvo como ordenaba el telefonema {source}."),
    } as const;
    if (order.pk_to === undefined) {
      const { stop, ranOn } = stopAfter(run, from, {
        reactionSeconds: figures.reaction_seconds,
        decelerationMs2: figures.deceleration_ms2,
      });
      if (!stop) yield ranOn ? { ...breach, rows: ranOn } : cutShort(rows(from));
      continue;
    }
    const reachKm = figures.at_station_m / 1000;
    const passed = passagesThrough(run, { from: order.pk_to - reachKm, to: order.pk_to + reachKm }).find(
      (one) => one.from >= from,
    );
    if (passed) yield* unlessStopped(run, { ...breach, rows: { from, to: passed.to } });
  }
}

export const mandatoryStop = defineRule({
  id: "mandatory-stop",
  title: phrase("Mandatory stop", "Parada obligatoria"),
  explanation: phrase(
    "The train stops where it is booked to, when an order says so and, on works lines, before each switch of a shunting zone. It does not leave a passenger stop early.",
    "El tren para donde lo tiene prescrito, cuando un telefonema lo ordena y, en obras, ante cada desvío de una zona de maniobras. De una parada comercial no sale antes de su hora.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: [],
  figures: figuresSchema,
  *check(run, figures) {
    yield* orderedStops(run, figures);
    if (!run.located) return yield { missing: NEEDS.pk };
    if (figures.booked_stops) yield* bookedStops(run, figures);
    if (figures.before_switches) yield* stopsAtSwitches(run, figures);
  },
});
