/** What the fields of a JSON event may hold. */
import { CHANNEL_NAMES, CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES } from "../../../model/channels.ts";
import { InputError } from "../../../model/errors.ts";
import { phrase, type Sentence } from "../../../model/phrase.ts";
import { stateOf, tractionOf } from "../../cells/channel-values.ts";
import { parseNumber, parsePk } from "../../cells/number.ts";
import { usualSpelling } from "../../recording/texts.ts";

/** A channel goes by its place in `CHANNEL_NAMES`, which lists numbers, then states, then texts. */
export const CHANNELS = new Map<string, number>(CHANNEL_NAMES.map((name, channel) => [name, channel]));
export const FIRST_CODE = NUMBER_NAMES.length;
export const FIRST_TEXT = FIRST_CODE + CODE_NAMES.length;
export const [VEHICLE, TRAIN, RUN] = (["vehicle", "train", "run"] as const).map((name) => CHANNEL_NAMES.indexOf(name));

const ISO_TIME = /^\d{4}-\d\d-(\d\d)[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)$/;
/** 1973 to 5138. Seconds sent in place of milliseconds fall below it. */
const EPOCH_MS = [1e11, 1e14];
const MOST_CHARACTERS = 200;

export function wrong(name: string | Sentence, given: unknown, remedy: Sentence): InputError {
  const value = JSON.stringify(given)?.slice(0, 60);
  const problem = value
    ? phrase("{name} is {value}", "{name} contiene {value}", { name, value })
    : phrase("{name} is missing", "falta {name}", { name });
  return new InputError(problem, remedy);
}

export function timeOf(value: unknown): number {
  if (typeof value === "number" && value >= EPOCH_MS[0] && value < EPOCH_MS[1]) return Math.round(value);
  const [text, day] = (typeof value === "string" && ISO_TIME.exec(value)) || [];
  const ms = text ? Date.parse(text) : Number.NaN;
  // Date.parse takes 30 February for a day in March.
  if (text && !Number.isNaN(ms) && (Number(day) < 29 || new Date(text.slice(0, 10)).getUTCDate() === Number(day))) {
    return ms;
  }
  const remedy = phrase(
    "Give ISO 8601 with an offset, as 2024-03-12T10:00:00Z, or milliseconds since 1970.",
    "Indique la hora en ISO 8601 con su zona, como 2024-03-12T10:00:00Z, o en milisegundos desde 1970.",
  );
  throw wrong(phrase("time", "la hora"), value, remedy);
}

function numberIn(name: string, text: string): number {
  const number = name === "pk" ? parsePk(text) : parseNumber(text, ".");
  return name === "traction" && Number.isNaN(number) ? tractionOf(text) : number;
}

/** A number, a state's code, or text; "" where the field says nothing. */
export function channelValue(channel: number, value: unknown): number | string {
  if (value === null || value === "") return "";
  const name = CHANNEL_NAMES[channel];
  if (channel < FIRST_CODE) {
    const number = typeof value === "string" ? numberIn(name, value) : value;
    if (typeof number === "number" && Number.isFinite(number)) return number;
    throw wrong(name, value, phrase("Give a number.", "Indique un número."));
  }
  const text = typeof value === "object" ? undefined : String(value).trim();
  if (channel >= FIRST_TEXT) {
    if (text !== undefined && text.length <= MOST_CHARACTERS) return usualSpelling(name, text, () => undefined);
    const most = MOST_CHARACTERS;
    const remedy = phrase("Give text of at most {most} characters.", "Indique un texto de hasta {most} caracteres.", {
      most,
    });
    throw wrong(name, value, remedy);
  }
  const states: readonly string[] = CODE_CHANNELS[CODE_NAMES[channel - FIRST_CODE]];
  const state = text && stateOf(name, states, text);
  if (state) return states.indexOf(state) + 1;
  throw wrong(
    name,
    value,
    phrase("Give one of: {states}.", "Indique uno de estos: {states}.", { states: states.join(", ") }),
  );
}
