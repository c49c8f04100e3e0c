/** A distance column may be a running total or each row's own, and its heading seldom says which. */
import { InputError } from "../../model/errors.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import { quote } from "../cells/words.ts";
import { rowTexts } from "../table/grid.ts";
import type { Body } from "./column.ts";
import type { Assignment } from "./roles.ts";
import type { Timeline } from "./timeline.ts";

/** Enough to tell, and few enough to cost nothing. */
const SAMPLE_STEPS = 2000;

interface Evidence {
  /** What the speed says was run, in metres, beside the sum of the values and the sum of their changes. */
  bySpeedM: number;
  sumM: number;
  changeM: number;
  rises: number;
  falls: number;
}

function evidenceOf(
  metres: Float64Array,
  speed: Float64Array | undefined,
  time: Float64Array,
  pairs: number[][],
): Evidence {
  const evidence = { bySpeedM: 0, sumM: 0, changeM: 0, rises: 0, falls: 0 };
  const changes: number[] = [];
  for (const [a, b] of pairs) {
    const change = metres[b] - metres[a];
    if (change > 0) evidence.rises++;
    if (change < 0) evidence.falls++;
    const ms = Math.abs(time[b] - time[a]);
    const run = speed ? (Math.abs(speed[a] + speed[b]) / 7200) * ms : Number.NaN;
    if (Number.isNaN(run + change) || ms > MINUTE_MS) continue;
    evidence.bySpeedM += run;
    evidence.sumM += metres[b];
    changes.push(Math.abs(change));
  }
  // The largest changes may be resets.
  for (const change of changes.sort((a, b) => a - b).slice(0, Math.ceil(changes.length * 0.99)))
    evidence.changeM += change;
  return evidence;
}

function neighbours(rows: ArrayLike<number>): number[][] {
  const stride = Math.ceil(rows.length / SAMPLE_STEPS);
  return Array.from({ length: Math.floor((rows.length - 1) / stride) }, (_, k) => [
    rows[k * stride],
    rows[k * stride + 1],
  ]);
}

function isPerRow(
  body: Body,
  column: Assignment,
  metres: Float64Array,
  speed: Float64Array | undefined,
  timeline: Timeline,
): boolean {
  const pairs = timeline.sequences().flatMap(neighbours);
  const { bySpeedM, sumM, changeM, rises, falls } = evidenceOf(metres, speed, timeline.time, pairs);
  const fits = (distanceM: number): boolean => bySpeedM > 100 && Math.abs(distanceM / bySpeedM - 1) < 0.25;
  if (fits(changeM)) return false;
  if (fits(sumM)) {
    const message = `Column ${quote(column.heading)} was read as the distance since the row before, since its sum agrees with the speed.`;
    body.notes.push({ kind: "distance-per-row", message });
    return true;
  }
  const place = { file: body.table.file, at: `column ${quote(column.heading)}` };
  if (Math.min(rises, falls) > Math.max(5, (rises + falls) / 4)) {
    const remedy = "Set columns.odometer.per_row in a profile: true if each row gives its own distance, else false.";
    throw new InputError("the distance rises and falls, so it is no running total", remedy, place);
  }
  const ratio = changeM / bySpeedM;
  if (!column.unit && !column.scale && bySpeedM > 100 && rises + falls > 5 && (ratio < 0.01 || ratio > 2.5)) {
    const remedy = "Give its unit, and the speed's, in a profile, as odometer: { column: …, unit: km }.";
    throw new InputError("read in metres, the distance is far from what the speed gives", remedy, place);
  }
  return false;
}

/** Makes `metres` a running total where it is not one. Says whether it had to. */
export function accumulate(
  body: Body,
  column: Assignment,
  metres: Float64Array,
  speed: Float64Array | undefined,
  timeline: Timeline,
): boolean {
  if (!(column.per_row ?? isPerRow(body, column, metres, speed, timeline))) return false;
  const { time, timeStepS } = timeline;
  const cellsAt = (i: number): string => JSON.stringify(rowTexts(body.table.grid, body.rows[i]));
  for (const rows of timeline.sequences()) {
    // A row that is in the file twice was run once: it gets the same total, and stays a duplicate.
    const firstAt = new Map<number, number[]>();
    let total = 0;
    for (const row of rows) {
      const sameTime = timeStepS ? [] : (firstAt.get(time[row]) ?? firstAt.set(time[row], []).get(time[row]) ?? []);
      const twin = sameTime.find((other) => cellsAt(other) === cellsAt(row));
      if (twin === undefined && sameTime.length < 8) sameTime.push(row);
      if (twin !== undefined) metres[row] = metres[twin];
      else if (!Number.isNaN(metres[row])) metres[row] = total += metres[row];
    }
  }
  return true;
}
