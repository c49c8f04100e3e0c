/** Rows that were set aside may have held the evidence. */
import { FLAG } from "../../model/channels.ts";
import type { Recording } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";
import { timingOf } from "../../model/timing.ts";
import { placeAfter } from "../draft/columns.ts";
import { MOVING_KMH, POSITION_NOISE_M } from "../draft/defaults.ts";
import { rulersOf } from "../motion/ruler.ts";

/** More rows than this, lost before the first good one or after the last, may hold a whole movement. */
const FEW_ROWS = 3;
const NEARBY_ROWS = 20;

/** Whether the nearest speed, or else the nearest step, going one way from a row, is that of a moving train. */
function isMoving(samples: Samples, row: number, way: 1 | -1): boolean {
  const { speed, time } = samples;
  const rows = Array.from({ length: NEARBY_ROWS }, (_, n) => row + way * n).filter((i) => i >= 0 && i < samples.length);
  const kmh = rows.map((i) => speed?.[i] ?? Number.NaN).find((value) => !Number.isNaN(value));
  if (kmh !== undefined) return Math.abs(kmh) > 1;
  const far = rows[Math.min(5, rows.length - 1)];
  return !rulersOf(samples).some(
    (ruler) => ruler.metres(row, far) * 3600 <= MOVING_KMH * Math.abs(time[far] - time[row]),
  );
}

/** The same recording, with `FLAG.rowsLost` on the rows beside those that were set aside while the train may have moved. */
export function withLostRows(recording: Recording): Recording {
  const { samples, account, traits } = recording;
  const { row, time, length } = samples;
  const losses = account.setAside.filter(({ lost }) => lost);
  if (!row || length === 0 || losses.length === 0) return recording;
  const { stepS, steady } = timingOf(samples, traits);
  const flags = samples.flags?.slice() ?? new Uint8Array(length);
  for (const { from, to } of losses) {
    const after = placeAfter(row, to);
    const before = after - 1;
    const inside = before >= 0 && after < length;
    // A stray line between two rows that follow each other took no reading with it.
    if (inside && steady && Math.abs(time[after] - time[before]) < 1500 * stepS) continue;
    const moved = inside
      ? rulersOf(samples).some((ruler) => ruler.travelled(before, after) > POSITION_NOISE_M)
      : to - from >= FEW_ROWS;
    if (!moved && !(before >= 0 && isMoving(samples, before, -1)) && !(after < length && isMoving(samples, after, 1)))
      continue;
    for (const beside of [before, after]) if (beside >= 0 && beside < length) flags[beside] |= FLAG.rowsLost;
  }
  return flags.some(Boolean) ? { ...recording, samples: { ...samples, flags } } : recording;
}
