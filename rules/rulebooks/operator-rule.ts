/** An operator's own rule: one of the four kernels, with figures from their file. */

import { z } from "zod";
import { type CodeChannelName, NUMBER_CHANNELS, type NumberChannelName } from "../../model/channels.ts";
import { channelName, eventName } from "../../model/glossary/channels.ts";
import { asSentence, fill, joinPhrases, phrase } from "../../model/phrase.ts";
import type { NewRule } from "../../model/rulebook.ts";
import { bookedStopsOf } from "../journey/booked-stops.ts";
import { missedDeadlines, peakRow, valueAt } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { rowBefore, seenMoving, stopsOf } from "../journey/stops.ts";
import { buildLimitTable } from "../kernels/limit-table.ts";
import { episodes, intersect, rows, type Stretch, stretchAt, union } from "../kernels/stretches.ts";
import { Ceiling } from "../limits/ceiling.ts";
import { excessesOf } from "../limits/excess.ts";
import { lowerInZones, piecesOf } from "../limits/pieces.ts";
import { type Need, noChannel, notInDocument, notInLine } from "../needs.ts";
import { cutShort, lateAnswers } from "../outcomes.ts";
import type { Outcome, Rule } from "../rule.ts";
import { wording } from "../rule.ts";

type Kernel<K extends keyof NewRule> = NonNullable<NewRule[K]>;
type Bounds = { channel: NumberChannelName; at_least?: number; at_most?: number };

function pointsAhead(run: Journey, before: Kernel<"ceiling">["before"], sign: number): number[] {
  if (before === "booked_stop") return bookedStopsOf(run).flatMap(({ pk }) => pk ?? []);
  if (before === "station") return run.line.stations.map(({ pk }) => pk);
  const against = sign > 0 ? "decreasing" : "increasing";
  return run.line.signals.filter(({ direction }) => direction !== against).map(({ pk }) => pk);
}

/** The rows of the last metres before each stop that the train made. */
function approaches(run: Journey, metres: number): Stretch[] {
  return union(run.once(stopsOf).map(({ from: stop }) => ({ from: rowBefore(run, stop, metres) + 1, to: stop })));
}

function* ceilingRule(run: Journey, within: Stretch[], figures: Kernel<"ceiling">): Iterable<Outcome> {
  const { kmh, from, to, before, within_m = 0 } = figures;
  const limit = { kmh, cause: "operator" };
  const ceiling = new Ceiling(run);
  if (from !== undefined && to !== undefined) {
    for (const stretch of within) lowerInZones(run, ceiling, stretch, [{ from, to, limit }]);
  } else if (before && before !== "stop") {
    if (pointsAhead(run, before, 1).length + pointsAhead(run, before, -1).length === 0) {
      yield {
        missing:
          before === "booked_stop" ? notInDocument("stops") : notInLine(before === "station" ? "stations" : "signals"),
      };
    }
    for (const piece of intersect(run.once(piecesOf), within)) {
      const zones = pointsAhead(run, before, piece.sign).map((pk) => ({
        from: pk - (piece.sign * within_m) / 1000,
        to: pk,
        limit,
      }));
      ceiling.along(piece, piece.sign, buildLimitTable(zones, piece.sign, 0));
    }
  } else
    for (const stretch of before ? intersect(approaches(run, within_m), within) : within)
      ceiling.during(stretch, limit);
  for (const { from, to, observedKmh, doubt, inferred } of excessesOf(run, ceiling)) {
    yield {
      rows: { from, to },
      limit: kmh,
      observed: observedKmh,
      unit: "km/h",
      doubt,
      inferred,
      regulatorCode: "2.2.1.1",
      ...wording(
        "Ran at {observed} km/h where {limit} km/h are allowed.",
        "Circuló a {observed} km/h donde se permiten {limit} km/h.",
      ),
    };
  }
}

const AT_MOST = wording(
  "The {channel} channel read {observed}, and must be at most {limit}.",
  "{plain}: se registró {observed}, y el máximo es {limit}.",
);
const AT_LEAST = wording(
  "The {channel} channel read {observed}, and must be at least {limit}.",
  "{plain}: se registró {observed}, y el mínimo es {limit}.",
);
const LATE = wording(
  "Took {observed} s to answer with {expect}; {limit} s are allowed.",
  "Tardó {observed} s en responder con «{plain}»; el plazo es de {limit} s.",
);
const NEVER = wording(
  "Failed to answer with {expect}; {limit} s are allowed.",
  "No llegó a responder con «{plain}»; el plazo es de {limit} s.",
);

