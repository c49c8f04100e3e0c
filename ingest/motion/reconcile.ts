/**
 * One motion from all the witnesses: the recorded speed, each position channel, and what a train can physically do.
 * A sound speed that nothing contradicts stands as recorded. Every other row gets a least and a greatest speed.
 */
import { FLAG } from "../../model/channels.ts";
import { DISBELIEVED_SPEED, middleKmh } from "../../model/motion.ts";
import type { PositionChannel } from "../../model/run.ts";
import { quantile } from "../../model/timing.ts";
import { wheelTolerance } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import { Band } from "./band.ts";
import { Bounds, tightestAt } from "./bounds.ts";
import { findDisputes } from "./disputes.ts";
import { traceDrifts } from "./drift.ts";
import { type Excursion, findHumps, findLeaps } from "./excursions.ts";
import { type Hearing, hearDispute, hearExcursion, hearPeak, SPEEDOMETER } from "./hearing.ts";
import { mendTrail } from "./leaps.ts";
import { speedNotes } from "./notes.ts";
import { Rolled } from "./rolled.ts";
import type { Ruler } from "./ruler.ts";
import { type Scale, scaleOf, WRONG_UNIT } from "./scale.ts";
import { Trail } from "./trail.ts";

/** A speed that was put on the scale of the positions is good to this share, and this many km/h. */
const RESCALED = { share: 0.01, kmh: 0.6 };
/** A shorter wait for the next speed is as if a row were missing. */
const SHORTEST_BLANK_S = 4;
const MOST_ROUNDS = 3;
/** The most trusted first: a fix owes nothing to the wheel. */
const TRUST: PositionChannel[] = ["lat", "pk", "odometer"];

/** A position gains on a speed that has dropped out, and that is no drift. */
function withoutDropouts(draft: Draft): Rolled {
  const speed = believed(draft, draft.samples.speed as Float64Array).slice();
  for (const { before, after } of findLeaps(spreadTimes(draft), speed)) speed.fill(Number.NaN, before + 1, after);
  return new Rolled(draft, speed);
}

function bandOf(draft: Draft, ruler: Ruler, rolled: Rolled | undefined): Band {
  const trail = new Trail(draft, ruler);
  const leaps = mendTrail(draft, trail, rolled);
  const drifts = traceDrifts(draft, trail, leaps, rolled && leaps.length > 0 ? withoutDropouts(draft) : rolled);
  trail.measure();
  return new Band(draft, trail, drifts);
}

const bandsOf = (draft: Draft, rulers: Ruler[], rolled?: Rolled) =>
  rulers
    .toSorted((a, b) => TRUST.indexOf(a.channel) - TRUST.indexOf(b.channel))
    .map((ruler) => bandOf(draft, ruler, rolled));

/** For a recorder that logged no speed. */
export function deriveSpeed(draft: Draft, rulers: Ruler[]): void {
  const bands = bandsOf(draft, rulers);
  if (draft.traits.timeStepS) return;
  const bounds = new Bounds(draft);
  const speed = new Float64Array(draft.samples.length).fill(Number.NaN);
  const errorsKmh: number[] = [];
  const used = new Set<Ruler>();
  for (let row = 0; row < speed.length; row++) {
    const band = tightestAt(bands, row);
    if (!band) continue;
    bounds.allow(row, band.low, band.high);
    speed[row] = middleKmh(band.low, band.high) && Math.round(band.best * 100) / 100;
    draft.flag(FLAG.derivedSpeed, row);
    used.add(band.trail.ruler);
    errorsKmh.push((band.high - band.low) / 2);
  }
  const [ruler] = used;
  if (!ruler) return;
  draft.samples.speed = speed;
  draft.traits = { ...draft.traits, witness: ruler.channel };
  bounds.widenAtLeaps();
  bounds.save();
  speedNotes.derived(draft, ruler, Math.ceil(quantile(errorsKmh, 0.75) * 10) / 10);
}

/** Whether speed and position differ all along the run by more than wear, and whether the position is then sure to be right. */
function weighScale(draft: Draft, { factor }: Scale, channel: PositionChannel) {
  const off = Math.abs(1 / factor - 1);
  const wheel = wheelTolerance(draft.settings);
  if (off <= SPEEDOMETER + (channel === "odometer" ? wheel : 0)) return undefined;
  // Kilometre points may come from a wheel too, or be in another unit.
  const proven = channel === "lat" || (channel === "pk" && off > SPEEDOMETER + wheel && off <= WRONG_UNIT);
  return { proven, wrongUnit: off > WRONG_UNIT };
}

function believed({ samples: { flags } }: Draft, speed: Float64Array): Float64Array {
  if (!flags) return speed;
  const copy = speed.slice();
  for (let row = 0; row < copy.length; row++) if (flags[row] & DISBELIEVED_SPEED) copy[row] = Number.NaN;
  return copy;
}

