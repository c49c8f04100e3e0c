/** Weaves a second log's rows into a run, once both are on one clock. */
import { CODE_NAMES, codeOf, FLAG, NUMBER_NAMES } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { concatSamples, hasValues, type Samples, takeSamples, textAt } from "../../model/samples.ts";
import { heldCodes, placeAfter, timeOrder } from "../draft/columns.ts";
import { GAP_MS } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import { Bounds } from "../motion/bounds.ts";
import { Trace } from "./offset.ts";
import { jointTraits } from "./recorders.ts";
import { HELD_TEXT, holds, POSITIONS } from "./states.ts";

const BOUNDS: string[] = ["speed_low", "speed_high"];
/** The same event in both logs within this time is one event. */
const SAME_EVENT_MS = 1500;
/** Two speeds of one moment that differ by more than this, on this many rows running, cannot both be right. */
const DISAGREEMENT = { kmh: 5, share: 0.05, rows: 3 };

/** How wide the bounds of a log's speed are at an instant. */
function doubtAt({ samples: { time, speed_low, speed_high } }: Draft, ms: number): number {
  const row = placeAfter(time, ms) - 1;
  return (speed_low && speed_high && speed_high[row] - speed_low[row]) || 0;
}

/** Either log may be right, so the bounds take in both. */
function allowBoth(main: Draft, theirs: Trace, first: number, last: number): void {
  const { time, speed, speed_low, speed_high } = main.samples;
  const bounds = new Bounds(main);
  [bounds.low, bounds.high] = [speed_low, speed_high];
  for (let row = first; speed && row <= last; row++) {
    const both = [speed[row], theirs.at(time[row])];
    if (!main.has(FLAG.suspectSpeed, row) && both.every(Number.isFinite))
      bounds.allow(row, Math.min(...both), Math.max(...both));
  }
  bounds.save();
}

/** Bounds the stretches where the other log's own speeds deny the main one's. */
function boundDisagreements(main: Draft, other: Draft, trace: Trace): void {
  const theirs = new Trace(other);
  const slackKmh = DISAGREEMENT.kmh + (main.traits.slack?.speed ?? 0) + (other.traits.slack?.speed ?? 0);
  const differs = (k: number) => {
    const doubtKmh = doubtAt(main, theirs.time[k]) + doubtAt(other, theirs.time[k]);
    const apartKmh = Math.abs(trace.at(theirs.time[k]) - theirs.speed[k]);
    return apartKmh > slackKmh + doubtKmh + DISAGREEMENT.share * theirs.speed[k];
  };
  for (let from = 0, to = 0; from < theirs.time.length; from = ++to) {
    while (to < theirs.time.length && differs(to)) to++;
    if (to - from < DISAGREEMENT.rows) continue;
    const { time } = main.samples;
    const [first, last] = [placeAfter(time, theirs.time[from] - 1), placeAfter(time, theirs.time[to - 1]) - 1];
    allowBoth(main, theirs, first, last);
    const message = phrase(
      "The speed is {ourKmh} km/h in {ours} and {theirKmh} in {theirs}.",
      "La velocidad es de {ourKmh} km/h en {ours} y de {theirKmh} en {theirs}.",
      {
        ourKmh: Math.round(trace.at(theirs.time[from])),
        ours: main.sources[0],
        theirKmh: theirs.speed[from],
        theirs: other.sources[0],
      },
    );
    main.note("logs-disagree", message, first, last);
  }
}

/** A speed that was read off the main log between two of its rows is no surer than those rows. */
function copyBounds({ speed, speed_low, speed_high }: Samples, row: number, merged: Samples, to: number): void {
  if (!merged.speed_low || !merged.speed_high) return;
  const bounded = [row, row + 1].some((i) => Number.isFinite(speed_low?.[i]));
  const ends = (bound?: Float64Array) =>
    [row, row + 1].map((i) => [bound?.[i], speed?.[i]].find(Number.isFinite)).filter((kmh) => kmh !== undefined);
  merged.speed_low[to] = bounded ? Math.min(...ends(speed_low)) : Number.NaN;
  merged.speed_high[to] = bounded ? Math.max(...ends(speed_high)) : Number.NaN;
}

function loggedBy(main: Samples, event: string | undefined, at: number): boolean {
  for (let i = placeAfter(main.time, at - SAME_EVENT_MS); main.time[i] <= at + SAME_EVENT_MS; i++) {
    if (textAt(main.event, i) === event) return true;
  }
  return false;
}

/**
 * Every row of both logs is kept. A channel that both have comes from the main log wherever that was
 * recording, so that two instruments' readings never alternate.
 */
