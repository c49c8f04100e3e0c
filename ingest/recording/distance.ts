/** A distance column may be a running total or each row's own, and its heading seldom says which. */

import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import { Unanswered } from "../../model/question.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import { atColumn, quote } from "../cells/words.ts";
import { rowTexts } from "../table/grid.ts";
import type { Body } from "./column.ts";
import { whetherPerRow, whichUnit } from "./questions.ts";
import type { Assignment, Assignments } from "./roles.ts";
import type { Timeline } from "./timeline.ts";
import { unitDoubt } from "./unit-doubt.ts";

/** Enough to tell, and few enough to cost nothing. */
const SAMPLE_STEPS = 500;

/** From one row to the next: the second one's value, its change, and what the speed says was run. */
interface Step {
  valueM: number;
  changeM: number;
  bySpeedM: number;
}

function stepsOf(metres: Float64Array, speed: Float64Array | undefined, time: Float64Array, rows?: number[]): Step[] {
  const count = rows?.length ?? time.length;
  const steps: Step[] = [];
  for (let k = 1; k < count; k += Math.ceil(count / SAMPLE_STEPS)) {
    const [a, b] = rows ? [rows[k - 1], rows[k]] : [k - 1, k];
    const ms = Math.abs(time[b] - time[a]);
    const bySpeedM = speed && ms <= MINUTE_MS ? (Math.abs(speed[a] + speed[b]) / 7200) * ms : Number.NaN;
    steps.push({ valueM: metres[b], changeM: metres[b] - metres[a], bySpeedM });
  }
  return steps;
}

/** The column's sum, and the sum of its changes, each over the distance by the speed. NaN where that is too short. */
function ratiosOf(steps: Step[]): { ofSum: number; ofChanges: number } {
  const known = steps.filter(({ changeM, bySpeedM }) => !Number.isNaN(changeM + bySpeedM));
  known.sort((a, b) => Math.abs(b.changeM) - Math.abs(a.changeM));
  // The largest changes may be resets.
  const usual = known.slice(Math.ceil(known.filter(({ changeM }) => changeM !== 0).length / 20));
  const total = (key: keyof Step): number => usual.reduce((sum, step) => sum + Math.abs(step[key]), 0);
  const bySpeedM = total("bySpeedM") > 100 ? total("bySpeedM") : Number.NaN;
  return { ofSum: total("valueM") / bySpeedM, ofChanges: total("changeM") / bySpeedM };
}

const agrees = (ratio: number): boolean => Math.abs(ratio - 1) < 0.25;

function isPerRow(
  body: Body,
  column: Assignment,
  roles: Assignments,
  metres: Float64Array,
  speed: Float64Array | undefined,
  timeline: Timeline,
): boolean {
  // Most files are one vehicle's running total, which shows without parting the vehicles.
  if (agrees(ratiosOf(stepsOf(metres, speed, timeline.time)).ofChanges)) return false;
  const steps = timeline.sequences().flatMap((rows) => stepsOf(metres, speed, timeline.time, rows));
  const { ofSum, ofChanges } = ratiosOf(steps);
  if (agrees(ofChanges)) return false;
  if (agrees(ofSum)) {
    const message = phrase(
      "Column {heading} was read as the distance since the row before, since its sum agrees with the speed.",
      "La columna {heading} se leyó como la distancia desde la fila anterior, porque su suma concuerda con la velocidad.",
      { heading: quote(column.heading) },
    );
    body.notes.push(noteOf("distance-per-row", message));
    return true;
  }
  const place = { file: body.table.file, at: atColumn(column.heading) };
  const [rises, falls] = [1, -1].map((sign) => steps.filter(({ changeM }) => Math.sign(changeM) === sign).length);
  if (Math.min(rises, falls) > Math.max(5, (rises + falls) / 4)) {
    throw new Unanswered(
      phrase(
        "the distance rises and falls, so it is no running total",
        "la distancia sube y baja, así que no es un total acumulado",
      ),
      phrase(
        "Set columns.odometer.per_row in a profile: true if each row gives its own distance, else false.",
        "Indique en el perfil del registrador si cada fila da su propia distancia.",
      ),
      place,
      whetherPerRow(column.heading),
    );
  }
  if (!column.unit && !column.scale && rises + falls > 5 && (ofChanges < 0.01 || ofChanges > 2.5)) {
    const question = unitDoubt(ofChanges, "odometer", roles) ?? whichUnit(column);
    const [, role, key] = question.setting;
    throw new Unanswered(
      phrase(
        "read in metres, the distance is far from what the speed gives",
        "leída en metros, la distancia dista mucho de la que da la velocidad",
      ),
      phrase(
        "Give its unit, and the speed's, in a profile, as columns: {example}.",
        "Indique su unidad y la de la velocidad en el perfil del registrador.",
        { example: `{ ${role}: { ${key}: ${question.suggested ?? "m"} } }` },
      ),
      place,
      question,
    );
  }
  return false;
}

/** Makes `metres` a running total where it is not one. Says whether it had to. */
export function accumulate(
  body: Body,
  column: Assignment,
  roles: Assignments,
  metres: Float64Array,
  speed: Float64Array | undefined,
  timeline: Timeline,
): boolean {
  if (!(column.per_row ?? isPerRow(body, column, roles, metres, speed, timeline))) return false;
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
