/** A GTFS feed as a timetable. Renfe pads its cells with spaces, and lists each suburban train anew for every day. */
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { addDays, daysFrom } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type BookedService, type Calendar, type Call, runsOn, type Timetable } from "../../model/timetable.ts";
import { quote } from "../cells/words.ts";
import { asBuffer, readInputFile } from "../input.ts";
import { MAX_UNPACKED_BYTES, tooLarge } from "../limits.ts";
import { cellText } from "../table/grid.ts";
import { openTable } from "../table/open.ts";
import { Faults } from "./faults.ts";

const GTFS_FILES = ["agency", "routes", "stops", "trips", "stop_times", "calendar", "calendar_dates", "frequencies"];
const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/** Buses, ferries and cable cars, in the basic and the extended route types. */
const NOT_A_TRAIN = /^([3-7]|11|[278]\d\d|1\d\d\d)$/;
/** A calendar this short is kept as a list of its days, so that one train's can be joined. */
const SHORT_CALENDAR_DAYS = 62;

const tableNamed = (path: string): string => /([^/]*)\.txt$/.exec(path)?.[1] ?? "";

/** A ZIP's list of files is at its end. */
export function isGtfs(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && asBuffer(bytes).subarray(-8192).includes("stop_times.txt");
}

/** A feed that was unpacked, as the one file that the rest expects. */
export async function zipGtfsFolder(folder: string): Promise<Uint8Array> {
  const names = (await readdir(folder)).filter((name) => GTFS_FILES.includes(tableNamed(name)));
  const files = await Promise.all(names.map(async (name) => [name, await readInputFile(join(folder, name))]));
  return zipSync({ "stop_times.txt": new Uint8Array(), ...Object.fromEntries(files) }, { level: 0 });
}

function unzipped(bytes: Uint8Array, file: string): Map<string, Uint8Array> {
  let size = 0;
  const wanted = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (!GTFS_FILES.includes(tableNamed(name)) || name.includes("__MACOSX")) return false;
    size += originalSize;
    if (size > MAX_UNPACKED_BYTES)
      throw tooLarge(phrase("unpacked, the feed", "descomprimido, el horario"), MAX_UNPACKED_BYTES, { file });
    return true;
  };
  try {
    return new Map(
      Object.entries(unzipSync(bytes, { filter: wanted })).map(([path, content]) => [tableNamed(path), content]),
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      phrase("the ZIP file is damaged", "el fichero ZIP está dañado"),
      phrase("Download it again.", "Descárguelo de nuevo."),
      { file },
    );
  }
}

type Refuse = (value: string, remedy: Sentence) => void;

class Feed {
  readonly faults = new Faults();

  constructor(
    private readonly tables: Map<string, Uint8Array>,
    private readonly file: string,
  ) {}

  /** Visits each row with the cells of `columns`, of which the first `needed` must be there. A missing table has no rows. */
  async read(
    table: string,
    columns: string[],
    needed: number,
    visit: (cells: string[], refuse: Refuse) => void,
  ): Promise<void> {
    const file = `${this.file}/${table}.txt`;
    const bytes = this.tables.get(table);
    if (!bytes?.some((byte) => byte > 32 && byte < 128)) return;
    const recognise = () => ({ known: 1, enough: true });
    const { grid, headings, headerRow } = await openTable(asBuffer(bytes), file, { recognise, separator: "," });
    const places = columns.map((name) => headings.findIndex((heading) => heading.trim() === name));
    const lacking = columns.find((_, k) => k < needed && places[k] < 0);
    if (lacking) {
      const problem = phrase("there is no column {lacking}", "no hay columna {lacking}", { lacking: quote(lacking) });
      throw new InputError(problem, DOWNLOAD_AGAIN, { file });
    }
    let row = headerRow;
    const refuse: Refuse = (value, remedy) => {
      const at = phrase("line {number}", "fila {number}", { number: grid.lines[row] });
      this.faults.add(
        new InputError(phrase("found {value}", "contiene {value}", { value: quote(value) }), remedy, { file, at }),
      );
    };
    while (++row < grid.rows) {
      const cells = places.map((place) => (place < 0 ? "" : cellText(grid, row, place).trim()));
      if (cells.some(Boolean)) visit(cells, refuse);
    }
  }
}

const DOWNLOAD_AGAIN = phrase("Download the whole feed again.", "Descargue de nuevo el horario completo.");
const GIVE_A_DAY = phrase("Give a day, as 20240312.", "Indique un día, como 20240312.");
export const GIVE_A_TIME = phrase("Give a time of day, as 10:42:00.", "Indique una hora, como 10:42:00.");

async function calendarsOf(feed: Feed): Promise<Map<string, Calendar>> {
  const calendars = new Map<string, Calendar>();
  const dayOf = (text: string, refuse: Refuse): string => {
    const day = text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
    if (Number.isNaN(Date.parse(day)) || day.length !== 10) refuse(text, GIVE_A_DAY);
    return day;
  };
  await feed.read(
    "calendar",
    ["service_id", "start_date", "end_date", ...WEEKDAYS],
    10,
    ([id, from, to, ...days], refuse) => {
      const weekdays = days.flatMap((runs, k) => (runs === "1" ? k + 1 : []));
      calendars.set(id, { from: dayOf(from, refuse), to: dayOf(to, refuse), weekdays, also: [], except: [] });
    },
  );
  await feed.read("calendar_dates", ["service_id", "date", "exception_type"], 3, ([id, date, type], refuse) => {
    const calendar = calendars.get(id) ?? { weekdays: [], also: [], except: [] };
    calendars.set(id, calendar);
    calendar[type === "1" ? "also" : "except"].push(dayOf(date, refuse));
  });
  return calendars;
}

