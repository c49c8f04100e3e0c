import { FLAG } from "../../model/channels.ts";
import { labelKey } from "../../model/label.ts";
import type { Samples } from "../../model/samples.ts";
import type { PkExtent } from "../../store/core/records.ts";

/** The first, last, lowest and highest of the values that are there and not suspect. */
export function extent(values: Float64Array | undefined, flags: Uint8Array | undefined, suspect: number) {
  let first = Number.NaN;
  let last = Number.NaN;
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let i = 0; values && i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value) || (flags && flags[i] & suspect)) continue;
    if (Number.isNaN(first)) first = value;
    if (value < least) least = value;
    if (value > most) most = value;
    last = value;
  }
  return [first, last, least, most].map((value) => (Number.isFinite(value) ? value : null));
}

/** Of the whole run, or of its rows on one line. */
export function pkExtent({ pk, flags, line }: Samples, onLine?: string): PkExtent {
  const wanted = onLine && line?.values.map((id) => labelKey(id) === labelKey(onLine));
  const values = wanted && line ? pk?.map((value, row) => (wanted[line.codes[row]] ? value : Number.NaN)) : pk;
  const [pk_start, pk_end, pk_min, pk_max] = extent(values, flags, FLAG.suspectPosition);
  return { pk_start, pk_end, pk_min, pk_max };
}
