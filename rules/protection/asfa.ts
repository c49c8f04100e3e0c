/** What ASFA asks of the driver. The rules about the driver and the one about the equipment share it. */
import { z } from "zod";
import { kmh, label } from "../../model/fields.ts";
import type { Sentence } from "../../model/phrase.ts";
import { type Missed, missedDeadlines, speedOver } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { clip, rows, type Stretch, stretchAt, subtract } from "../kernels/stretches.ts";
import type { Need } from "../needs.ts";
import { cutShort } from "../outcomes.ts";
import type { Breach, Outcome } from "../rule.ts";

export const ASFA_NEEDS: Need[] = ["balises", "seconds"];
export const seconds = z.number().min(0).max(86_400);

/** The rows on which ASFA reads its balises. */
export function asfaReading(run: Journey): Stretch[] {
  const inhibited = [
    run.where("regime", "BCA"),
    run.where("asfa", "off"),
    run.where("asfa_mode", "BTS", "MBRA", "EXT"),
  ];
  return subtract([run.whole], ...inhibited);
}

export function asfaEvents(run: Journey, ...names: string[]): number[] {
  return run.events(...names).filter((row) => stretchAt(run.once(asfaReading), row));
}

/** The type set on ASFA Digital, or else the document's. */
const typeAt = (run: Journey, row: number) => run.samples.asfa_type?.[row] || run.train.type;

export const acknowledgeFigures = z.strictObject({
  balises: z.array(label).describe("The balises that ask for an acknowledgement"),
  within_seconds: seconds.describe("The time to give it"),
  l2_above_type: kmh.optional().describe("An L2 asks for one too, on a train of a higher type than this"),
});

export function missedAcknowledgements(run: Journey, figures: z.output<typeof acknowledgeFigures>): Missed[] {
  const { balises, within_seconds, l2_above_type = Number.POSITIVE_INFINITY } = figures;
  // A speed limit takes two balises, and sounds only at the second.
  const pairs = asfaEvents(run, "L10", "L11");
  const firsts = new Set(pairs.filter((row, i) => run.secondsBetween(row, pairs[i + 1]) <= within_seconds));
  const conditional = asfaEvents(run, "L2").filter((row) => (typeAt(run, row) ?? 0) > l2_above_type);
  const after = [...asfaEvents(run, ...balises).filter((row) => !firsts.has(row)), ...conditional].sort(
    (a, b) => a - b,
  );
  return missedDeadlines(run, { after, answers: run.events("acknowledge"), withinSeconds: within_seconds });
}

export function missedAlarms(run: Journey, withinSeconds: number): Missed[] {
  return missedDeadlines(run, {
    after: asfaEvents(run, "alarm"),
    answers: run.events("alarm_acknowledge"),
    withinSeconds,
  });
}

export interface TooFast {
  rows: Stretch;
  limit: number;
  /** Undefined where the recording does not show the speed well enough. */
  observed: number | undefined;
}

export function told(found: TooFast[], words: Sentence & Pick<Breach, "details">): Outcome[] {
  return found.map((one) => (one.observed === undefined ? cutShort(one.rows) : { ...one, ...words, unit: "km/h" }));
}

function tooFast(run: Journey, row: number, limit: number, afterSeconds = 0): TooFast[] {
  const speed = speedOver(run, row, limit, afterSeconds);
  if (speed === "unknown") return [{ rows: rows(row), limit, observed: undefined }];
  return speed ? [{ rows: speed.rows, limit, observed: speed.least }] : [];
}

export const slowdownFigures = z.strictObject({
  kmh: kmh.describe("The speed to be down to"),
  within_seconds: seconds.describe("The time from the L1"),
});

export function missedSlowdowns(run: Journey, { kmh, within_seconds }: z.output<typeof slowdownFigures>): TooFast[] {
  const missed: TooFast[] = [];
  for (const one of asfaEvents(run, "L1").flatMap((row) => tooFast(run, row, kmh, within_seconds))) {
    const { from, to } = one.rows;
    // Once the emergency brake is on, or ASFA is out of play, the speed is no longer the driver's answer to this balise.
    const braked = clip(run.where("brake", "emergency"), {
      from,
      to: run.rowAt(run.time[from] + within_seconds * 1000),
    });
    const last = missed.at(-1);
    const repeated = last?.observed !== undefined && from < last.rows.to;
    if (braked.length === 0 && !repeated && stretchAt(run.once(asfaReading), to - 1)) missed.push(one);
  }
  return missed;
}

export const approachFigures = z.strictObject({
  kmh: kmh.describe("The most at an L7, where nothing below applies"),
  by_selector: z.record(z.string(), kmh).optional().describe("The most for each position of the selector"),
  slow_trains: z.strictObject({ up_to_type: kmh, kmh }).optional().describe("The most for trains up to a type"),
});

export function fastApproaches(run: Journey, { kmh, by_selector, slow_trains }: z.output<typeof approachFigures>) {
  return asfaEvents(run, "L7").flatMap((row) => {
    const slow = slow_trains && (typeAt(run, row) ?? Number.POSITIVE_INFINITY) <= slow_trains.up_to_type;
    return tooFast(run, row, by_selector?.[String(run.samples.asfa_selector?.[row])] ?? (slow ? slow_trains.kmh : kmh));
  });
}