/** Undefined for a calendar too long to list. */
function daysOf(calendar: Calendar): string[] | undefined {
  const { from, to, also } = calendar;
  const length = from && to ? daysFrom(from, to) : 0;
  if (length > SHORT_CALENDAR_DAYS) return undefined;
  const days = Array.from({ length }, (_, k) => addDays(from as string, k));
  return [...days, ...also].filter((day) => runsOn(calendar, day));
}

/** Renfe's suburban trips have no short name. Their id is the calendar's, then the train's number, then its line. */
function trainOf(trip: string, calendar: string, shortName: string): string {
  const number = trip.startsWith(calendar) ? /^\d{5}/.exec(trip.slice(calendar.length))?.[0] : undefined;
  return shortName || (number ?? trip);
}

export function secondsOf(clock: string): number {
  const [, hours, minutes, seconds = "0"] = /^(\d{1,2})[:.h]([0-5]\d)(?::([0-5]\d))?$/.exec(clock) ?? [];
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}

/** Gathers the services that differ only in their days into one. */
export function joinServices(
  trips: Iterable<{ train: string; calendar?: Calendar; calls: Call[] }>,
): Pick<Timetable, "calendars" | "services"> {
  const listed = new Map<Calendar, string[] | undefined>();
  const joined = new Map<string, { train: string; calls: Call[]; calendar?: Calendar; days?: Set<string> }>();
  for (const { train, calendar, calls } of trips) {
    if (calendar && !listed.has(calendar)) listed.set(calendar, daysOf(calendar));
    const days = calendar && listed.get(calendar);
    const key = JSON.stringify([train, calls.map(Object.values), days ? 0 : calendar]);
    const service = joined.get(key) ?? { train, calls, calendar, days: days && new Set<string>() };
    for (const day of days ?? []) service.days?.add(day);
    joined.set(key, service);
  }
  const places = new Map<string, number>();
  const services = [...joined.values()].map(({ train, calls, calendar, days }): BookedService => {
    const key = JSON.stringify(days ? { weekdays: [], also: [...days].sort(), except: [] } : calendar);
    return { train, calls, calendar: calendar && (places.get(key) ?? places.set(key, places.size).size - 1) };
  });
  return { calendars: [...places.keys()].map((key) => JSON.parse(key)), services };
}

export async function readGtfs(bytes: Uint8Array, file: string): Promise<Timetable> {
  const feed = new Feed(unzipped(bytes, file), file);
  let timezone: string | undefined;
  await feed.read("agency", ["agency_timezone"], 0, ([zone]) => (timezone ||= zone || undefined));
  const otherRoutes = new Set<string>();
  await feed.read(
    "routes",
    ["route_id", "route_type"],
    1,
    ([id, type]) => NOT_A_TRAIN.test(type) && otherRoutes.add(id),
  );
  await feed.read("frequencies", ["trip_id"], 1, ([trip], refuse) =>
    refuse(
      trip,
      phrase(
        "A trip by frequency has no train numbers. Give each train's own times.",
        "Un viaje por frecuencia no tiene números de tren. Indique las horas de cada tren.",
      ),
    ),
  );
  const stops: Timetable["stops"] = [];
  const places = new Map<string, number>();
  await feed.read("stops", ["stop_id", "stop_name", "stop_lat", "stop_lon"], 2, ([code, name, ...point]) => {
    const [lat, lon] = point.map((text) => Number(text) || undefined);
    places.set(code, stops.push({ name: name.slice(0, 200), code, lat, lon }) - 1);
  });
  const calendars = await calendarsOf(feed);
  const trips = new Map<string, { train: string; calendar?: Calendar; calls: (Call & { order: number })[] }>();
  await feed.read("trips", ["trip_id", "service_id", "route_id", "trip_short_name"], 2, ([id, days, route, name]) => {
    if (!otherRoutes.has(route))
      trips.set(id, { train: trainOf(id, days, name), calendar: calendars.get(days), calls: [] });
  });
  const columns = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"];
  await feed.read("stop_times", columns, 5, ([trip, code, order, arrival, departure], refuse) => {
    const [stop, arrivalS, departureS] = [
      places.get(code),
      secondsOf(arrival || departure),
      secondsOf(departure || arrival),
    ];
    if (!arrival && !departure) return;
    if (Number.isNaN(arrivalS + departureS)) refuse(Number.isNaN(arrivalS) ? arrival : departure, GIVE_A_TIME);
    // Renfe's feeds call at some stops that they do not list. Such a stop is still known by its code.
    const place = stop ?? places.set(code, stops.push({ name: code, code }) - 1).get(code);
    trips.get(trip)?.calls.push({ stop: place as number, arrivalS, departureS, order: Number(order) });
  });
  feed.faults.refuse();
  const booked = [...trips.values()]
    .filter(({ calls }) => calls.length > 1)
    .map((trip) => ({
      ...trip,
      calls: trip.calls.sort((a, b) => a.order - b.order).map(({ order, ...call }) => call),
    }));
  if (booked.length === 0) {
    throw new InputError(
      phrase("the feed has no trains with their stops", "el horario no tiene trenes con sus paradas"),
      DOWNLOAD_AGAIN,
      { file },
    );
  }
  return { timezone, stops, ...joinServices(booked) };
}
