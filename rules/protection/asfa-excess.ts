/** Where the train ran above a curve of ASFA Digital: the recorded one, or else the one worked out. */
import { phrase, type Sentence } from "../../model/phrase.ts";
import { ASFA_BUTTONS } from "../journey/cabs.ts";
import { peakRow } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { seenMoving } from "../journey/stops.ts";
import { cabPrevails, equipmentBrakeAfter } from "../journey/supervision.ts";
import { clip, episodes, intersect, type Stretch, subtract } from "../kernels/stretches.ts";
import { NEEDS } from "../needs.ts";
import { baliseControlsOf, type Control, modeControlsOf, settingAt } from "./asfa-controls.ts";
import { type ControlName, CURVES, kmhOn } from "./asfa-curves.ts";

export interface CurveExcess extends Stretch {
  /** Of the row that was furthest above the control curve. */
  limit: number;
  observed: number;
  /** The first stretch above the intervention curve too. */
  beyond: Stretch | undefined;
  /** Undefined for a recorded curve. */
  name?: ControlName;
  doubt?: Sentence;
}

/** A curve that was worked out is proven broken only once it has been down to the RCF's figure for this long. */
const AT_OFFICIAL_SECONDS = 5;

const DOUBTS = {
  shape: phrase(
    "the curve was worked out, and the regulation gives only its final speed",
    "la curva es calculada, y el reglamento solo fija su velocidad final",
  ),
  guessed: phrase(
    "on older track an L1 may be for a speed restriction or a level crossing, whose control could have ended",
    "en instalaciones antiguas una L1 puede ser de una limitación o de un paso a nivel, cuyo control pudo haber terminado",
  ),
  raised: phrase(
    "the recorder is not known to log ASFA's buttons, and the driver may have raised the control speed",
    "no consta que el registrador grabe los pulsadores del ASFA, y el maquinista pudo aumentar la velocidad de control",
  ),
};

type Along = (row: number) => number;

function excessesOver(run: Journey, within: Stretch[], control: Along, intervention: Along): CurveExcess[] {
  const { leastKmh } = run;
  // The equipment writes 0 where it has no curve.
  const over = (curve: Along) => (row: number) =>
    Number.isNaN(curve(row) + leastKmh[row]) ? undefined : curve(row) > 0 && leastKmh[row] > run.barOver(curve(row));
  return episodes(within, over(control)).map((rows) => {
    let worst = rows.from;
    for (let row = rows.from; row < rows.to; row++)
      if (leastKmh[row] - control(row) > leastKmh[worst] - control(worst)) worst = row;
    const [beyond] = episodes([rows], over(intervention));
    return { ...rows, limit: Math.round(control(worst) * 100) / 100, observed: run.speed[worst], beyond };
  });
}

function firstAbove(speed: Float64Array, curve: Float64Array, { from, to }: Stretch): number {
  let row = from;
  while (row < to && !(speed[row] > curve[row])) row++;
  return row;
}

function overRecorded(run: Journey, control: Float64Array): CurveExcess[] {
  const off = [run.once(cabPrevails), run.where("asfa", "off"), run.where("asfa_mode", "EXT")];
  const suspect = subtract(run.once(seenMoving), ...off).map((rows) => ({
    from: firstAbove(run.leastKmh, control, rows),
    to: rows.to,
  }));
  return excessesOver(
    run,
    suspect,
    (row) => control[row],
    (row) => run.samples.asfa_if?.[row] ?? Number.NaN,
  );
}

/** With the button not logged, the highest speed that it could have allowed. */
function lenientKmh(run: Journey, { name, since, officialKmh }: Control): number {
  if (run.logs(...ASFA_BUTTONS)) return officialKmh;
  const set = { ...settingAt(run, since), raised: true };
  const known = name !== "warning" || set.fast;
  return Math.max(officialKmh, CURVES[known ? name : "caution"](set).control.toKmh);
}

function doubtOf(run: Journey, control: Control, excess: CurveExcess, atFinal: (row: number) => boolean) {
  const { from, to, beyond, observed } = excess;
  const seconds = run.secondsBetween(from, to - 1);
  if (beyond && equipmentBrakeAfter(run, from, 0, seconds + 2) !== undefined) return undefined;
  const slowed = run.leastKmh[peakRow(run.leastKmh, { from: control.from, to: from + 1 }, -1)] <= control.control.toKmh;
  if (control.guessed && slowed) return DOUBTS.guessed;
  const marginKmh = control.intervention.toKmh - control.control.toKmh;
  const official = episodes([excess], (row) =>
    Number.isNaN(run.speed[row]) ? undefined : atFinal(row) && run.leastKmh[row] > control.officialKmh + marginKmh,
  );
  if (!beyond || !official.some((rows) => run.secondsOf(rows) >= AT_OFFICIAL_SECONDS)) return DOUBTS.shape;
  return observed > lenientKmh(run, control) + marginKmh ? undefined : DOUBTS.raised;
}

/** Once the emergency brake is on, the speed is no longer the driver's. */
function overWorkedOut(run: Journey, controls: Control[]): CurveExcess[] {
  const braked = run.where("brake", "emergency").map(({ from, to }) => ({ from: from + 1, to }));
  const driven = subtract(run.moving, braked);
  return controls.flatMap((control) => {
    if (run.topKmh <= control.control.toKmh) return [];
    const on = (curve: Control["control"]) => (row: number) => kmhOn(curve, run.secondsBetween(control.since, row));
    const atFinal = (row: number) => on(control.control)(row) === control.control.toKmh;
    return excessesOver(run, clip(driven, control), on(control.control), on(control.intervention))
      .filter(({ from }) => control.name !== "previa" || from > run.speedsAround(control.from)[1])
      .map((excess) => ({ ...excess, name: control.name, doubt: doubtOf(run, control, excess, atFinal) }));
  });
}

/** Controls overlap, and one stretch above several is told by the gravest. */
function gravest(all: CurveExcess[]): CurveExcess[] {
  const weight = ({ doubt, observed, limit }: CurveExcess) => (doubt ? 0 : 1000) + observed - limit;
  const told: CurveExcess[] = [];
  for (const one of all.toSorted((a, b) => a.from - b.from)) {
    const last = told.at(-1);
    if (!last || one.from > last.to) told.push(one);
    else
      told[told.length - 1] = {
        ...(weight(one) > weight(last) ? one : last),
        from: last.from,
        to: Math.max(last.to, one.to),
      };
  }
  return told;
}

/** The limits of the train's type, of BTS and of shunting are left to the rule of overspeed. */
export function curveExcessesOf(run: Journey): CurveExcess[] {
  if (NEEDS.asfa_vc.met(run)) return overRecorded(run, run.samples.asfa_vc as Float64Array);
  const stricter = (control: Control) => control.control.toKmh < (run.train.type ?? Number.POSITIVE_INFINITY);
  const byType = run.samples.asfa_type ? run.once(modeControlsOf).filter(({ name }) => name === "clear") : [];
  return gravest(overWorkedOut(run, [...run.once(baliseControlsOf), ...byType].filter(stricter)));
}

/** The stretches on which the equipment had to brake for the speed. */
export function aboveInterventionOf(run: Journey): CurveExcess[] {
  const excesses = run.once(curveExcessesOf);
  if (NEEDS.asfa_vc.met(run)) return excesses.filter(({ beyond }) => beyond);
  const modes = run.once(modeControlsOf).filter(({ name }) => name !== "clear");
  const proven = [...excesses, ...overWorkedOut(run, intersect(modes, run.moving))];
  return proven.filter(({ beyond, doubt }) => beyond && !doubt);
}
