/** From a local clock to UTC, through the two nights a year on which that is not a subtraction. */

import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import { DAY_MS, HOUR_MS, instantsOfWall, MINUTE_MS, offsetMs } from "../../model/time-zone.ts";
import { type Body, badCell, lineAt } from "./column.ts";
import { whichZone } from "./questions.ts";
import type { Assignment } from "./roles.ts";
import { HAS } from "./stamps.ts";

/** A step back of less than this is a row out of order, not the clock going back. */
const JITTER_MS = MINUTE_MS;
/** A neighbouring row this close shows which side of the change the run was on. */
const NEAR_MS = 10 * MINUTE_MS;

const FIRST_TAKEN = phrase(
  "The first was taken, so they may be an hour out.",
  "Se tomó la primera, así que pueden errar en una hora.",
);
const SECOND_TAKEN = phrase(
  "The second was taken, so they may be an hour out.",
  "Se tomó la segunda, así que pueden errar en una hora.",
);

/** Converts in place. Rows in a repeated hour get its first pass, and are returned with the hour's length. */
function convert(
  body: Body,
  column: Assignment,
  time: Float64Array,
  has: Uint8Array,
  zone: string,
): Map<number, number> {
  const repeated = new Map<number, number>();
  let dayStart = Number.NaN;
  let offset = Number.NaN;
  for (let i = 0; i < time.length; i++) {
    if (has[i] & HAS.offset) continue;
    if (!(time[i] >= dayStart && time[i] < dayStart + DAY_MS)) {
      dayStart = Math.floor(time[i] / DAY_MS) * DAY_MS;
      offset = offsetMs(zone, dayStart - DAY_MS);
      if (offset !== offsetMs(zone, dayStart + 2 * DAY_MS)) offset = Number.NaN;
    }
    if (!Number.isNaN(offset)) {
      time[i] -= offset;
      continue;
    }
    const [first, second] = instantsOfWall(zone, time[i]);
    if (first === undefined) {
      throw badCell(body, column, i, {
        problem: (text) =>
          phrase(
            "{text} was skipped when the clocks went forward in {zone}",
            "{text} no existió en {zone}, porque se adelantó la hora",
            { text, zone },
          ),
        remedy: phrase(
          "Set timezone in the profile to what the recorder keeps: UTC, or Etc/GMT-1 for Spanish winter time.",
          "Indique en el perfil del registrador qué hora lleva su reloj: UTC, o la de invierno todo el año.",
        ),
        question: whichZone("Etc/GMT-1"),
      });
    }
    time[i] = first;
    if (second !== undefined) repeated.set(i, second - first);
  }
  return repeated;
}

/** Where in `rows[from..to)` the second pass begins, and whether the rows really show it. */
function secondPass(time: Float64Array, rows: number[], from: number, to: number, shiftMs: number): [number, boolean] {
  let [turn, deepest] = [-1, JITTER_MS];
  for (let k = from + 1; k < to; k++) {
    const back = time[rows[k - 1]] - time[rows[k]];
    if (back > deepest) [turn, deepest] = [k, back];
  }
  if (turn >= 0) return [turn, true];
  const before = from > 0 ? time[rows[from]] - time[rows[from - 1]] : Number.POSITIVE_INFINITY;
  const after = to < rows.length ? time[rows[to]] - time[rows[to - 1]] - shiftMs : Number.POSITIVE_INFINITY;
  return [after < before && after < HOUR_MS ? from : to, before < NEAR_MS !== after < NEAR_MS];
}

/** Turns the rows with no offset into UTC, in place. The order of the rows resolves a repeated hour. */
export function localToUtc(
  body: Body,
  column: Assignment,
  { time, has, zone }: { time: Float64Array; has: Uint8Array; zone: string },
  sequences: () => number[][],
): void {
  const repeated = convert(body, column, time, has, zone);
  if (repeated.size === 0) return;
  for (const rows of sequences()) {
    for (let from = 0; from < rows.length; from++) {
      const shiftMs = repeated.get(rows[from]);
      if (shiftMs === undefined) continue;
      let to = from + 1;
      while (repeated.has(rows[to]) && Math.abs(time[rows[to]] - time[rows[from]]) < DAY_MS) to++;
      const [turn, sure] = secondPass(time, rows, from, to, shiftMs);
      for (let k = turn; k < to; k++) time[rows[k]] += shiftMs;
      if (!sure) {
        const message = phrase(
          "From line {line} the times fall in the hour that the clocks repeated, and the rows do not show which pass. {taken}",
          "Desde la línea {line} las horas caen en la que se repite con el cambio de hora, y las filas no muestran en qué pasada. {taken}",
          { line: lineAt(body, rows[from]), taken: turn === to ? FIRST_TAKEN : SECOND_TAKEN },
        );
        const [start, end] = [rows[from], rows[to - 1]].map((row) => new Date(time[row]).toISOString());
        body.notes.push({ ...noteOf("repeated-hour", message), start, end });
      }
      from = to - 1;
    }
  }
}
