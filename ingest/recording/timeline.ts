/** From the rows' stamps to instants: the order of day and month, midnight, and the time zone. */

import type { Line } from "../../model/line.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { Unanswered } from "../../model/question.ts";
import type { Samples } from "../../model/samples.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../model/time-zone.ts";
import { type DateOrder, settleDateOrder } from "../cells/date-order.ts";
import { dayNamedIn } from "../cells/stamp.ts";
import { atLine } from "../cells/words.ts";
import { rowTexts } from "../table/grid.ts";
import { type Body, badCell, lineAt, textIn } from "./column.ts";
import { localToUtc } from "./local-time.ts";
import { whichColumn, whichDay, whichZone } from "./questions.ts";
import type { Assignment } from "./roles.ts";
import { sequencesOf } from "./sequences.ts";
import { HAS, type Stamps, startOf } from "./stamps.ts";

export interface Timeline {
  time: Float64Array;
  /** Of the rows that had no offset. */
  zone?: string;
  /** Where the dates were written in numbers, with the year last. */
  dateOrder?: DateOrder;
  timeStepS?: number;
  sequences(): number[][];
}

interface Sources {
  clock: Assignment;
  date?: Assignment;
  profile: Profile;
  /** The lines that the rows are on. */
  lines: Line[];
  /** The zone to take when nothing gives one. */
  lastResortZone?: string;
}

/** Gives rows that have only a clock their day, which turns over where the clock falls by more than half a day. */
function countDays(time: Float64Array, sequences: number[][], midnight: number): void {
  const clock = time.slice();
  const days = new Float64Array(time.length).fill(Number.NaN);
  const turn = (from: number, to: number): number =>
    clock[to] - clock[from] < -12 * HOUR_MS ? 1 : clock[to] - clock[from] > 23 * HOUR_MS ? -1 : 0;
  for (const rows of sequences.toSorted((a, b) => (a[0] - b[0]) * (a[0] > a[a.length - 1] ? -1 : 1))) {
    // A vehicle that joins among the rows of another is on that one's day.
    const [first] = rows;
    const among =
      !Number.isNaN(days[first - 1] + days[first + 1]) || (rows[1] !== undefined && Math.abs(rows[1] - first) > 1);
    const beside = [first - 1, first + 1].find((row) => days[row] >= 0);
    let day = among && beside !== undefined ? days[beside] + turn(beside, first) : 0;
    rows.forEach((row, k) => {
      if (k > 0) day += turn(rows[k - 1], row);
      days[row] = day;
      time[row] += midnight + day * DAY_MS;
    });
  }
}

/** A date column may give the day of the service, and stay as it is when the clock passes midnight. */
function passMidnight(body: Body, time: Float64Array, sequences: () => number[][]): void {
  const isMidnight = (from: number, to: number): boolean =>
    from - to > 23 * HOUR_MS && Math.floor(from / DAY_MS) === Math.floor(to / DAY_MS);
  let jump = 1;
  while (jump < time.length && Math.abs(time[jump] - time[jump - 1]) <= 23 * HOUR_MS) jump++;
  if (jump >= time.length) return;
  const written = time.slice();
  for (const rows of sequences()) {
    let lateDay = Number.NaN;
    for (let k = 1; k < rows.length; k++) {
      const day = Math.floor(written[rows[k]] / DAY_MS);
      if (day !== lateDay && isMidnight(written[rows[k - 1]], written[rows[k]])) {
        lateDay = day;
        const message = phrase(
          "On line {line} the clock passes midnight and the date stays. Those rows were put on the next day.",
          "En la línea {line} el reloj pasa la medianoche y la fecha no cambia. Esas filas se llevaron al día siguiente.",
          { line: lineAt(body, rows[k]) },
        );
        body.notes.push(noteOf("midnight", message));
      }
      if (day === lateDay && time[rows[k]] + DAY_MS - time[rows[k - 1]] < 23 * HOUR_MS) time[rows[k]] += DAY_MS;
    }
  }
}

function zoneOf({ table }: Body, { clock, date, profile, lines, lastResortZone }: Sources): string {
  const stated = clock.unit === "UTC" || date?.unit === "UTC" ? "UTC" : profile.timezone;
  const zones = new Set(stated ? [stated] : lines.flatMap((line) => line.timezone ?? []));
  const [zone = lastResortZone, other] = zones;
  if (zone && !other) return zone;
  if (zone) {
    const problem = phrase(
      "the times have no offset, and its lines are in both {zone} and {other}",
      "las horas no indican su huso, y sus líneas están en {zone} y en {other}",
      { zone, other },
    );
    const remedy = phrase(
      "Set timezone in the profile, as Europe/Madrid or UTC.",
      "Indique el huso horario en el perfil del registrador.",
    );
    throw new Unanswered(problem, remedy, { file: table.file }, whichZone(zone));
  }
  throw noZone(table.file);
}

