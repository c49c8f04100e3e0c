/** The regime and the track, which recorders seldom log: the recording's, else the orders', else the line's. */

import type { EventName } from "../../model/channels.ts";
import { usageAlong } from "../../model/network/usage.ts";
import {
  clip,
  firstFrom,
  intersect,
  overlay,
  type Step,
  type Stretch,
  stretchAt,
  subtract,
  union,
  withValue,
} from "../kernels/stretches.ts";
import { hoursOf, rowReaching, rowsIn } from "./places.ts";
import type { Witness } from "./witness.ts";

function withOrders(run: Witness, state: "regime" | "track", defaults: Step[]): Step[] {
  let steps = defaults;
  for (const order of run.orders(state)) {
    const hours = hoursOf(run, order);
    const placed = order.span && run.located ? clip(rowsIn(run, order.span, "surely"), hours) : undefined;
    const sure = (placed || !order.span) && (!order.train || run.number !== undefined);
    if (order[state])
      steps = overlay(steps, withValue(placed ?? clip([run.whole], hours), sure ? order[state] : undefined));
  }
  return steps;
}

const known = (steps: Step[]) => steps.filter((step) => step.value !== undefined);

/** NEC 4.2.8: with transmission back, BCA starts again at the next board or signal. */
function rowOfNextSignal(run: Witness, row: number): number {
  const leg = stretchAt(run.course.legs, row);
  const here = run.pkAt(row);
  if (!leg?.sign || here === null) return row;
  const ahead = run.line.signals.map(({ pk }) => pk * leg.sign).filter((x) => x > here * leg.sign);
  return ahead.length > 0
    ? rowReaching(
        run,
        leg,
        ahead.reduce((a, b) => Math.min(a, b)),
      )
    : row;
}

const after = (run: Witness, rows: readonly number[], row: number) => firstFrom(rows, row + 1) ?? run.length;

/** From each of these events until the transmission is back. */
export function withoutTransmission(run: Witness, ...events: EventName[]): Stretch[] {
  return union(
    run.events(...events).map((from) => ({ from, to: after(run, run.events("bca_transmission_restored"), from) })),
  );
}

/** Where the recording shows that a train taken to be under BCA was not. */
function outOfBca(run: Witness): Step[][] {
  const fallback = run.assumptions.unrecorded.regime.includes("BAS") ? "BAS" : undefined;
  const releases = run.events("release");
  const lost = withoutTransmission(run, "bca_transmission_lost").flatMap(({ from: row, to: restored }) => {
    const to = restored < run.length ? rowOfNextSignal(run, restored) : run.length;
    // BAS starts once the braking curve is released or the train has stopped (NEC 4.2.7).
    const from = Math.min(to, after(run, releases, after(run, releases, row)), stretchAt(run.moving, row)?.to ?? row);
    return [withValue<string>([{ from: row, to: from }], undefined), withValue([{ from, to }], fallback)];
  });
  const otherwise = union([...run.where("bca", "off"), ...run.where("protection", "ASFA", "EBICAB", "none")]);
  // The moment BCA really ends comes some time after its announcement, and is not logged.
  return [withValue<string>(withoutTransmission(run, "bca_end"), undefined), ...lost, withValue(otherwise, fallback)];
}

export function showingCabLimit(run: Witness): Stretch[] {
  return union(run.settings("cab_limit").filter((step) => step.value !== undefined));
}

export function regimeSteps(run: Witness, recorded: Step[]): Step[] {
  if (recorded.every((step) => step.value)) return recorded;
  let steps: Step[] = usageAlong(run.line, run.length).map(({ from, to, default_regime }) => ({
    from,
    to,
    value: default_regime,
  }));
  // Where BCA is the usual block, a limit in the cab shows it, unless ASFA was reading its balises too.
  if (run.assumptions.unrecorded.regime.includes("BCA") && !run.hasBalises) {
    steps = overlay(steps, withValue(subtract(showingCabLimit(run), known(steps)), "BCA"));
  }
  const presumedBca = steps.filter((step) => step.value === "BCA");
  for (const change of presumedBca.length > 0 ? outOfBca(run) : [])
    steps = overlay(steps, intersect(change, presumedBca));
  return overlay(withOrders(run, "regime", steps), known(recorded));
}

export function trackSteps(run: Witness, recorded: Step[]): Step[] {
  if (recorded.every((step) => step.value)) return recorded;
  const defaults = usageAlong(run.line, run.length).flatMap(({ default_track: usual, ...rows }) =>
    typeof usual === "object"
      ? clip(run.course.legs, rows).map(({ from, to, sign }) => ({
          from,
          to,
          value: [usual.decreasing, undefined, usual.increasing][sign + 1],
        }))
      : withValue([rows], usual),
  );
  return overlay(withOrders(run, "track", defaults), known(recorded));
}
