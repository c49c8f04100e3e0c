import { CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import { channelInText } from "../../model/glossary/channels.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import type { Samples } from "../../model/samples.ts";
import { stateOf } from "../cells/channel-values.ts";
import { parseNumber } from "../cells/number.ts";
import type { LineOf } from "../cells/values.ts";
import { quote } from "../cells/words.ts";
import { statesOf, usualSpelling } from "./texts.ts";

/** Gives the profile's constants to the channels that the file leaves wholly empty. */
export function fillConstants(
  samples: Omit<Samples, "time">,
  { constants }: Profile,
  file: string,
  lineOf: LineOf,
): void {
  if (!constants) return;
  const wrong = (name: keyof typeof constants, remedy: Sentence): InputError => {
    const values = { name, channel: channelInText(name), text: quote(constants[name] ?? "") };
    const problem = phrase(
      "the profile's constants.{name} is {text}",
      "el perfil da {text} como valor fijo de {channel}",
      values,
    );
    return new InputError(problem, remedy, { file });
  };
  for (const name of NUMBER_NAMES) {
    const text = constants[name];
    if (text === undefined || samples[name]?.some(Number.isFinite)) continue;
    if (Number.isNaN(parseNumber(text))) throw wrong(name, phrase("Give a number.", "Indique un número."));
    samples[name] = new Float64Array(samples.length).fill(parseNumber(text));
  }
  for (const name of CODE_NAMES) {
    const text = constants[name];
    if (text === undefined || samples[name]?.some(Boolean)) continue;
    const states: readonly string[] = CODE_CHANNELS[name];
    const state = stateOf(name, states, text);
    if (!state)
      throw wrong(name, phrase("Give one of: {codes}.", "Indique uno de estos valores: {names}.", statesOf(name)));
    samples[name] = new Uint8Array(samples.length).fill(states.indexOf(state) + 1);
  }
  for (const name of TEXT_NAMES) {
    const text = usualSpelling(name, constants[name] ?? "", lineOf);
    if (!text || samples[name]?.codes.some(Boolean)) continue;
    samples[name] = { codes: new Uint32Array(samples.length).fill(1), values: ["", text] };
  }
}
