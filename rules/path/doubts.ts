/** The stretches of a path on which nobody can say which limit held. */
import type { Path } from "../../model/network/path.ts";
import { pkOn, SAME_PLACE } from "../../model/network/path.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Samples } from "../../model/samples.ts";
import type { Span } from "../kernels/limit-table.ts";
import type { Stretch } from "../kernels/stretches.ts";
import type { Laid } from "./layout.ts";

/** A limit that may hold on a span. Under it, the doubt does not matter. */
export interface DoubtfulLimit extends Span {
  kmh: number;
  reason: Sentence;
}

export interface Unplaced extends Stretch {
  reason: Sentence;
}

export const repeatedKilometres = (id: string): Sentence =>
  phrase(
    "The kilometres of line {id} repeat here, and a limit given in them may lie on either side of the break.",
    "Los kilómetros de la línea {id} se repiten aquí, y un límite dado en ellos puede estar a un lado u otro del salto.",
    { id },
  );

export const FORKED: Sentence = phrase(
  "The train turned back and took another branch. Read the recording again, so that the run is split at that turn.",
  "El tren invirtió la marcha y tomó otro ramal. Vuelva a leer el registro, para que la circulación se divida en esa inversión.",
);

const BOTH_READINGS: Sentence = phrase(
  "The run lies wholly in kilometres that its line has twice, and nothing says on which side of the break.",
  "La circulación cae entera en kilómetros que su línea tiene dos veces, y nada indica a qué lado del salto.",
);

const unlistedBreak = (from: number, to: number): Sentence =>
  phrase(
    "The kilometre points leap from {from} to {to}, at a break that the line does not list. Add it to the line's kilometre breaks.",
    "Los puntos kilométricos saltan del {from} al {to}, en un salto que la línea no recoge. Añádalo a sus saltos de kilometraje.",
    { from, to },
  );

const unnamedLine = (from: number, to: number): Sentence =>
  phrase(
    "The kilometre points leap from {from} to {to}, and may be another line's from there on. Supply the line of each row, or list the junction or the break.",
    "Los puntos kilométricos saltan del {from} al {to}, y desde ahí pueden ser de otra línea. Aporte la línea de cada fila, o indique la bifurcación o el salto.",
    { from, to },
  );

const unlistedJunction = (a: string, b: string): Sentence =>
  phrase(
    "The train went from line {a} to line {b} between two rows, and neither line lists a junction there.",
    "El tren pasó de la línea {a} a la {b} entre dos filas, y ninguna de las dos recoge ahí una bifurcación.",
    { a, b },
  );

const noLineFile = (id: string): Sentence =>
  phrase("There is no data for line {id}. Give its line file.", "No hay datos de la línea {id}. Aporte su fichero.", {
    id,
  });

/** The rows around each leap and unlisted junction, and those on lines that are not known. */
export function unplacedOn({ km, visits }: Path, laid: Laid[]): Unplaced[] {
  return visits.flatMap((visit, k) => {
    const { first, last, part, id } = visit;
    const whole = { from: first, to: last + 1 };
    const before = visits[k - 1];
    if (!visit.line) return { ...whole, reason: noLineFile(id ?? "") };
    if (visit.repeated) return { ...whole, reason: BOTH_READINGS };
    if (!before) return [];
    const [fromPk, toPk] = [pkOn(before.part, km[before.last]), pkOn(part, km[first])];
    if (part.foreign) return { ...whole, reason: unnamedLine(fromPk, toPk) };
    const across = { from: before.last, to: first + 1 };
    if (!visit.leapt) {
      const middleKm = (km[before.last] + km[first]) / 2;
      const gap = laid.findIndex(({ toKm }, n) => toKm < middleKm && laid[n + 1].fromKm > middleKm);
      const unseen = gap >= 0 && laid[gap + 1].fromKm - laid[gap].toKm > SAME_PLACE.km;
      return unseen ? { ...across, reason: unlistedJunction(before.id ?? "", id ?? "") } : [];
    }
    if (before.part.foreign) return [];
    // Kilometres that were run twice could be either's.
    const twiceKm = Math.max(0, (part.offsetKm - before.part.offsetKm) * Math.sign(km[first] - km[before.last]));
    const reachKm = part.sign === before.part.sign ? twiceKm : 0;
    while (across.from > before.first && !(Math.abs(km[across.from] - km[before.last]) >= reachKm)) across.from--;
    while (across.to <= last && !(Math.abs(km[across.to - 1] - km[first]) >= reachKm)) across.to++;
    return { ...across, reason: unlistedBreak(fromPk, toPk) };
  });
}

/** The rows on which some part of the train may be under a doubtful limit, and is above it. */
export function aboveDoubtful(limits: DoubtfulLimit[], km: Float64Array, { speed }: Samples, lengthM = 0): Unplaced[] {
  const found: Unplaced[] = [];
  for (const { from, to, kmh, reason } of limits) {
    const [lowKm, highKm] = [from - lengthM / 1000, to + lengthM / 1000];
    for (let row = 0, open: Unplaced | undefined; speed && row < km.length; row++) {
      if (!(km[row] >= lowKm && km[row] <= highKm && speed[row] > kmh)) continue;
      if (open?.to === row) open.to++;
      else open = found[found.push({ from: row, to: row + 1, reason }) - 1];
    }
  }
  return found;
}
