import { CHANNEL_NAMES } from "../../model/channels.ts";
import { concatSamples, type Samples, takeSamples } from "../../model/samples.ts";
import { emptyOf, placeAfter, rowNumbers, sameValues, valueColumns } from "../draft/columns.ts";

/** Up to this many rows of one time are compared in pairs; more go through a set. */
const FEW_ROWS = 16;

/** The rows `from` up to `to` that repeat an earlier one of them. */
function repeatsAmong(columns: ReturnType<typeof valueColumns>, from: number, to: number): number[] {
  const repeats: number[] = [];
  const seen = to - from > FEW_ROWS ? new Set<string>() : undefined;
  for (let i = from; i < to; i++) {
    let repeated = seen !== undefined && seen.size === seen.add(columns.map((values) => values[i]).join()).size;
    for (let j = from; !seen && !repeated && j < i; j++) repeated = sameValues(columns, j, i);
    if (repeated) repeats.push(i);
  }
  return repeats;
}

/**
 * Drops each row that is identical to an earlier one. Under a coarse clock identical rows may be real
 * samples, so there only a line of the file that was delivered twice is dropped.
 */
export function withoutDuplicates(samples: Samples, coarseClock: boolean): Samples {
  const { time, row, length } = samples;
  if (coarseClock && !row) return samples;
  const columns = coarseClock && row ? [row, ...valueColumns(samples)] : valueColumns(samples);
  let dropped: Uint8Array | undefined;
  for (let from = 0, to = 1; to < length; from = to++) {
    while (to < length && time[to] === time[from]) to++;
    if (to - from === 1) continue;
    const repeats = repeatsAmong(columns, from, to);
    // On, off, on again within one tick: the last row is a change, and dropping it would leave the state off.
    const returns = repeats.length === 1 && repeats[0] === to - 1 && !sameValues(columns, to - 2, to - 1);
    if (repeats.length === 0 || (returns && row && Math.abs(row[to - 1] - row[to - 2]) === 1)) continue;
    dropped ??= new Uint8Array(length);
    for (const repeat of repeats) dropped[repeat] = 1;
  }
  if (!dropped) return samples;
  const kept = rowNumbers(length).filter((i) => !dropped[i]);
  return takeSamples(samples, kept);
}

export const sameChannels = (a: Samples, b: Samples): boolean => CHANNEL_NAMES.every((name) => !a[name] === !b[name]);

/**
 * The rows of a second download that the first lacks. A download may start without the states that were
 * written before it, and counts its distance from its own first row.
 */
export function rowsNotIn(first: Samples, second: Samples): Uint32Array {
  const columns = valueColumns({ ...concatSamples([first, second]), odometer: undefined });
  const agrees = (known: number, row: number) =>
    columns.every((values) => values[row] === values[known] || Object.is(values[row], emptyOf(values)));
  return rowNumbers(second.length).filter((row) => {
    for (let i = placeAfter(first.time, second.time[row]) - 1; first.time[i] === second.time[row]; i--) {
      if (agrees(i, first.length + row)) return false;
    }
    return true;
  });
}
