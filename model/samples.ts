import {
  CODE_NAMES,
  type CodeChannelName,
  NUMBER_NAMES,
  type NumberChannelName,
  TEXT_NAMES,
  type TextChannelName,
} from "./channels.ts";

/** Dictionary text. `values[0]` is always "", which stands for "not recorded". */
export interface TextColumn {
  codes: Uint32Array;
  values: string[];
}

/**
 * Rows as columns, laid out as Arrow lays them, so that all but the times are wrapped without a copy.
 * A channel that was not recorded is absent. A missing number is NaN and a missing code is 0.
 */
export type Samples = {
  length: number;
  /** Milliseconds since 1970, UTC. Whole numbers. */
  time: Float64Array;
  /** The line or record of the source file that gave each row, from 1. */
  row?: Uint32Array;
  /** Which of the run's sources gave each row, where several logs were merged. */
  source?: Uint8Array;
  /** Bits of `FLAG`. */
  flags?: Uint8Array;
} & { [C in NumberChannelName]?: Float64Array } & { [C in CodeChannelName]?: Uint8Array } & {
  [C in TextChannelName]?: TextColumn;
};

/** The event `unknown:cab_limit+protection` ends those channels' values, where empty cells would carry them on. */
export const UNKNOWN_EVENT = "unknown:";

type Values = Float64Array | Uint32Array | Uint8Array;
type PlainName = "time" | "row" | "source" | "flags" | NumberChannelName | CodeChannelName;
const PLAIN_NAMES: PlainName[] = ["time", "row", "source", "flags", ...NUMBER_NAMES, ...CODE_NAMES];

function like<V extends Values>(values: V, length: number): V {
  return new (values.constructor as new (length: number) => V)(length);
}

function mapColumns(samples: Samples, length: number, change: <V extends Values>(values: V) => V): Samples {
  const result: Record<string, unknown> = { length };
  for (const name of PLAIN_NAMES) {
    const values = samples[name];
    if (values) result[name] = change(values);
  }
  for (const name of TEXT_NAMES) {
    const text = samples[name];
    if (text) result[name] = { codes: change(text.codes), values: text.values };
  }
  return result as Samples;
}

/** A view of rows `from` up to `to`; nothing is copied. */
export function sliceSamples(samples: Samples, from: number, to: number): Samples {
  const end = Math.min(to, samples.length);
  return mapColumns(samples, Math.max(0, end - from), (values) => values.subarray(from, end) as typeof values);
}

/** A copy of the given rows, in the given order. */
export function takeSamples(samples: Samples, rows: ArrayLike<number>): Samples {
  return mapColumns(samples, rows.length, (values) => {
    const taken = like(values, rows.length);
    for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
    return taken;
  });
}

function concatText(parts: Samples[], name: TextChannelName, length: number): TextColumn {
  const codes = new Uint32Array(length);
  const known = new Map([["", 0]]);
  let at = 0;
  for (const part of parts) {
    const text = part[name];
    if (text) {
      const recoded = text.values.map((value) => known.get(value) ?? known.set(value, known.size).size - 1);
      for (let i = 0; i < part.length; i++) codes[at + i] = recoded[text.codes[i]];
    }
    at += part.length;
  }
  return { codes, values: [...known.keys()] };
}

/** A copy of all the parts, one after another. A channel that a part lacks is missing on its rows. */
export function concatSamples(parts: Samples[]): Samples {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const result: Record<string, unknown> = { length, time: new Float64Array(0) };
  for (const name of PLAIN_NAMES) {
    const model = parts.find((part) => part[name])?.[name];
    if (!model) continue;
    const joined = like(model, length);
    let at = 0;
    for (const part of parts) {
      const values = part[name];
      if (values) joined.set(values, at);
      else if (joined instanceof Float64Array) joined.fill(Number.NaN, at, at + part.length);
      at += part.length;
    }
    result[name] = joined;
  }
  for (const name of TEXT_NAMES) {
    if (parts.some((part) => part[name])) result[name] = concatText(parts, name, length);
  }
  return result as Samples;
}

export function textColumn(cells: readonly (string | null | undefined)[]): TextColumn {
  const known = new Map([["", 0]]);
  const codes = Uint32Array.from(cells, (cell) => known.get(cell ?? "") ?? known.set(cell ?? "", known.size).size - 1);
  return { codes, values: [...known.keys()] };
}

export function textAt(column: TextColumn | undefined, row: number): string | undefined {
  return column?.values[column.codes[row]] || undefined;
}

export function hasValues(values: Float64Array | undefined): values is Float64Array {
  for (let i = 0; values && i < values.length; i++) if (!Number.isNaN(values[i])) return true;
  return false;
}

export function anySet(values: Uint8Array | Uint32Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) return true;
  return false;
}
