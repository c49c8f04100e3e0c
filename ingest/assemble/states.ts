/** Fills the empty cells that mean "unchanged". */
import {
  CHANNEL_NAMES,
  CODE_NAMES,
  codeOf,
  NUMBER_CHANNELS,
  NUMBER_NAMES,
  type NumberChannelName,
  TEXT_CHANNELS,
  TEXT_NAMES,
} from "../../model/channels.ts";
import { type Samples, textAt, UNKNOWN_EVENT } from "../../model/samples.ts";
import { emptyOf, eventsOf, firstMissing, heldCodes, heldNumbers } from "../draft/columns.ts";
import { GAP_MS, LONGEST_GAP_MS } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";

export const HELD_TEXT = TEXT_NAMES.filter((name) => "holds" in TEXT_CHANNELS[name]);
export const POSITIONS: NumberChannelName[] = ["pk", "pk_error", "odometer", "lat", "lon"];
const CAB_DISPLAYS: NumberChannelName[] = ["cab_limit", "cab_target"];
const ENDS_OF_DISPLAY = ["bca_end", "bca_transmission_lost"];
/** A recorder may write the first cab limit just before the regime that it belongs to. */
const SAME_MOMENT_MS = 2000;
/** Within this, a position that was not written again is the same position. */
const UNMOVED_M = 10;

export const holds = (name: NumberChannelName): boolean => "holds" in NUMBER_CHANNELS[name];
const changes = (codes: Uint8Array | undefined, row: number) =>
  codes !== undefined && codes[row] !== codes[row - 1] && codes[row - 1] !== 0;

/** A cab display holds until the supervision that showed it ends, or rows that might have changed it are lost. */
function heldDisplay(values: Float64Array, draft: Draft): Float64Array {
  const { time, event, regime, bca, protection } = draft.samples;
  const longestMs = draft.traits.onChange ? Number.POSITIVE_INFINITY : GAP_MS + draft.stepMs;
  const [underBca, bcaOff] = [codeOf("regime", "BCA"), codeOf("bca", "off")];
  const held = values.slice();
  for (let i = 1, writtenAt = time[0]; i < held.length; i++) {
    if (!Number.isNaN(held[i])) {
      writtenAt = time[i];
      continue;
    }
    if (Number.isNaN(held[i - 1])) continue;
    const entering = regime?.[i] === underBca && time[i] - writtenAt <= SAME_MOMENT_MS;
    const ended =
      ENDS_OF_DISPLAY.includes(textAt(event, i) ?? "") ||
      bca?.[i] === bcaOff ||
      ((changes(regime, i) || changes(protection, i)) && !entering) ||
      time[i] - time[i - 1] > longestMs;
    if (!ended) held[i] = held[i - 1];
  }
  return held;
}

/** A position holds only while the train stays there. Elsewhere it is worked out later, and marked so. */
function heldPosition(values: Float64Array, { time, speed }: Samples): Float64Array {
  const held = values.slice();
  for (let i = 1, metres = 0; i < held.length; i++) {
    if (!Number.isNaN(held[i])) {
      metres = 0;
      continue;
    }
    metres += (Math.abs(speed?.[i - 1] ?? Number.NaN) * (time[i] - time[i - 1])) / 3600;
    if (metres < UNMOVED_M) held[i] = held[i - 1];
  }
  return held;
}

/** Empties what was carried past an event that says a channel is no longer known. */
function forgetUnknowns(samples: Samples, recorded: Samples): void {
  const unknowns = eventsOf(samples).filter(([, text]) => text.startsWith(UNKNOWN_EVENT));
  const named = new Map(unknowns.map(([row, text]) => [row, text.slice(UNKNOWN_EVENT.length).split("+")]));
  const mentioned = new Set([...named.values()].flat());
  for (const name of CHANNEL_NAMES.filter((channel) => mentioned.has(channel))) {
    const [held, written] = [samples[name], recorded[name]].map((column) =>
      column && "codes" in column ? column.codes : column,
    );
    if (!held || !written || held === written) continue;
    const empty = emptyOf(held);
    for (let i = 0, unknown = false; i < held.length; i++) {
      unknown = Object.is(written[i], empty) && (unknown || named.get(i)?.includes(name) === true);
      if (unknown) held[i] = empty;
    }
  }
}

/** `earlier` is the vehicle's run before this one in the same recording, whose last states still stand. */
export function carryStates(draft: Draft, earlier: Draft | undefined): void {
  const { samples } = draft;
  const recorded = { ...samples };
  const before = earlier?.samples;
  const last = (before?.length ?? 0) - 1;
  const sameShift = earlier !== undefined && draft.start - earlier.end <= LONGEST_GAP_MS;
  for (const name of CODE_NAMES) {
    const codes = samples[name];
    if (codes) samples[name] = heldCodes(codes, before?.[name]?.[last]);
  }
  for (const name of HELD_TEXT) {
    const text = samples[name];
    if (!text) continue;
    const stands = name === "line" || name === "track" || (name === "driver" && sameShift);
    const inherited = stands ? before?.[name]?.codes[last] : 0;
    // The rows before the one that first names a line are on that line.
    const first = (name === "line" && text.codes.find((code) => code !== 0)) || inherited;
    samples[name] = { codes: heldCodes(text.codes, first), values: text.values };
  }
  for (const name of NUMBER_NAMES) {
    const values = samples[name];
    if (!values || !(holds(name) || draft.traits.onChange) || firstMissing(values) < 0) continue;
    if (CAB_DISPLAYS.includes(name)) samples[name] = heldDisplay(values, draft);
    else if (!POSITIONS.includes(name)) samples[name] = heldNumbers(values, before?.[name]?.[last]);
    else samples[name] = heldPosition(values, samples);
  }
  forgetUnknowns(samples, recorded);
}