/** Where the speed is empty or disbelieved for a while, the positions carry on. */
function fillBlanks({ draft, bands, bounds }: Hearing, speed: Float64Array): void {
  const { time, length } = draft.samples;
  const { stepS = 1, steady } = draft.traits;
  const longestMs = 1000 * Math.max(SHORTEST_BLANK_S, 1.5 * stepS);
  for (let from = 0, to = 0; from < length; from = ++to) {
    if (!Number.isNaN(speed[from])) continue;
    while (Number.isNaN(speed[to + 1])) to++;
    if (time[Math.min(to + 1, length - 1)] - time[Math.max(from - 1, 0)] <= longestMs) continue;
    let [filled, disbelieved] = [0, false];
    for (let row = from; row <= to; row++) disbelieved ||= draft.has(FLAG.suspectSpeed, row);
    // In a timeline of chosen moments an empty cell is no fault, and its few positions bound nothing.
    for (let row = from; row <= to && (steady || disbelieved || to - from >= 5); row++) {
      const band = bounds.has(row) || draft.has(FLAG.suspectTime, row) ? undefined : tightestAt(bands, row);
      if (!band) continue;
      bounds.allow(row, band.low, band.high);
      filled++;
    }
    if (filled > 0 && !disbelieved) speedNotes.blank(draft, from, to);
  }
}

/** Gives every row bounds on the scale of the positions, and on the speedometer's own too unless that is proven wrong. */
function rescale({ draft, speed, bounds }: Hearing, factor: number, proven: boolean): void {
  for (let row = 0; row < speed.length; row++) {
    const kmh = speed[row];
    if (!bounds.has(row) && kmh > 0 && !draft.has(DISBELIEVED_SPEED, row)) {
      const slack = RESCALED.share * kmh + RESCALED.kmh * Math.max(1, factor);
      bounds.allow(row, kmh - (proven || factor < 1 ? slack : 0), kmh + (proven || factor > 1 ? slack : 0));
    }
    if (!bounds.low || !bounds.high || !bounds.has(row)) continue;
    if (proven) bounds.disbelieve(row);
    else bounds.allow(row, bounds.low[row] / factor, bounds.high[row] / factor);
  }
}

/** Rows under a coarse clock, spread evenly over their tick. */
function spreadTimes({ samples: { time }, traits, stepMs }: Draft): Float64Array {
  if (!traits.timeStepS) return time;
  const spread = time.slice();
  for (let from = 0, to = 1; from < time.length; from = to++) {
    while (time[to] === time[from]) to++;
    for (let i = from; i < to; i++) spread[i] += (stepMs * (i - from)) / (to - from);
  }
  return spread;
}

/**
 * Dropouts go first, or the sound rows between them would look like humps, as those between humps would look like dips.
 * Gives the peaks that are left standing.
 */
function hearExcursions(hearing: Hearing): number[] {
  const { draft } = hearing;
  const time = spreadTimes(draft);
  const stepS = draft.traits.steady ? draft.traits.stepS : undefined;
  const hear = (excursions: Excursion[]) => {
    const faults = excursions.filter((excursion) => hearExcursion(hearing, excursion));
    if (faults.length === 0) return false;
    hearing.speed = hearing.speed.slice();
    for (const { before, after } of faults) hearing.speed.fill(Number.NaN, before + 1, after);
    hearing.rolled = new Rolled(draft, hearing.speed);
    return true;
  };
  hear(findLeaps(time, hearing.speed));
  // One fault may hide another beside it.
  for (let round = 1; ; round++) {
    const { humps, dips, peaks } = findHumps(time, hearing.speed, stepS);
    const humped = hear(humps);
    const dipped = hear(humped ? findHumps(time, hearing.speed, stepS).dips : dips);
    if (!(dipped || humped) || round === MOST_ROUNDS) return [...peaks, ...humps.map(({ peak }) => peak)];
  }
}

/** For a recorder that logged a speed. */
export function reconcile(draft: Draft, recorded: Float64Array, rulers: Ruler[]): void {
  const asRecorded = new Rolled(draft, believed(draft, recorded));
  const all = bandsOf(draft, rulers, asRecorded);
  const scales = draft.traits.timeStepS
    ? []
    : all.map(({ trail }) => scaleOf(trail, asRecorded, draft.traits.steady === true));
  const lead = scales.findIndex(Boolean);
  const scale = scales[lead];
  const offScale = scale && weighScale(draft, scale, all[lead].trail.ruler.channel);
  const factor = offScale ? scale.factor : 1;
  // A trail on another scale than the most trusted one is in a wrong unit itself.
  const factors = scales.map((own) => (own?.factor ?? factor) / factor);
  const bands = all.filter((_, k) => Math.abs(factors[k] - 1) < 0.1);

  const speed = offScale ? recorded.map((kmh) => kmh * factor) : recorded;
  const sound = believed(draft, speed);
  const bounds = new Bounds(draft);
  const hearing = { draft, speed: sound, rolled: offScale ? new Rolled(draft, sound) : asRecorded, bands, bounds };
  const peaks = hearExcursions(hearing);
  for (const band of bands) {
    const disputes = findDisputes(band.trail, hearing.rolled, hearing.speed, factors[all.indexOf(band)]);
    for (const dispute of disputes) hearDispute(hearing, band, dispute);
  }
  if (draft.traits.steady) for (const peak of peaks) hearPeak(hearing, peak);
  fillBlanks(hearing, believed(draft, speed));
  if (offScale) {
    rescale({ ...hearing, speed }, factor, offScale.proven);
    (offScale.wrongUnit ? speedNotes.mismatch : speedNotes.offScale)(draft, scale);
  }
  bounds.save();
  const witness = all[lead] ?? bands.find(({ trail }) => 2 * trail.count > recorded.length);
  if (witness) draft.traits = { ...draft.traits, witness: witness.trail.ruler.channel };
}