export function interleave(main: Draft, other: Draft): void {
  const [ours, theirs] = [main.samples, other.samples];
  const source = new Uint8Array(theirs.length).fill(main.sources.length);
  const both = concatSamples([ours, { ...theirs, source }]);
  const order = timeOrder(both.time);
  const merged = takeSamples(both, order);
  const { time, length } = merged;
  const flags = merged.flags ?? new Uint8Array(length);

  // For each row, each log's latest row in `both`, or -1 where that log was not recording.
  const [ourRow, theirRow] = [new Int32Array(length), new Int32Array(length)];
  const recording = ({ samples, traits }: Draft, row: number, at: number) =>
    row >= 0 &&
    (samples.time[row] === at ||
      samples.time[row + 1] - samples.time[row] <= (traits.onChange ? Number.POSITIVE_INFINITY : GAP_MS));
  for (let i = 0, a = -1, b = -1; i < length; i++) {
    if (order[i] < ours.length) a = order[i];
    else b = order[i] - ours.length;
    ourRow[i] = recording(main, a, time[i]) ? a : -1;
    theirRow[i] = recording(other, b, time[i]) ? b + ours.length : -1;
  }

  const trace = new Trace(main);
  for (const name of NUMBER_NAMES) {
    const [values, original] = [merged[name], both[name]];
    if (!values || !original || BOUNDS.includes(name)) continue;
    const ourChannel = hasValues(ours[name]);
    const held = holds(name) || (ourChannel ? main : other).traits.onChange;
    for (let i = 0; i < length; i++) {
      const row = ourChannel ? ourRow[i] : theirRow[i];
      if (row < 0 || row === order[i]) continue;
      if (name === "speed" && ourChannel) {
        const kmh = main.traits.onChange ? original[row] : trace.at(time[i]);
        if (Number.isNaN(kmh) || main.has(FLAG.suspectSpeed, row)) continue;
        values[i] = kmh;
        flags[i] = (flags[i] & ~FLAG.suspectSpeed) | FLAG.derivedSpeed;
        copyBounds(ours, row, merged, i);
      } else values[i] = held && !POSITIONS.includes(name) ? original[row] : Number.NaN;
    }
  }

  const weave = <C extends Uint8Array | Uint32Array>(
    original: C,
    pick = (our: number, their: number) => our || their,
  ) => {
    const codes = original.slice() as C;
    for (let i = 0; i < length; i++) codes[i] = pick(original[ourRow[i]] ?? 0, original[theirRow[i]] ?? 0);
    return codes;
  };
  for (const name of CODE_NAMES) {
    // Either recorder may have been the one to see the brake applied.
    if (both[name]) merged[name] = weave(both[name], name === "brake" ? Math.max : undefined);
  }
  for (const name of HELD_TEXT) {
    const text = both[name];
    if (!text) continue;
    // Two recorders may spell one driver or vehicle differently, so only one log names each.
    if (text.codes.subarray(0, ours.length).some(Boolean)) text.codes.fill(0, ours.length);
    const codes = weave(text.codes);
    merged[name] = { codes: heldCodes(codes, name === "track" ? 0 : codes.find(Boolean)), values: text.values };
  }
  const equipmentBrakeOnly = [main, other].every(({ samples, traits }) => !samples.brake || traits.equipmentBrakeOnly);
  if (merged.brake && equipmentBrakeOnly && merged.brake_pipe) {
    // Else every service braking by the driver would be a fall of the pipe with the brake released.
    merged.brake = merged.brake.map((code) => (code === codeOf("brake", "released") ? 0 : code));
  }
  main.traits = { ...main.traits, equipmentBrakeOnly: (merged.brake && equipmentBrakeOnly) || undefined };
  for (let i = 0; merged.event && i < length; i++) {
    const theirEvent = order[i] >= ours.length && textAt(merged.event, i);
    if (theirEvent && loggedBy(ours, theirEvent, time[i])) merged.event.codes[i] = 0;
  }

  main.samples = { ...merged, flags };
  boundDisagreements(main, other, trace);
  const theirSlack = NUMBER_NAMES.filter((name) => other.traits.slack?.[name] && !hasValues(ours[name]));
  for (const name of theirSlack) {
    main.traits = { ...main.traits, slack: { ...main.traits.slack, [name]: other.traits.slack?.[name] } };
  }
  main.traits = { ...main.traits, ...jointTraits(main.traits, other.traits) };
  main.settings = { ...other.settings, ...main.settings };
  main.sources = [...main.sources, ...other.sources];
}