function boundsOf(run: Journey, { channel, at_least = -Infinity, at_most = Infinity }: Bounds) {
  const slack = (run.traits.slack?.[channel] ?? 0) + 1e-9;
  const recorded = (channel === "pk" ? run.pk : run.samples[channel]) as Float64Array;
  // A speed is held to the bound that favours the driver.
  const [least, greatest] = channel === "speed" ? [run.leastKmh, run.greatestKmh] : [recorded, recorded];
  return [
    { sign: 1, values: least, limit: at_most, bar: at_most + slack, says: AT_MOST },
    { sign: -1, values: greatest, limit: at_least, bar: at_least - slack, says: AT_LEAST },
  ].map(({ says, ...side }) => ({
    ...side,
    breach: {
      limit: side.limit,
      unit: NUMBER_CHANNELS[channel].unit || undefined,
      ...fill(says, { channel, plain: channelName(channel) }),
    },
  }));
}

function* episodeRule(run: Journey, within: Stretch[], figures: Kernel<"episode">): Iterable<Outcome> {
  const sides = boundsOf(run, figures);
  const seen = intersect(run.once(seenMoving), within);
  for (const { sign, values, bar, breach } of sides.filter(({ limit }) => Number.isFinite(limit))) {
    for (const found of episodes(seen, (row) =>
      Number.isNaN(values[row]) ? undefined : sign * values[row] > sign * bar,
    )) {
      const longEnough = figures.for_seconds === 0 || run.secondsOf(found) > figures.for_seconds;
      if (longEnough) yield { ...breach, rows: found, observed: values[peakRow(values, found, sign)] };
    }
  }
}

function* atEventRule(run: Journey, within: Stretch[], figures: Kernel<"at_event">): Iterable<Outcome> {
  const sides = boundsOf(run, figures);
  for (const row of run.events(...figures.events).filter((one) => stretchAt(within, one))) {
    const [low, high] = sides.map(({ values }) => valueAt(run, values, row, figures.after_seconds));
    if (!low || !high) yield cutShort(rows(row));
    else if (low.least > sides[0].bar) yield { ...sides[0].breach, rows: low.rows, observed: low.least };
    else if (high.most < sides[1].bar) yield { ...sides[1].breach, rows: high.rows, observed: high.most };
  }
}

function deadlineRule(
  run: Journey,
  within: Stretch[],
  { after, expect, within_seconds }: Kernel<"deadline">,
): Outcome[] {
  const calls = run.events(...after).filter((row) => stretchAt(within, row));
  const missed = missedDeadlines(run, {
    after: calls,
    answers: run.events(expect),
    withinSeconds: within_seconds,
    logged: run.logs(expect),
  });
  const names = { expect, plain: eventName(expect) };
  return lateAnswers(missed, within_seconds, { late: fill(LATE, names), never: fill(NEVER, names) });
}

function needsOf({ ceiling, episode, deadline, at_event }: NewRule): Need[] {
  if (ceiling)
    return ceiling.from !== undefined || (ceiling.before && ceiling.before !== "stop")
      ? ["pk"]
      : ceiling.before
        ? ["seconds"]
        : [];
  if (episode) return [episode.channel];
  if (deadline) return ["event", "seconds"];
  return at_event ? ["event", "seconds", at_event.channel] : [];
}

export function operatorRule(definition: NewRule): Rule {
  const { id, kind, severity, responsible, when = {}, ceiling, episode, deadline, at_event } = definition;
  const title = asSentence(definition.title);
  const settings = JSON.stringify({ when: definition.when, ceiling, episode, deadline, at_event });
  return {
    id,
    title,
    explanation: phrase("An operator's rule: {settings}", "Regla propia del operador: {title}.", { settings, title }),
    responsible,
    severity,
    needs: needsOf(definition),
    figures: z.strictObject({}),
    *check(run) {
      let within = [run.whole];
      for (const [channel, values] of Object.entries(when) as [CodeChannelName, string | string[]][]) {
        if (run.steps(channel).every((step) => !step.value)) return yield { missing: noChannel(channel) };
        within = intersect(within, run.where(channel, ...([values].flat() as never[])));
      }
      const outcomes = [
        ...(ceiling ? ceilingRule(run, within, ceiling) : []),
        ...(episode ? episodeRule(run, within, episode) : []),
        ...(deadline ? deadlineRule(run, within, deadline) : []),
        ...(at_event ? atEventRule(run, within, at_event) : []),
      ];
      for (const outcome of outcomes) {
        yield "missing" in outcome ? outcome : { ...outcome, kind, ...joinPhrases([title, outcome], ". ") };
      }
    },
  };
}
