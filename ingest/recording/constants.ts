import { CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import type { Profile } from "../../model/profile.ts";
import type { Samples } from "../../model/samples.ts";
import { parseNumber } from "../cells/number.ts";
import { type LineOf, meaningOf } from "../cells/values.ts";
import { quote } from "../cells/words.ts";
import { usualSpelling } from "./texts.ts";

/** Gives the profile's constants to the channels that the file leaves wholly empty. */
export function fillConstants(
  samples: Omit<Samples, "time">,
  { constants }: Profile,
  file: string,
  lineOf: LineOf,
): void {
  if (!constants) return;
  const wrong = (name: keyof typeof constants, remedy: string): InputError =>
    new InputError(`the profile's constants.${name} is ${quote(constants[name] ?? "")}`, remedy, { file });
  for (const name of NUMBER_NAMES) {
    const text = constants[name];
    if (text === undefined || samples[name]?.some(Number.isFinite)) continue;
    if (Number.isNaN(parseNumber(text))) throw wrong(name, "Give a number.");
    samples[name] = new Float64Array(samples.length).fill(parseNumber(text));
  }
  for (const name of CODE_NAMES) {
    const text = constants[name];
    if (text === undefined || samples[name]?.some(Boolean)) continue;
    const states: readonly string[] = CODE_CHANNELS[name];
    const state = meaningOf(text, states);
    if (!state) throw wrong(name, `Give one of: ${states.join(", ")}.`);
    samples[name] = new Uint8Array(samples.length).fill(states.indexOf(state) + 1);
  }
  for (const name of TEXT_NAMES) {
    const text = usualSpelling(name, constants[name] ?? "", lineOf);
    if (!text || samples[name]?.codes.some(Boolean)) continue;
    samples[name] = { codes: new Uint32Array(samples.length).fill(1), values: ["", text] };
  }
}
