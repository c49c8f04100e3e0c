/** Live messages: rows as plain JSON, which any producer can write. */
import { isUtf8 } from "node:buffer";
import { CODE_CHANNELS, NUMBER_CHANNELS, TEXT_CHANNELS } from "../../model/channels.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { type Samples, textColumn } from "../../model/samples.ts";
import { parseNumber, parsePk } from "../cells/number.ts";
import { meaningOf } from "../cells/values.ts";
import { usualSpelling } from "../recording/texts.ts";
import { isRecord } from "../table/json.ts";
import { checkVersion } from "./version.ts";

/** By channel: a number, a state's code, or text. */
export type Values = Record<string, number | string>;

export interface Row {
  timeMs: number;
  values: Values;
  onChange?: boolean;
}

export interface FeedEvent extends Row {
  /** The producer's own number for it, which orders the events of one instant. */
  row?: number;
  /** As it is kept for evidence. A repeat has the same text. */
  text: string;
}

/** One JSON object. It holds a row, an end marker, or both. */
export interface Entry {
  vehicle: string;
  event?: FeedEvent;
  end: boolean;
}

const KINDS = new Map<string, "number" | "text" | readonly string[]>([
  ...Object.keys(NUMBER_CHANNELS).map((name) => [name, "number"] as const),
  ...Object.keys(TEXT_CHANNELS).map((name) => [name, "text"] as const),
  ...Object.entries(CODE_CHANNELS),
]);
const IDENTITIES = new Set(["vehicle", "train", "run"]);
const ISO_TIME = /^\d{4}-\d\d-(\d\d)[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)$/;
/** 1973 to 5138. Seconds sent in place of milliseconds fall below it. */
const EPOCH_MS = [1e11, 1e14];
const MOST_CHARACTERS = 200;

function wrong(name: string, value: unknown, remedy: string): InputError {
  return new InputError(`${name} is ${JSON.stringify(value)?.slice(0, 60) ?? "missing"}`, remedy);
}

function timeOf(value: unknown): number {
  if (typeof value === "number" && value >= EPOCH_MS[0] && value < EPOCH_MS[1]) return Math.round(value);
  const [text, day] = (typeof value === "string" && ISO_TIME.exec(value)) || [];
  const ms = text ? Date.parse(text) : Number.NaN;
  // Date.parse takes 30 February for a day in March.
  if (text && !Number.isNaN(ms) && (Number(day) < 29 || new Date(text.slice(0, 10)).getUTCDate() === Number(day))) {
    return ms;
  }
  throw wrong("time", value, "Give ISO 8601 with an offset, as 2024-03-12T10:00:00Z, or milliseconds since 1970.");
}

function channelValue(name: string, kind: "number" | "text" | readonly string[], value: unknown): number | string {
  if (kind === "number") {
    const number = typeof value !== "string" ? value : name === "pk" ? parsePk(value) : parseNumber(value, ".");
    if (typeof number === "number" && Number.isFinite(number)) return number;
    throw wrong(name, value, "Give a number.");
  }
  const text = typeof value === "object" ? undefined : String(value).trim();
  if (kind === "text") {
    if (text !== undefined && text.length <= MOST_CHARACTERS) return usualSpelling(name, text, () => undefined);
    throw wrong(name, value, `Give text of at most ${MOST_CHARACTERS} characters.`);
  }
  const state = text && meaningOf(text, kind);
  if (state) return kind.indexOf(state) + 1;
  throw wrong(name, value, `Give one of: ${kind.join(", ")}.`);
}

function entryOf(given: unknown, key: string): Entry {
  if (!isRecord(given)) throw wrong("the event", given, "Give a JSON object.");
  checkVersion(given.version);
  const object = given.vehicle ? given : { ...given, vehicle: key };
  const values: Values = {};
  let recorded = false;
  for (const name in object) {
    const kind = KINDS.get(name);
    const value = kind && object[name] !== null && object[name] !== "" ? channelValue(name, kind, object[name]) : "";
    if (value === "") continue;
    values[name] = value;
    recorded ||= !IDENTITIES.has(name);
  }
  const { vehicle } = values;
  if (typeof vehicle !== "string") throw new InputError("there is no vehicle", "Give it as the key, or as `vehicle`.");
  const end = object.end === true;
  if (end && !recorded) return { vehicle, end };
  if (!recorded && !values.train && !values.run) {
    throw new InputError("no field is a channel", "Name the fields as the channels are named, such as speed and pk.");
  }
  const row = (object.row ?? undefined) as number | undefined;
  if (row !== undefined && row !== row >>> 0) throw wrong("row", row, "Give a whole number from 0 to 4294967295.");
  const onChange = typeof object.on_change === "boolean" ? object.on_change : undefined;
  return { vehicle, end, event: { timeMs: timeOf(object.time), values, onChange, row, text: JSON.stringify(object) } };
}

function objectsIn(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch (error) {
    try {
      return text.split("\n").flatMap((line) => (line.trim() ? [JSON.parse(line)] : []));
    } catch {
      throw new InputError(`The message is neither Arrow nor JSON (${messageOf(error)})`, "Send one of those.");
    }
  }
}

/** Reads an object, a list of them or JSON Lines. One bad event refuses the whole message. */
export function decodeEvents(bytes: Buffer, key = ""): Entry[] {
  if (!isUtf8(bytes)) throw new InputError("The message is neither Arrow nor UTF-8 text", "Send Arrow IPC or JSON.");
  const objects = objectsIn(bytes.toString().trim());
  if (objects.length === 0) throw new InputError("The message is empty", "Send Arrow IPC or JSON.");
  return objects.map((object, index) => {
    try {
      return entryOf(object, key);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.problem, error.remedy, { at: `event ${index + 1}` });
    }
  });
}

/** The rows as columns, numbered from `firstRow`. */
export function samplesOf(rows: Row[], firstRow: number): Samples {
  const { length } = rows;
  const [time, row] = [new Float64Array(length), new Uint32Array(length)];
  const columns: Record<string, Record<number, number | string>> = {};
  const empty = (kind: unknown) =>
    kind === "number"
      ? new Float64Array(length).fill(Number.NaN)
      : kind === "text"
        ? Array(length)
        : new Uint8Array(length);
  for (let i = 0; i < length; i++) {
    const { timeMs, values } = rows[i];
    time[i] = timeMs;
    row[i] = firstRow + i;
    for (const name in values) {
      columns[name] ??= empty(KINDS.get(name));
      columns[name][i] = values[name];
    }
  }
  const channels = Object.entries(columns).map(([name, cells]) => [
    name,
    Array.isArray(cells) ? textColumn(cells) : cells,
  ]);
  return { ...Object.fromEntries(channels), length, time, row };
}
