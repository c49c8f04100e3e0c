import { lineSchema } from "../../../model/line.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

const COMMON = { timezone: "Europe/Madrid", rulebook: "rcf", default_track: "1" };
const ground = (pk, lon, lat) => ({ pk, lon, lat });

/** Line B leaves line A at its km 12, from B's km 50 downwards. B has a block of 25 km, and a limit of 90 from km 48. */
export const JUNCTION_LINES = [
  {
    id: "A",
    speeds: [{ from: 0, to: 40, limit: 160 }],
    stations: [{ name: "Robledo", pk: 10 }],
    junctions: [{ pk: 12, line: "B", line_pk: 50 }],
    geometry: [ground(0, -4, 40), ground(12, -3.859, 40), ground(40, -3.53, 40)],
  },
  {
    id: "B",
    speeds: [
      { from: 0, to: 48, limit: 90 },
      { from: 48, to: 50, limit: 160 },
    ],
    signals: [{ id: "E1", pk: 49, direction: "decreasing" }],
    blocks: [{ id: "K1", from: 24, to: 49 }],
    geometry: [ground(0, -3.45, 40.32), ground(50, -3.859, 40)],
  },
].map((line) => lineSchema.parse({ ...COMMON, ...line }));

/** From km 10 of A, over the junction, onto B. */
export function overJunction(options) {
  const [head, ...rows] = runCsv({ seconds: 240, speed: 120, ...options })
    .trim()
    .split("\n");
  const placed = rows.map((row) => {
    const [time, km, ...rest] = row.split(",");
    return [time, Number(km) < 12 ? km : (62 - Number(km)).toFixed(3), ...rest, Number(km) < 12 ? "A" : "B"].join();
  });
  return `${[`${head},line`, ...placed].join("\n")}\n`;
}

/** Train 2 enters block K1 at 11:01:30 while train 1, 14 km ahead, has 150 s to go in its recording. Three trains went before. */
export async function junctionStore() {
  const aspects = [
    { time: "2024-03-12T09:50:00Z", line: "B", signal: "E1", aspect: "via_libre" },
    { time: "2024-03-12T10:02:00Z", line: "B", signal: "E1", aspect: "parada" },
  ];
  const store = await newStore({ lines: JUNCTION_LINES, aspects, trains: [{ number: "1", length: 400 }] } as never);
  await ingestTexts(store, [
    runCsv({ train: "1", vehicle: "V-1", driver: "D-001", line: "B", pk: 37, direction: -1, speed: 80, seconds: 240 }),
    overJunction({ train: "2", vehicle: "V-2", driver: "D-002", brake_cylinder: (second) => second % 2 }),
    ...["09", "10", "11"].map((day) =>
      overJunction({ train: `1${day}`, speed: 85, start: `2024-03-${day}T10:00:00Z` }),
    ),
  ]);
  const runs = await store.rows("SELECT train, id FROM runs");
  return { store, runOf: Object.fromEntries(runs.map(({ train, id }) => [train, id])) };
}
