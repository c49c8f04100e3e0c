import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { readLibrary, removeFromLibrary, saveLibrary } from "../../../store/reference/catalogue.ts";
import { libraryOf } from "../../../store/reference/library.ts";
import { createResolver } from "../../../store/reference/resolver.ts";
import { newStore } from "../../support/store.ts";

const lines = ["010", "050"].map((id) => lineSchema.parse({ id, timezone: "Europe/Madrid" }));
const ltv = (id, speed, line = "010") => ({ id, line, pk_from: 1, pk_to: 2, speed });

function resolve(parts, { at = "2024-03-12T10:00:00Z", ...run } = {}, choices = {}) {
  const samples = { length: 2, time: Float64Array.of(Date.parse(at), Date.parse(at) + 600_000) };
  return createResolver(libraryOf({ lines, ...parts }), choices).resolve({
    line: "010",
    train: "2100",
    samples,
    traits: {},
    ...run,
  });
}

test("a run finds its line and that line's LTVs, even when a spreadsheet dropped the zero", () => {
  const { reference } = resolve({ ltvs: [ltv("A", 80, "10"), ltv("B", 60, "050")] }, { line: "10" });
  expect(reference.line.id).toBe("010");
  expect(reference.ltvs).toEqual([ltv("A", 80)]);
});

test("with several lines, a run that names none is given none", () => {
  expect(resolve({}, { line: null }).notes).toMatchObject([{ kind: "line-unknown" }]);
  expect(resolve({}, { line: null }, { line: "050" }).reference.line.id).toBe("050");
});

test("the day's train document comes before the standing one, by the line's own day", () => {
  const trains = [
    { number: "2100", length: 200 },
    { number: "2100", date: "2024-03-13", length: 400 },
  ];
  expect(resolve({ trains }).reference.train.length).toBe(200);
  expect(resolve({ trains }, { at: "2024-03-12T23:30:00Z" }).reference.train.length).toBe(400);
});

test("another train's document is never used", () => {
  const { reference, notes } = resolve({}, {}, { train: { number: "9999", type: 80 } });
  expect(reference.train).toBeUndefined();
  expect(notes.map(({ kind }) => kind)).toContain("train-unmatched");
});

test("a line with no list of LTVs is noted, also when the list is another line's", () => {
  expect(resolve({ ltvs: [ltv("B", 60, "050")] }).notes).toMatchObject([{ kind: "no-ltvs" }]);
  expect(resolve({}, {}, { noLtvs: true }).notes).toEqual([]);
});

test("orders count as supplied only for the days that have some", () => {
  const orders = [{ time: "2024-03-12T08:00:00Z", kind: "reverse", train: "7" }];
  expect(resolve({ orders }).reference.orders).toEqual([]);
  expect(resolve({ orders }, { train: "7" }).reference.orders).toMatchObject(orders);
  expect(resolve({ orders }, { at: "2024-03-20T10:00:00Z" }).reference.orders).toBeUndefined();
  expect(resolve({ orders }, { at: "2024-03-20T10:00:00Z" }, { orders: true }).reference.orders).toEqual([]);
});

test("loading corrects an LTV by its id and keeps the others", async () => {
  const store = await newStore({ lines, ltvs: [ltv("A", 80), ltv("B", 60)] });
  expect(await saveLibrary(store, "test", { ltvs: [ltv("A", 80)] })).toBe(false);
  expect(await saveLibrary(store, "test", { ltvs: [ltv("A", 100)] })).toBe(true);
  expect((await readLibrary(store)).ltvs).toEqual([ltv("A", 100), ltv("B", 60)]);
  await removeFromLibrary(store, "test", "ltvs", ltv("B", 0));
  expect((await readLibrary(store)).ltvs).toEqual([ltv("A", 100)]);
});
