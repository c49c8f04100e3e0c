import { NUMBER_CHANNELS, type NumberChannelName } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import { channelInText } from "../../model/glossary/channels.ts";
import { phrase } from "../../model/phrase.ts";
import type { Role } from "../../model/profile.ts";
import { Unanswered } from "../../model/question.ts";
import { unitFactor, unitNamed, unitsLike } from "../../model/units.ts";
import { tractionOf } from "../cells/channel-values.ts";
import { parseCoordinate } from "../cells/coordinate.ts";
import {
  type DecimalMark,
  isDoubtful,
  markAfterThousands,
  markShownBy,
  parseNumber,
  parsePk,
} from "../cells/number.ts";
import { atColumn, isBlank, isDash, quote } from "../cells/words.ts";
import { type Grid, rowTexts } from "../table/grid.ts";
import { simdNumbers } from "../table/simd.ts";
import { type Body, badCell, noteMistaken, noteUnread, textIn, translator } from "./column.ts";
import { whichDecimal, whichUnit } from "./questions.ts";
import type { Assignment } from "./roles.ts";

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
/** Stands for a cell that needs a closer look. No cell is ever read as this. */
const UNUSUAL = Number.POSITIVE_INFINITY;
/** Units in which a train's values pass a thousand, so that 1.234 can be read in two ways. */
const SMALL_UNITS = new Set("m dm cm mm ft yd cm/s mm/s kPa mbar Pa s ms".split(" "));

/** Channels whose cells may be more than a number. */
const IN_WORDS: Partial<Record<Role, (text: string) => number>> = {
  lat: parseCoordinate,
  lon: parseCoordinate,
  traction: tractionOf,
};

interface Scan {
  values: Float64Array;
  /** The most digits after the mark. */
  places: number;
  unusual: number;
  /** The first cell like 1.234, or -1. */
  doubtful: number;
}

/** Reads the cells that are plain numbers of up to 15 digits, which this arithmetic gives exactly. */
function scanNumbers(grid: Grid, rows: Uint32Array, column: number, plusIsMark: boolean): Scan {
  const { bytes, starts, firstCell } = grid;
  const values = new Float64Array(rows.length);
  let mostPlaces = 0;
  let unusual = 0;
  let doubtful = -1;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const cell = (firstCell[row] + column) | 0;
    let at = starts[cell] | 0;
    let end = cell < firstCell[row + 1] ? (starts[cell + 1] - 1) | 0 : at;
    while (end > at && bytes[end - 1] <= 32) end--;
    if (at === end) {
      values[i] = Number.NaN;
      continue;
    }
    let negative = false;
    if (bytes[at] < 48) {
      while (bytes[at] <= 32) at++;
      if (bytes[at] === 34 && bytes[end - 1] === 34 && end - at > 2) {
        at++;
        end--;
      }
      negative = bytes[at] === 45;
      if (negative) at++;
    }
    const from = at;
    let digits = 0;
    let mark = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit >>> 0 < 10) digits = digits * 10 + digit;
      else if (mark < 0 && (digit === -2 || digit === -4 || (digit === -5 && plusIsMark && end - at === 4))) mark = at;
      else break;
    }
    if (at < end || end === from || end - from > 15 || mark === from) {
      values[i] = UNUSUAL;
      unusual++;
      continue;
    }
    const places = mark < 0 ? 0 : end - mark - 1;
    if (places > mostPlaces) mostPlaces = places;
    if (doubtful < 0 && places === 3 && mark - from <= 3 && digits >= 1000) doubtful = i;
    values[i] = (negative ? -digits : digits) / POWERS_OF_TEN[places];
  }
  return { values, places: mostPlaces, unusual, doubtful };
}

/** The decimal mark for a column with cells like 1.234: by its other cells, else by the rest of the table. */
function decimalMarkOf(body: Body, column: Assignment, doubtful: number): DecimalMark {
  const { table, rows } = body;
  const marks = new Set<DecimalMark | undefined>([undefined]);
  const stride = Math.ceil(rows.length / 2000);
  for (let i = 0; i < rows.length; i += stride) marks.add(markShownBy(textIn(body, column, i)));
  for (let i = 0; i < rows.length && marks.size === 1; i += stride) {
    for (const text of rowTexts(table.grid, rows[i])) marks.add(markShownBy(text));
  }
  const [, shown, other] = marks;
  const implied = table.decimal && textIn(body, column, doubtful).includes(table.decimal) ? table.decimal : undefined;
  const mark = other ? undefined : (shown ?? implied);
  if (mark) return mark;
  throw badCell(body, column, doubtful, {
    problem: (text) =>
      phrase(
        "{text} is ambiguous, since its mark may be a decimal one or group thousands",
        "{text} es ambiguo, porque su separador puede ser el decimal o el de los miles",
        { text },
      ),
    remedy: phrase(
      'Give the decimal mark in the profile, as decimal: "," or decimal: ".".',
      "Indique el separador decimal en el perfil del registrador.",
    ),
    question: whichDecimal(textIn(body, column, doubtful)),
  });
}

