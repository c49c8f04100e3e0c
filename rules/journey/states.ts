/** The regime and the track, which recorders seldom log: the recording's, else the orders', else the line's. */
import { clip, intersect, overlay, type Step, type Stretch, stretchAt, withValue } from "../kernels/stretches.ts";
import type { Journey } from "./journey.ts";
import { hoursOf, rowReaching, rowsIn } from "./places.ts";

function withOrders(run: Journey, state: "regime" | "track", defaults: Step[]): Step[] {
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
function rowOfNextSignal(run: Journey, row: number): number {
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

/** Where the events show that a train taken to be under BCA was not. */
function outOfBca(run: Journey): Step[][] {
  const after = (rows: readonly number[], row: number) => rows.find((other) => other > row) ?? run.length;
  const restored = run.events("bca_transmission_restored");
  const releases = run.events("release");
  const lost = run.events("bca_transmission_lost").flatMap((row) => {
    const to = after(restored, row) < run.length ? rowOfNextSignal(run, after(restored, row)) : run.length;
    // BAS starts once the braking curve is released or the train has stopped (NEC 4.2.7).
    const from = Math.min(to, after(releases, after(releases, row)), stretchAt(run.moving, row)?.to ?? row);
    return [withValue<string>([{ from: row, to: from }], undefined), withValue([{ from, to }], "BAS")];
  });
  // The moment BCA really ends comes some time after its announcement, and is not logged.
  const ended = run
    .events("bca_end")
    .map((from) => withValue<string>([{ from, to: after(restored, from) }], undefined));
  return [...ended, ...lost, withValue(run.where("bca", "off"), "BAS")];
}

export function regimeSteps(run: Journey, recorded: Step[]): Step[] {
  if (recorded.every((step) => step.value)) return recorded;
  const { default_regime } = run.line;
  if (!default_regime && !run.samples.cab_limit) return overlay(withOrders(run, "regime", recorded), known(recorded));
  const showsCabLimit: Stretch[] = default_regime
    ? []
    : run.settings("cab_limit").filter((step) => step.value !== undefined);
  const inCab = showsCabLimit.length > 0 ? [{ from: showsCabLimit[0].from, to: run.length }] : [];
  let steps = overlay<string>(withValue([run.whole], default_regime), withValue(inCab, "BCA"));
  const presumedBca = steps.filter((step) => step.value === "BCA");
  for (const change of outOfBca(run)) steps = overlay(steps, intersect(change, presumedBca));
  return overlay(withOrders(run, "regime", steps), known(recorded));
}

export function trackSteps(run: Journey, recorded: Step[]): Step[] {
  if (recorded.every((step) => step.value)) return recorded;
  const usual = run.line.default_track;
  const defaults =
    typeof usual === "object"
      ? run.course.legs.map(({ from, to, sign }) => ({
          from,
          to,
          value: [usual.decreasing, undefined, usual.increasing][sign + 1],
        }))
      : withValue([run.whole], usual);
  return overlay(withOrders(run, "track", defaults), known(recorded));
}
