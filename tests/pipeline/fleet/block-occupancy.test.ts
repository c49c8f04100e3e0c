import { describe, expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { blockOccupancy } from "../../../pipeline/fleet/block-occupancy.ts";
import { recheck } from "../../../pipeline/recheck/recheck.ts";
import { libraryWith, readLibrary } from "../../../store/reference/catalogue.ts";
import { libraryOf } from "../../../store/reference/library.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

const line = lineSchema.parse({ ...LINE, rulebook: "pto", blocks: [{ id: "C1", from: 11, to: 13 }] });
const at = (second) => new Date(Date.parse("2024-03-12T10:00:00Z") + second * 1000).toISOString();
// At 20 m/s a train with no length is in the block from second 50 to second 149.
const train = (number, second, more = {}) =>
  runCsv({ train: number, vehicle: `V${number}`, speed: 72, seconds: 200, start: at(second), track: 1, ...more });

async function found(texts, { orders = [], choices = { orders: true } } = {}) {
  const store = await newStore({ lines: [line], orders });
  for (const text of texts) await ingestTexts(store, [text], { choices });
  return store.rows("SELECT train, kind, cause, observed FROM findings WHERE rule = 'block-occupancy'");
}

describe.each([
  ["rising", {}],
  ["falling", { pk: 14, direction: -1 }],
])("on %s kilometres", (_name, way) => {
  test.each([
    [90, []],
    [89, []],
    [88, [{ train: "2", kind: "violation", cause: "block", observed: 11 }]],
  ])("a train %i s behind another, with 10 s allowed for the clocks", async (behind, expected) => {
    expect(await found([train(1, 0, way), train(2, behind, way)])).toEqual(expected);
  });
});

test("the second train answers for it, whichever was stored first", async () => {
  expect(await found([train(2, 40), train(1, 0)])).toMatchObject([{ train: "2", observed: 59 }]);
});

test("trains that meet across the turn of an hour are found", async () => {
  expect(await found([train(2, 3610), train(1, 3570)])).toMatchObject([{ train: "2", observed: 59 }]);
});

test("a late download has only the runs of its own hours judged again", async () => {
  const store = await newStore({ lines: [line] });
  await ingestTexts(
    store,
    [0, 600, 86_400, 172_800].map((second, index) => train(index + 1, second)),
  );
  const affected = await store.rows(
    `WITH unsettled_runs AS (SELECT id FROM run_records WHERE train IN ('1', '4'))
     SELECT train FROM run_records WHERE id IN (${blockOccupancy.affected}) ORDER BY train`,
  );
  expect(affected.map(({ train }) => train)).toEqual(["1", "2", "4"]);
});

test("the tail counts", async () => {
  const choices = { orders: true, train: { length: 400 } };
  expect(await found([train(1, 0), train(2, 100)], { choices })).toMatchObject([{ observed: 19 }]);
});

test("another track, a coupled unit or an order is no fault", async () => {
  expect(await found([train(1, 0), train(2, 40, { track: 2 }), train(1, 0, { vehicle: "coupled" })])).toEqual([]);
  const orders = [{ time: at(0), kind: "enter_occupied", train: "2" }];
  expect(await found([train(1, 0), train(2, 40)], { orders })).toEqual([]);
});

test("with no orders supplied it is only an advisory", async () => {
  expect(await found([train(1, 0), train(2, 40)], { choices: {} })).toMatchObject([{ kind: "advisory" }]);
});

test("only the holder may be in a possession", async () => {
  const orders = [{ time: at(-60), until: at(9000), kind: "possession", train: "1", pk_from: 12, pk_to: 20 }];
  expect(await found([train(1, 0), train(2, 1000)], { orders })).toMatchObject([{ train: "2", cause: "possession" }]);
});

test("with no track it is not assessed", async () => {
  const store = await newStore({ lines: [line] });
  await ingestTexts(store, [train(1, 0, { track: "" }), train(2, 40, { track: "" })], { choices: { orders: true } });
  expect(await store.rows("FROM findings WHERE rule = 'block-occupancy'")).toEqual([]);
  expect(await store.rows("SELECT DISTINCT reason FROM not_assessed WHERE rule = 'block-occupancy'")).toEqual([
    { reason: expect.stringMatching(/track is not known/) },
  ]);
});

test("a recheck with the missing order shows the finding going, and then withdraws it", async () => {
  const store = await newStore({ lines: [line] });
  await ingestTexts(store, [train(1, 0), train(2, 40)], { choices: { orders: true } });
  const orders = [{ time: at(0), kind: "enter_occupied", train: "2" }];
  const library = libraryWith(await readLibrary(store), libraryOf({ orders }));
  const states = () => store.rows("SELECT state FROM finding_records WHERE rule = 'block-occupancy'");

  const preview = await recheck(store, { library });
  expect(preview.changes).toMatchObject([
    { verdict: { before: "violations" }, disappear: [{ rule: "block-occupancy" }] },
  ]);
  expect(await states()).toEqual([{ state: "current" }]);
  expect(await recheck(store, { library, applyAs: "test" })).toEqual(preview);
  expect(await states()).toEqual([{ state: "earlier" }]);
});
