/** Latitudes and longitudes that a table gives otherwise than as signed decimal degrees. */
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import { degreesOfPacked } from "../cells/coordinate.ts";
import { quote } from "../cells/words.ts";
import { cellText } from "../table/grid.ts";
import { type Body, textIn } from "./column.ts";
import type { Assignment } from "./roles.ts";

type Axis = [column: Assignment, values: Float64Array];

const HEMISPHERES = { lat: /^[NS]$/i, lon: /^[EWO]$/i };

/** Takes the sign from a next column that holds only N and S, or E and W (O in Spanish). */
function signByHemisphere({ table, rows }: Body, [column, values]: Axis): void {
  const letterAt = (i: number): string => cellText(table.grid, rows[i], column.index + 1);
  const isLettered = (value: number, i: number): boolean =>
    !value || HEMISPHERES[column.role as "lat" | "lon"].test(letterAt(i));
  if (!values.every(isLettered)) return;
  for (let i = 0; i < values.length; i++) if (/^[SWO]$/i.test(letterAt(i))) values[i] = -Math.abs(values[i]);
}

/** The share of the fixes that no place on Earth has. Receivers write 0, 0 for no fix, so those do not count. */
function shareOffTheGlobe(lat: Float64Array, lon: Float64Array, degreesOf: (value: number) => number): number {
  let [fixes, off] = [0, 0];
  for (let i = 0; i < lat.length; i++) {
    if (Number.isNaN(lat[i] + lon[i]) || (lat[i] === 0 && lon[i] === 0)) continue;
    fixes++;
    if (!(Math.abs(degreesOf(lat[i])) <= 90 && Math.abs(degreesOf(lon[i])) <= 180)) off++;
  }
  return off / fixes;
}

/** Makes both columns signed degrees, in place. They are judged as a pair: near Greenwich 0042.5 passes for degrees. */
export function settleCoordinates(body: Body, lat: Axis, lon: Axis): void {
  for (const axis of [lat, lon]) signByHemisphere(body, axis);
  if (!(shareOffTheGlobe(lat[1], lon[1], (value) => value) > 0.5)) return;
  const first = lat[1].findIndex(Boolean);
  const example = { heading: quote(lat[0].heading), text: quote(textIn(body, lat[0], Math.max(0, first))) };
  if (shareOffTheGlobe(lat[1], lon[1], degreesOfPacked) > 0.02) {
    const message = phrase(
      "Column {heading} has values such as {text}, which are neither degrees up to 90 nor degrees and minutes. If they count ten-millionths of a degree, give lat and lon scale: 0.0000001 in a profile.",
      "La columna {heading} tiene valores como {text}, que no son grados hasta 90 ni grados y minutos. Si cuentan diezmillonésimas de grado, indique esa escala en el perfil del registrador.",
      example,
    );
    body.notes.push(noteOf("coordinates", message));
    return;
  }
  for (const [, values] of [lat, lon]) values.set(values.map(degreesOfPacked));
  const message = phrase(
    "The positions were read as degrees and minutes, since column {heading} has values such as {text}.",
    "Las posiciones se leyeron como grados y minutos, porque la columna {heading} tiene valores como {text}.",
    example,
  );
  body.notes.push(noteOf("degrees-and-minutes", message));
}
