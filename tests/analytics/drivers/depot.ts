import { seeded } from "../../../fixtures/random.ts";
import { lineSchema } from "../../../model/line.ts";
import { writeSetting } from "../../../store/core/settings.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

export const HASTY = "M-107";
export const CAREFUL = ["M-101", "M-102", "M-103", "M-104", "M-105", "M-106"];

/** The limit falls from 160 to 100 at pk 12.5, and an LTV of 80 lies from pk 14. */
export const DEPOT = {
  lines: [
    lineSchema.parse({
      ...LINE,
      name: "Norte",
      speeds: [
        { from: 0, to: 12.5, limit: 160 },
        { from: 12.5, to: 30, limit: 100 },
      ],
      stations: [{ name: "Robledo", pk: 14.2 }],
    }),
  ],
  ltvs: [{ id: "LTV-7", line: "900", pk_from: 14.1, pk_to: 14.6, speed: 80 }],
};

/** Six minutes from pk 10. It passes a warning at pk 10.5, takes `speed` to 300 m before the drop, and goes on at `after`. */
export function turn(day, driver, { speed = 90, after = 75, answerSeconds = 1, vehicle = "V-1", ...more } = {}) {
  const [warnedAt, slowsAt] = [0.5, 2.2].map((km) => Math.round((km * 3600) / speed));
  return runCsv({
    start: `${day}T10:00:00Z`,
    seconds: 360,
    speed: (second) => (second < slowsAt ? speed : Math.max(after, speed - 2 * (second - slowsAt))),
    event: (second) => ({ [warnedAt]: "L1", [warnedAt + answerSeconds]: "acknowledge" })[second] ?? "",
    ...{ line: "900", train: `T${driver}`.replace("M-", ""), vehicle: `${vehicle}${driver}`.replace("M-", ""), driver },
    ...more,
  });
}

/**
 * Seven drivers in February and March 2024. The hasty one always comes faster towards the drop, within the limit, and in
 * March breaks the LTV on every run. M-108 last drove in 2023, and M-109 is only on the roster.
 */
export async function depot() {
  const roster = [...CAREFUL, HASTY, "M-108", "M-109"].map((driver) => ({ driver }));
  const store = await newStore({ ...DEPOT, roster });
  await store.write("test", (tx) => writeSetting(tx, "simulated", true));
  const random = seeded("depot");
  const days = (month, count) => Array.from({ length: count }, (_, i) => `2024-${month}-${10 + i}`);
  await ingestTexts(store, [
    ...[...days("02", 4), ...days("03", 2)].flatMap((day) =>
      CAREFUL.map((driver) => turn(day, driver, { speed: random.whole(86, 94) })),
    ),
    ...days("02", 4).map((day) => turn(day, HASTY, { speed: random.whole(106, 112) })),
    ...days("03", 9).map((day) => turn(day, HASTY, { speed: random.whole(106, 112), after: 95 })),
    turn("2023-06-01", "M-108"),
  ]);
  return store;
}
