import { expect, test } from "vitest";
import { readBand } from "../../../analytics/queries/band.ts";
import { listFindings } from "../../../analytics/queries/findings.ts";
import { readLinePage } from "../../../analytics/queries/line.ts";
import { lineSchema } from "../../../model/line.ts";
import { dropsOf } from "../../../model/speed-drops.ts";
import { CLEAR } from "../../../store/access/lens.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

const on = (day, settings) => runCsv({ start: `2024-03-${day}T10:00:00Z`, vehicle: `V${day}`, ...settings });

test("an LTV's compliance counts the runs that met it, and a drop those that braked late for it", async () => {
  const ltv = {
    id: "L1",
    line: "900",
    pk_from: 12,
    pk_to: 13,
    speed: 60,
    valid_from: "2024-03-11T00:00:00Z",
    valid_to: "2024-03-15T00:00:00Z",
  };
  const store = await newStore({ lines: [lineSchema.parse(LINE)], ltvs: [ltv] });
  await ingestTexts(store, [on(10), on(12), on(13, { speed: 55, seconds: 240 }), on(14, { pk: 50 })]);
  const page = await readLinePage(store, CLEAR, "900");
  expect(page.date).toBe("2024-03-14");
  expect(page.ltvs).toMatchObject([
    { in_force: true, passages: 2, runs_over: 1, worst_kmh: 100, violations: { unreviewed: 1 } },
  ]);
  expect(page.drops).toMatchObject([
    { pk: 12, direction: "increasing", from_kmh: 160, to_kmh: 60, ltv: "L1", passages: 2, late: 1 },
    { pk: 13, direction: "decreasing", passages: 0, late: 0 },
  ]);
  expect((await listFindings(store, CLEAR, page.drops[0].filter)).items).toMatchObject([{ vehicle: "V12" }]);
  expect(await readLinePage(store, CLEAR, "900", { date: "2024-03-20" })).toMatchObject({
    ltvs: [{ in_force: false }],
    drops: [],
  });
  expect(await readLinePage(store, CLEAR, "901")).toBeUndefined();
});

test("a drop is from the lowest limit before it, in its own direction", () => {
  const speeds = [
    { from: 0, to: 80, limit: 200 },
    { from: 80, to: 90, limit: 80 },
    { from: 100, to: 90, limit: 100 },
    { from: 70, to: 80, limit: 140, direction: "increasing" },
  ];
  const drops = dropsOf(lineSchema.parse({ id: "1", speeds }), []);
  expect(drops.map(({ pk, direction, from_kmh, to_kmh }) => [pk, direction, from_kmh, to_kmh])).toEqual([
    [70, "increasing", 200, 140],
    [80, "increasing", 140, 80],
  ]);
});

test("the band is the spread of the other runs over the same stretch", async () => {
  const store = await newStore();
  const { added } = await ingestTexts(store, [on(10, { speed: 150, seconds: 60 })]);
  expect(await readBand(store, CLEAR, added[0])).toEqual({ band: [], runs: [] });
  await ingestTexts(store, [on(11, { speed: 90 }), on(12), on(13, { speed: 110 }), on(14, { pk: 50 })]);
  const { band, runs } = await readBand(store, CLEAR, added[0]);
  expect(runs.map(({ vehicle }) => vehicle)).toEqual(["V11", "V12", "V13"]);
  expect(new Set(band.map(({ low, median, high }) => [low, median, high].join()))).toEqual(new Set(["92,100,108"]));
  expect(band.at(-1).pk).toBeCloseTo(12.5, 1);
});

test("with five runs of its own train number, the band leaves the other trains out", async () => {
  const store = await newStore();
  const { added } = await ingestTexts(store, [on(10, { train: "1" })]);
  const trains = async () => (await readBand(store, CLEAR, added[0])).runs.map(({ train }) => train).join("");
  await ingestTexts(store, [on(11, { train: "2" }), ...[12, 13, 14, 15].map((day) => on(day, { train: "1" }))]);
  expect(await trains()).toBe("21111");
  await ingestTexts(store, [on(16, { train: "1" })]);
  expect(await trains()).toBe("11111");
});