function notANumber(body: Body, column: Assignment, i: number, unit: string): InputError {
  const written = unitNamed(textIn(body, column, i).replace(/^[-+\d\s.,]+/, ""));
  return badCell(body, column, i, {
    problem: (text) =>
      unit
        ? phrase("{text} is not a number of {unit}", "{text} no es un número de {unit}", { text, unit })
        : phrase("{text} is not a number", "{text} no es un número", { text }),
    remedy: phrase(
      "Mend the cell, or in a profile give columns.{role} its unit or its values, or ignore the column.",
      "Corrija la celda, indique en el perfil del registrador su unidad o qué significa, o descarte esa columna.",
      { role: column.role },
    ),
    question: written && unitFactor(written, unit) ? whichUnit(column, written) : undefined,
  });
}

/** A column's numbers as written, in `unit`. Undefined when its heading misled and it holds something else. */
export function readNumbers(
  body: Body,
  column: Assignment,
  unit: string,
  stated?: DecimalMark,
): Pick<Scan, "values" | "places"> | undefined {
  const isPk = column.role === "pk" && unit === "km" && !column.scale;
  const cells = [body.table.grid, body.rows, column.index, isPk] as const;
  const scan: Scan = simdNumbers(...cells) ?? scanNumbers(...cells);
  const { values } = scan;
  const groups = (value: number, i: number): unknown =>
    value === UNUSUAL && markAfterThousands(textIn(body, column, i));
  const mayGroup = SMALL_UNITS.has(unit) || column.scale !== undefined || (scan.unusual > 0 && values.some(groups));
  const reread = column.values !== undefined || (mayGroup && scan.doubtful >= 0);
  if (scan.unusual === 0 && !reread) return scan;

  const translate = translator(column);
  const inWords = IN_WORDS[column.role];
  const unread = { count: 0, first: -1 };
  const wrong = { count: 0, first: -1 };
  let [good, places, decimal] = [0, 0, stated];
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    if (values[i] === UNUSUAL || reread) {
      const written = textIn(body, column, i);
      const text = translate(written) ?? written;
      if (mayGroup && isDoubtful(text)) decimal ??= decimalMarkOf(body, column, i);
      const mark = mayGroup ? decimal : undefined;
      values[i] = isPk ? parsePk(text, mark) : parseNumber(text, mark, unit);
      if (Number.isNaN(values[i]) && inWords) values[i] = inWords(text);
      if (Number.isNaN(values[i])) {
        if (text && unread.count++ === 0) unread.first = i;
        if (!isBlank(text) && wrong.count++ === 0) wrong.first = i;
        continue;
      }
      places = Math.max(places, String(values[i]).split(".")[1]?.length ?? 0);
    }
    good++;
  }
  const { role } = column;
  // An empty cell of a setting means "unchanged", which an unreadable one may not be.
  const holds = "holds" in (NUMBER_CHANNELS[role as NumberChannelName] ?? {});
  if (wrong.count > (holds ? 0 : good)) {
    const mistaken = good === 0 && column.by === "usual heading" && role !== "speed" && role !== "pk";
    if (mistaken) return void noteMistaken(body, column, wrong.first);
    throw notANumber(body, column, wrong.first, unit);
  }
  if (holds && unread.count > 0) {
    const dashes = [...values.keys()].filter((i) => Number.isNaN(values[i]) && isDash(textIn(body, column, i)));
    body.endings.push([column.role, dashes]);
  }
  if (unread.count > 0) noteUnread(body, column, unread.count, unread.first);
  return { values, places: reread ? places : Math.max(places, scan.places) };
}

/** The unit that a column is written in, and what turns it into `wanted`. */
export function conversionOf(column: Assignment, wanted: string, file: string): { unit: string; factor: number } {
  const unit = column.unit ? (unitNamed(column.unit) ?? column.unit) : wanted;
  // A handle is read as it is, whether in notches or as a share.
  const factor = unit === wanted || (column.role === "traction" && unit === "%") ? 1 : unitFactor(unit, wanted);
  if (factor) return { unit, factor: factor * (column.scale ?? 1) };
  const values = {
    unit: quote(unit),
    role: column.role,
    name: channelInText(column.role),
    units: unitsLike(wanted).join(", "),
  };
  const problem = phrase("{unit} is not a unit of {role}", "{unit} no es una unidad de {name}", values);
  const place = { file, at: atColumn(column.heading) };
  if (!wanted) throw new InputError(problem, phrase("Remove it.", "Quítela."), place);
  const remedy = phrase("Set columns.{role}.unit to one of {units}.", "Indique una de estas: {units}.", values);
  throw new Unanswered(problem, remedy, place, whichUnit(column));
}

/** A number channel in its own unit. `slack` is half the recorded step, where the unit was converted. */
export function readNumberChannel(
  body: Body,
  column: Assignment,
  decimal?: DecimalMark,
): { values: Float64Array; slack?: number } | undefined {
  const wanted = NUMBER_CHANNELS[column.role as NumberChannelName].unit;
  const { unit, factor } = conversionOf(column, wanted, body.table.file);
  const read = readNumbers(body, column, unit, decimal);
  if (!read || factor === 1) return read;
  const { values, places } = read;
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return { values, slack: unit === wanted ? undefined : factor / 10 ** places / 2 };
}