export function noZone(file: string): Unanswered {
  return new Unanswered(
    phrase(
      "the times have no offset, and no time zone is known",
      "las horas no indican su huso, y no se conoce ninguno",
    ),
    phrase(
      "Set timezone in the profile or the line, as Europe/Madrid or UTC.",
      "Indique el huso horario en el perfil del registrador o en la línea.",
    ),
    { file },
    whichZone(),
  );
}

/** For a row with only a clock. Where no row has a date, the file's name or its title may hint at one. */
function noDate(body: Body, clock: Assignment, row: number, othersHaveOne: boolean): Error {
  const problem = (text: string) => phrase("{text} has no date", "{text} no tiene fecha", { text });
  if (othersHaveOne)
    return badCell(body, clock, row, {
      problem,
      remedy: phrase("Give every row its date.", "Ponga su fecha a todas las filas."),
    });
  const { file, grid, headerRow } = body.table;
  const titles = Array.from({ length: Math.max(0, headerRow) }, (_, title) => rowTexts(grid, title).join(" "));
  const day = [file.replace(/^.*[\\/]/, ""), ...titles].map(dayNamedIn).find(Boolean);
  const remedy = phrase(
    "Give the day on which the recording starts in a profile, as constants: {example}.",
    "Indique en el perfil del registrador el día en que empieza el registro.",
    { example: `{ date: ${day ?? "2024-03-12"} }` },
  );
  return badCell(body, clock, row, { problem, remedy, question: whichDay(day) });
}

/** Whether the clock shows only minutes. Rows that a spreadsheet gave ":00" betray it by sharing their minutes. */
function lostSeconds(time: Float64Array, anySeconds: boolean, sequences: () => number[][]): boolean {
  if (!time.every((ms) => ms % MINUTE_MS === 0)) return false;
  const shared = (rows: number[]): number => rows.filter((row, k) => k > 1 && time[row] === time[rows[k - 2]]).length;
  return !anySeconds || sequences().some((rows) => shared(rows) > rows.length / 10);
}

export function settleTimeline(
  body: Body,
  stamps: Stamps,
  channels: Omit<Samples, "time">,
  sources: Sources,
): Timeline {
  const { clock, date, profile, lines } = sources;
  const { file, headings } = body.table;
  const { has } = stamps;
  let any = 0;
  let all = 0xff;
  for (let i = 0; i < has.length; i++) {
    any |= has[i];
    all &= has[i];
  }
  if (!(any & HAS.clock)) {
    throw badCell(body, clock, 0, {
      problem: (text) => phrase("{text} is a date with no time of day", "{text} es una fecha sin hora", { text }),
      remedy: phrase(
        "Name both columns in a profile, as columns: {example}.",
        "Indique en el perfil del registrador la columna de la fecha y la de la hora.",
        { example: "{ date: …, time: … }" },
      ),
      question:
        clock.role === "time" && !date
          ? { ...whichColumn("date", headings), suggested: clock.heading }
          : whichColumn("time", headings),
    });
  }
  const describe = (i: number) => ({ text: textIn(body, date ?? clock, i), at: atLine(lineAt(body, i)) });
  const hints = { file, headings, stated: profile.date_order, usual: lines[0]?.date_order };
  const dateOrder =
    stamps.mdy === stamps.dmy ? undefined : settleDateOrder({ ...stamps, continuous: true, describe }, hints);
  const time = stamps[dateOrder ?? "dmy"];
  let known: number[][] | undefined;
  const sequences = (): number[][] => (known ??= sequencesOf(channels, time));
  if (!(all & HAS.date)) {
    const start = any & HAS.date ? undefined : startOf(profile, file);
    const first = has.findIndex((bits) => !(bits & HAS.date));
    if (!start) throw noDate(body, clock, first, Boolean(any & HAS.date));
    countDays(time, sequences(), start.midnight);
  } else if (date) passMidnight(body, time, sequences);
  const zone = all & HAS.offset ? undefined : zoneOf(body, sources);
  if (zone) localToUtc(body, clock, { time, has, zone }, sequences);
  if (!lostSeconds(time, Boolean(any & HAS.seconds), sequences)) return { time, zone, dateOrder, sequences };
  const message = phrase(
    "The times have no seconds, which a spreadsheet drops when it saves CSV. Use the recorder's own export to have the timed rules assessed.",
    "Las horas no tienen segundos: una hoja de cálculo los pierde al guardar en CSV. Use la exportación del propio registrador para evaluar las reglas con plazo.",
  );
  body.notes.push(noteOf("seconds-lost", message));
  return { time, zone, dateOrder, sequences, timeStepS: 60 };
}
