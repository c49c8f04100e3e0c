/** What ASFA asks of the driver. The rules about the driver and the one about the equipment share it. */

import { z } from "zod";
import { kmh, label } from "../../model/fields.ts";
import type { Sentence } from "../../model/phrase.ts";
import { type Missed, speedOver } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { asfaEvents, asfaKind, asfaReading } from "../journey/supervision.ts";
import { clip, firstFrom, rows, type Stretch, stretchAt } from "../kernels/stretches.ts";
import type { Need } from "../needs.ts";
import { cutShort } from "../outcomes.ts";
import type { Outcome } from "../rule.ts";
import { missedButtons } from "./buttons.ts";

export const ASFA_NEEDS: Need[] = ["balises", "seconds"];
export const seconds = z.number().min(0).max(86_400);

/** The type set on ASFA Digital, or else the document's. */
export const typeAt = (run: Journey, row: number) => run.samples.asfa_type?.[row] || run.train.type;

export const acknowledgeFigures = z.strictObject({
  balises: z.array(label).describe("The balises that ask for an acknowledgement"),
  within_seconds: seconds.describe("The time to give it"),
  l2_above_type: kmh.optional().describe("An L2 asks for one too, on a train of a higher type than this"),
  not_on_analogue: z.array(label).optional().describe("The balises that ask for none on analogue ASFA"),
});

export function missedAcknowledgements(run: Journey, figures: z.output<typeof acknowledgeFigures>): Missed[] {
  const { balises, within_seconds, l2_above_type = Number.POSITIVE_INFINITY, not_on_analogue = [] } = figures;
  const asking = asfaKind(run) === "analogue" ? balises.filter((name) => !not_on_analogue.includes(name)) : balises;
  // A speed limit takes two balises, and sounds only at the second.
  const pairs = asfaEvents(run, "L10", "L11");
  const firsts = new Set(pairs.filter((row, i) => run.secondsBetween(row, pairs[i + 1]) <= within_seconds));
  const conditional = asfaEvents(run, "L2").filter((row) => (typeAt(run, row) ?? 0) > l2_above_type);
  const after = [...asfaEvents(run, ...asking).filter((row) => !firsts.has(row)), ...conditional].sort((a, b) => a - b);
  return missedButtons(run, after, "acknowledge", within_seconds);
}

export function missedAlarms(run: Journey, withinSeconds: number): Missed[] {
  return missedButtons(run, asfaEvents(run, "alarm"), "alarm_acknowledge", withinSeconds);
}

export interface TooFast {
  rows: Stretch;
  limit: number;
  /** Undefined where the recording does not show the speed well enough. */
  observed: number | undefined;
  afterSeconds: number;
}

export function tellTooFast({ rows, limit, observed, afterSeconds }: TooFast, words: Sentence): Outcome {
  const details = afterSeconds > 0 ? { after_seconds: afterSeconds } : undefined;
  return observed === undefined ? cutShort(rows) : { rows, limit, observed, unit: "km/h", details, ...words };
}

function tooFast(run: Journey, row: number, limit: number, afterSeconds = 0): TooFast[] {
  const speed = speedOver(run, row, limit, afterSeconds);
  if (speed === "unknown") return [{ rows: rows(row), limit, observed: undefined, afterSeconds }];
  return speed ? [{ rows: speed.rows, limit, observed: speed.least, afterSeconds }] : [];
}

const slowing = {
  kmh: kmh.describe("The speed to be down to"),
  within_seconds: seconds.describe("The time from the L1"),
};

export const slowdownFigures = z.strictObject({
  ...slowing,
  after_l2: z.array(z.strictObject(slowing)).optional().describe("The speeds to be down to, and by when, after an L2"),
  analogue_only: z.boolean().optional().describe("Whether ASFA Digital has its own curves in place of these"),
});

export function missedSlowdowns(run: Journey, figures: z.output<typeof slowdownFigures>): TooFast[] {
  if (figures.analogue_only && asfaKind(run) === "digital") return [];
  const after = (balise: string, due: { kmh: number; within_seconds: number }[] = []) =>
    asfaEvents(run, balise).flatMap((row) => due.flatMap((one) => tooFast(run, row, one.kmh, one.within_seconds)));
  const all = [...after("L1", [figures]), ...after("L2", figures.after_l2)].sort((a, b) => a.rows.from - b.rows.from);
  const missed: TooFast[] = [];
  for (const one of all) {
    const { from, to } = one.rows;
    const allowed = { from, to: run.rowAt(run.time[from] + one.afterSeconds * 1000) };
    // Once the brake is on, the signal has cleared or ASFA is out of play, the speed is no answer to this balise.
    const braked = clip(run.where("brake", "emergency"), allowed).length > 0;
    const cleared = (firstFrom(run.events("L3"), from) ?? run.length) < allowed.to;
    const last = missed.at(-1);
    const repeated = last?.observed !== undefined && from < last.rows.to;
    if (!braked && !cleared && !repeated && stretchAt(run.once(asfaReading), to - 1)) missed.push(one);
  }
  return missed;
}

export const approachFigures = z.strictObject({
  kmh: kmh.describe("The most at an L7, where nothing below applies"),
  by_selector: z.record(z.string(), kmh).optional().describe("The most for each position of the analogue selector"),
  slow_trains: z.strictObject({ up_to_type: kmh, kmh }).optional().describe("The most for trains up to a type"),
});

export function fastApproaches(run: Journey, { kmh, by_selector, slow_trains }: z.output<typeof approachFigures>) {
  return asfaEvents(run, "L7").flatMap((row) => {
    const slow = slow_trains && (typeAt(run, row) ?? Number.POSITIVE_INFINITY) <= slow_trains.up_to_type;
    return tooFast(run, row, by_selector?.[String(run.samples.asfa_selector?.[row])] ?? (slow ? slow_trains.kmh : kmh));
  });
}
