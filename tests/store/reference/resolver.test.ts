import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { textColumn } from "../../../model/samples.ts";
import { readLibrary, removeFromLibrary, saveLibrary } from "../../../store/reference/catalogue.ts";
import { libraryOf } from "../../../store/reference/library.ts";
import { referenceDocuments } from "../../../store/reference/manifest.ts";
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

const kindsAndTexts = ({ notes }) => notes.map(({ kind, message }) => `${kind}: ${message}`).join("\n");

test("LTVs that are not used are named", () => {
  expect(kindsAndTexts(resolve({ ltvs: [ltv("B", 60, "050")] }))).toMatch(/all for other lines: 050/);
  const misspelt = resolve({ ltvs: [ltv("A", 80), ltv("B", 60, "L-010"), ltv("C", 60, "050")] });
  expect(kindsAndTexts(misspelt)).toMatch(/^ltv-unused: .* as L-010 and not as 010: B\.$/);
});

test("orders that are all for another line are noted, and do not prove that the run had none", () => {
  const orders = [{ time: "2024-03-12T08:00:00Z", kind: "reverse", train: "7", line: "050" }];
  const resolved = resolve({ orders }, {}, { orders: true, noLtvs: true });
  expect(resolved.reference.orders).toBeUndefined();
  expect(kindsAndTexts(resolved)).toMatch(/^order-unused: .*all for other lines: 050/);
});

test("an order to this train for another line is named", () => {
  const order = { time: "2024-03-12T08:00:00Z", kind: "reverse", train: "2100" };
  const orders = [order, { ...order, line: "050", reference: "T9" }];
  expect(kindsAndTexts(resolve({ orders }, {}, { noLtvs: true }))).toMatch(
    /^order-unused: .*line 050 and it ran on 010: T9/,
  );
});

test("the signalling's log is kept around the run, with what each signal showed before it", () => {
  const change = (time, signal, line = "010") => ({ time: `2024-03-12T${time}:00Z`, signal, aspect: "parada", line });
  const kept = [change("08:00", "1"), change("10:01", "1"), change("10:02", "2")];
  const aspects = [change("07:00", "1"), ...kept, change("10:03", "3", "050"), change("12:00", "1")];
  expect(resolve({ aspects }).reference.aspects).toEqual(kept);
});

test("a run over two lines gets both with their LTVs, and its manifest keeps them", () => {
  const time = Float64Array.of(0, 1000).map((ms) => ms + Date.parse("2024-03-12T10:00:00Z"));
  const samples = { length: 2, time, line: textColumn(["010", "050"]) };
  const { reference, choices } = resolve({ ltvs: [ltv("A", 80), ltv("B", 60, "050")] }, { samples });
  expect([reference.lines, reference.ltvs.map(({ id }) => id)]).toEqual([[lines[1]], ["A", "B"]]);
  expect(referenceDocuments(reference, choices).filter(({ kind }) => kind === "line")).toHaveLength(2);
});

test("lists whose dates all miss the run are noted", () => {
  const ltvs = [{ ...ltv("A", 80), valid_from: "2024-12-03T00:00:00Z" }];
  const orders = [{ time: "2024-12-03T08:00:00Z", kind: "reverse", train: "2100" }];
  expect(resolve({ ltvs, orders }, {}, { orders: true }).notes).toMatchObject([
    { kind: "ltv-unused" },
    { kind: "order-unused" },
  ]);
});
