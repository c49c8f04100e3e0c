import { readFile } from "node:fs/promises";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { anySet, concatSamples, hasValues, type Samples, type TextColumn } from "../../model/samples.ts";
import { samplePath } from "../core/files.ts";
import { PROVENANCE_NAMES } from "./layout.ts";
import { groupsIn, type StoredGroup, type StoredTexts } from "./parquet/decode.ts";
import { COLUMN_NAMES } from "./write.ts";

/** The rows of one run in one row group. */
interface Stretch {
  id: string;
  from: number;
  to: number;
}

function stretchesIn(group: StoredGroup): Stretch[] {
  const { words, codes } = group.texts("run_id") as StoredTexts;
  let to = 0;
  return codes.values.map((code, index) => {
    to += codes.counts[index];
    return { id: words[code], from: to - codes.counts[index], to };
  });
}

/** Fills `into` with what `codeOf` makes of each row's word, and says whether any row has one. */
function recode(
  into: Uint8Array | Uint32Array,
  texts: StoredTexts,
  from: number,
  codeOf: (word: string) => number,
): boolean {
  const { values, counts } = texts.codes;
  let any = false;
  for (let i = 0, start = -from; start < into.length && i < values.length; start += counts[i++]) {
    if (values[i] === 0 || start + counts[i] <= 0) continue;
    into.fill(codeOf(texts.words[values[i]]), Math.max(0, start), start + counts[i]);
    any = true;
  }
  return any;
}

/** A group has every channel that any of its runs recorded; each run gets back only its own. */
function samplesOf(group: StoredGroup, stretches: Stretch[]): Samples[] {
  const parts = stretches.map(({ from, to }) => ({ length: to - from }) as Samples);
  const each = <T>(column: T | undefined, work: (column: T, part: Samples, from: number, to: number) => void): void => {
    if (column) for (const [index, { from, to }] of stretches.entries()) work(column, parts[index], from, to);
  };
  for (const name of ["time", ...NUMBER_NAMES] as const) {
    each(group.numbers(name), (values, part, from, to) => {
      if (hasValues(values.subarray(from, to))) part[name] = values.subarray(from, to);
    });
  }
  for (const name of PROVENANCE_NAMES) {
    each(group.numbers(name), (values, part, from, to) => {
      const whole = new (name === "row" ? Uint32Array : Uint8Array)(values.subarray(from, to));
      if (anySet(whole)) Object.assign(part, { [name]: whole });
    });
  }
  for (const name of CODE_NAMES) {
    const known: readonly string[] = CODE_CHANNELS[name];
    each(group.texts(name), (texts, part, from) => {
      const codes = new Uint8Array(part.length);
      if (recode(codes, texts, from, (word) => known.indexOf(word) + 1)) part[name] = codes;
    });
  }
  for (const name of TEXT_NAMES) {
    each(group.texts(name), (texts, part, from) => {
      const [codes, known] = [new Uint32Array(part.length), new Map([["", 0]])];
      const any = recode(codes, texts, from, (word) => known.get(word) ?? known.set(word, known.size).size - 1);
      if (any) part[name] = { codes, values: [...known.keys()] } satisfies TextColumn;
    });
  }
  for (const part of parts) part.speed ??= new Float64Array(part.length).fill(Number.NaN);
  return parts;
}

/** The given runs of one of Baliza's Parquet files, one at a time. A run that is not there is left out. */
export function* runsIn(file: Uint8Array, runIds: Iterable<string>): Generator<[id: string, samples: Samples]> {
  const wanted = new Set(runIds);
  const whole = (parts: Samples[]): Samples => (parts.length === 1 ? parts[0] : concatSamples(parts));
  let open: { id: string; parts: Samples[] } | undefined;
  for (const group of groupsIn(Buffer.from(file.buffer, file.byteOffset, file.byteLength), COLUMN_NAMES)) {
    const stretches = stretchesIn(group).filter(({ id }) => wanted.has(id));
    if (stretches.length === 0) continue;
    for (const [index, part] of samplesOf(group, stretches).entries()) {
      const { id } = stretches[index];
      if (open && open.id !== id) yield [open.id, whole(open.parts)];
      if (open?.id !== id) open = { id, parts: [] };
      open.parts.push(part);
    }
  }
  if (open) yield [open.id, whole(open.parts)];
}

/** The samples of the given runs in one Parquet file of the store, by run id. */
export async function readSamples(folder: string, file: string, runIds: string[]): Promise<Map<string, Samples>> {
  return new Map(runsIn(await readFile(samplePath(folder, file)), runIds));
}
