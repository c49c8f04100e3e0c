import { lineSchema } from "../../../model/line.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

export const HOSTILE = "<script>alert(1)</script>";
export const LTV = { id: "LTV-7", line: "900", pk_from: 12, pk_to: 12.5, speed: 80 };

/** A run of five minutes from pk 10 on a day of March 2024, at 11:00 in Madrid. */
export const trip = (day, train, speed, more = {}) =>
  runCsv({
    start: `2024-03-${day}T10:00:00Z`,
    seconds: 300,
    train,
    vehicle: `V-${day}`,
    driver: "D-017",
    line: "900",
    speed,
    brake_pipe: 5,
    regime: "BA",
    ...more,
  });

/** Two runs break the LTV of 80, the worse of them by a train with a hostile name, and four keep it. */
export async function smallFleet() {
  const stations = [
    { name: "<img src=x onerror=alert(2)>", pk: 10 },
    { name: "Robledo", pk: 14 },
  ];
  const store = await newStore({
    lines: [lineSchema.parse({ ...LINE, name: "Norte", stations })],
    ltvs: [LTV],
    trains: [{ number: "2100", length: 200 }],
  });
  const kept = [13, 14, 15, 16].map((day) => trip(day, `30${day}`, 60 + day));
  await ingestTexts(store, [trip("01", "2100", 88), trip(12, HOSTILE, 110), ...kept]);
  const runs = await store.rows("SELECT train, id FROM runs");
  return { store, runOf: Object.fromEntries(runs.map(({ train, id }) => [train, id])) };
}
