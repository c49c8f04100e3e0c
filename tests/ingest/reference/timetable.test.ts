import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { parseTimetable } from "../../../ingest/reference/timetable.ts";
import { runsOn } from "../../../model/timetable.ts";

const padded = (rows) => Buffer.from(rows.map((row) => row.padEnd(120)).join("\r\n"));
const feed = (tables) =>
  zipSync(Object.fromEntries(Object.entries(tables).map(([name, rows]) => [`${name}.txt`, padded(rows)])));
const FEED = {
  agency: ["agency_id,agency_name,agency_timezone", "1,Simulada,Europe/Madrid"],
  routes: ["route_id,route_type", "10T0001C1  ,2", "BUS,3"],
  stops: ["stop_id,stop_name,stop_lat,stop_lon", '10000,"Norte, andén 1",40.1,-3.5', "10001,Sur,40.0,-3.5"],
  calendar: [
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
    "1011L,1,0,0,0,0,0,0,20240311,20240311",
    "1012M,0,1,0,0,0,0,0,20240312,20240312",
    "year,1,1,1,1,1,0,0,20240101,20241231",
  ],
  calendar_dates: ["service_id,date,exception_type", "year,20240313,2"],
  trips: [
    "route_id,service_id,trip_id,trip_short_name",
    "10T0001C1,1011L,1011L19795C1,",
    "10T0001C1,1012M,1012M19795C1,",
    "R,year,x,03063",
    "BUS,year,b,1",
  ],
  stop_times: [
    "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
    ...["1011L19795C1", "1012M19795C1", "x", "b"].flatMap((trip) => [
      `${trip},24:05:00,24:06:00,10001,010`,
      `${trip},23:50:00,23:50:00,10000,009`,
    ]),
  ],
};

test("a padded feed gives each train once, with its number, its days and its stops in order", async () => {
  const { services, calendars, stops, timezone } = await parseTimetable(feed(FEED), "gtfs.zip");
  expect([timezone, stops[0]]).toEqual([
    "Europe/Madrid",
    { name: "Norte, andén 1", code: "10000", lat: 40.1, lon: -3.5 },
  ]);
  expect(services.map(({ train }) => train)).toEqual(["19795", "03063"]);
  expect(services[0].calls).toEqual([
    { stop: 0, arrivalS: 85_800, departureS: 85_800 },
    { stop: 1, arrivalS: 86_700, departureS: 86_760 },
  ]);
  const days = ({ calendar }) => [11, 12, 13, 14, 16].filter((day) => runsOn(calendars[calendar], `2024-03-${day}`));
  expect(services.map(days)).toEqual([
    [11, 12],
    [11, 12, 14],
  ]);
});

test("a bad time in a feed is refused with its file and line", async () => {
  const bytes = feed({ ...FEED, stop_times: [...FEED.stop_times, "x,soon,soon,10000,11"] });
  await expect(parseTimetable(bytes, "gtfs.zip")).rejects.toThrow(/gtfs.zip\/stop_times.txt, line 10: found "soon"/);
});

test("a plain table may name a train only once, and run past midnight", async () => {
  const table =
    "Tren;Días;Estación;Llegada;Salida\n17002;L-V;Norte;;23:50\n;;Medio;23:59;0:01\n;;Sur;0:20;\n17003;;Sur;;6.10\n";
  const { services, calendars } = await parseTimetable(Buffer.from(table), "horario.csv");
  expect(services[0].calls.map(({ departureS }) => departureS / 60)).toEqual([1430, 1441, 1460]);
  expect([calendars[services[0].calendar].weekdays, services[1].calendar]).toEqual([[1, 2, 3, 4, 5], undefined]);
  await expect(
    parseTimetable(Buffer.from(table.replace("0:20", "0:00").replace("L-V", "festivos")), "h.csv"),
  ).rejects.toThrow(/line 2, days.*line 4, arrival/s);
});
