/** Timetables: a GTFS feed, or a plain table with a row for each stop of each train. */
import { basename } from "node:path";
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { day, label } from "../../model/fields.ts";
import { groupBy } from "../../model/group.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Calendar, Call, Timetable } from "../../model/timetable.ts";
import { parseNumber } from "../cells/number.ts";
import { parseStamp } from "../cells/stamp.ts";
import { fold, quote } from "../cells/words.ts";
import { Faults } from "./faults.ts";
import { GIVE_A_TIME, isGtfs, joinServices, readGtfs, secondsOf } from "./gtfs.ts";
import { cellAt, type ListKind, type ListRow, readList } from "./list.ts";
import { type ListOptions, NO_LINES, recordsOf } from "./records.ts";
import { trainsIn } from "./train-cell.ts";

const DAY_S = 86_400;

export const CALLS: ListKind = {
  fields: ["train", "station", "code", "arrival", "departure", "time", "date", "days"],
  spellings: {
    train: "train number, nº tren, número de tren, número",
    station: "stop, stop name, parada, dependencia",
    code: "stop id, código estación",
    arrival: "arrival time, arrives, hora llegada, hora de llegada",
    departure: "departure time, departs, hora salida, hora de salida",
    date: "day, día",
    days: "weekdays, circula, frecuencia",
  },
  required: [["train"], ["station", "code"], ["departure", "arrival", "time"]],
};

const callSchema = z.object({ train: label, station: label.optional(), code: label.optional(), date: day.optional() });
const GIVE_DAYS = phrase(
  "Give the days as letters of LMXJVSD or digits of 1234567, from Monday, or as a range such as L-V.",
  "Indique los días con las letras LMXJVSD, o con un intervalo como L-V.",
);

function weekdaysIn(text: string): number[] | undefined {
  if (/^(diario|daily|todos)$/.test(fold(text))) return [1, 2, 3, 4, 5, 6, 7];
  const digits = text.toUpperCase().replace(/[LMXJVSD]/g, (letter) => String("LMXJVSD".indexOf(letter) + 1));
  const listed = digits.replace(/^(\d) ?[-–A] ?(\d)$/, (_, from, to) => "1234567".slice(from - 1, to));
  return /^[-1-7\s,._]+$/.test(listed) ? listed.match(/\d/g)?.map(Number) : undefined;
}

function clockSeconds(text: string): number {
  // A spreadsheet keeps a time as a share of a day.
  if (/^0[.,]\d{3,}$/.test(text)) return Math.round(parseNumber(text) * DAY_S);
  const seconds = secondsOf(text);
  return Number.isNaN(seconds) ? (parseStamp(text)?.clockMs ?? Number.NaN) / 1000 : seconds;
}

async function readCalls(bytes: Uint8Array, file: string, options: ListOptions): Promise<Timetable> {
  const list = await readList(bytes, file, CALLS, options);
  list.rows.forEach(({ cells }, k) => {
    cells.departure ??= cells.time;
    cells.train &&= trainsIn(cells.train)?.[0] ?? cells.train;
    // A sheet often gives the train, and its days, only on its first row.
    const before = list.rows[k - 1]?.cells;
    if (before && (cells.train ?? before.train) === before.train) {
      for (const field of ["train", "date", "days"]) cells[field] ??= before[field];
    }
    const stamp = cells.departure ?? cells.arrival ?? "";
    if ((parseStamp(stamp)?.date?.dmy ?? 0) > 0) cells.date ??= stamp;
  });
  const rows = recordsOf(list, callSchema, options).map((record, k) => ({ ...record, row: list.rows[k] }));
  const faults = new Faults();
  const refuse = (row: ListRow, field: string, remedy: Sentence): undefined => {
    const problem = phrase("found {value}", "contiene {value}", { value: quote(row.cells[field] ?? "") });
    faults.add(new InputError(problem, remedy, { file, at: cellAt(row, field) }));
  };
  const stops: Timetable["stops"] = [];
  const places = new Map<string, number>();
  const trips = [...groupBy(rows, ({ train, date, row }) => [train, date, row.cells.days].join("/")).values()].map(
    (own) => {
      const { train, date, row: head } = own[0];
      const weekdays = head.cells.days ? (weekdaysIn(head.cells.days) ?? refuse(head, "days", GIVE_DAYS)) : undefined;
      const days = date
        ? { weekdays: [], also: [date] }
        : weekdays && { from: "1970-01-01", to: "2199-12-31", weekdays, also: [] };
      const calendar: Calendar | undefined = days && { ...days, except: [] };
      let latestS = 0;
      const next = (row: ListRow, field: string, other: string): number => {
        const seconds = clockSeconds(row.cells[field] ?? row.cells[other] ?? "");
        if (Number.isNaN(seconds) && (row.cells[field] || field === "departure")) refuse(row, field, GIVE_A_TIME);
        const pastMidnight = seconds + DAY_S / 2 < latestS ? seconds + DAY_S : seconds;
        if (pastMidnight < latestS) {
          refuse(
            row,
            field,
            phrase("Put the train's stops in the order of their times.", "Ordene las paradas del tren por su hora."),
          );
        }
        latestS = pastMidnight || latestS;
        return pastMidnight;
      };
      const calls = own.map(({ station, code, row }): Call => {
        const name =
          station ?? code ?? refuse(row, "station", phrase("Name the station.", "Indique la estación.")) ?? "";
        if (!places.has(name)) places.set(name, stops.push({ name, code }) - 1);
        const stop = places.get(name) as number;
        return { stop, arrivalS: next(row, "arrival", "departure"), departureS: next(row, "departure", "arrival") };
      });
      return { train, calendar, calls };
    },
  );
  faults.refuse();
  return { stops, ...joinServices(trips) };
}

export async function parseTimetable(
  bytes: Uint8Array,
  file: string,
  options: ListOptions = NO_LINES,
): Promise<Timetable> {
  return { name: basename(file), ...(await (isGtfs(bytes) ? readGtfs(bytes, file) : readCalls(bytes, file, options))) };
}
