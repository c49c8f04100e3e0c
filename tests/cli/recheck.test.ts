import { join } from "node:path";
import { expect, test } from "vitest";
import { recheck } from "../../pipeline/recheck/recheck.ts";
import { readLibrary, saveLibrary } from "../../store/reference/catalogue.ts";
import { readReference } from "../../store/reference/manifest.ts";
import { addReview } from "../../store/reviews.ts";
import { baliza, scratch } from "../support/cli.ts";
import { ingestTexts, LINE, newStore, queryStore, runCsv } from "../support/store.ts";

test("a corrected LTV is previewed first, then recorded, and the earlier finding stays on record", async () => {
  const cwd = scratch({
    "line.json": LINE,
    "run.csv": runCsv({ train: 7 }),
    "wrong.csv": "id,pk_from,pk_to,speed\nL-1,11,11.5,80\n",
    "right.csv": "id,pk_from,pk_to,speed\nL-1,12,12.5,60\n",
  });
  const run = (...args) => baliza([...args, "--store", "s"], { cwd }).stdout;
  const limits = () =>
    queryStore(
      join(cwd, "s"),
      `SELECT "limit", state FROM finding_records WHERE rule = 'overspeed' ORDER BY judgement`,
    );
  run("ingest", "run.csv", "--line", "line.json", "--ltv", "wrong.csv");

  expect(run("recheck", "--ltv", "right.csv")).toMatch(
    /\+ violation overspeed.*- violation overspeed.*Nothing was changed/s,
  );
  expect(run("recheck")).toMatch(/0 appear, 0 disappear/);
  expect(await limits()).toEqual([{ limit: 80, state: "current" }]);

  expect(run("recheck", "--ltv", "right.csv", "--apply")).toMatch(/Recorded/);
  expect(await limits()).toEqual([
    { limit: 80, state: "earlier" },
    { limit: 60, state: "current" },
  ]);

  run("load", "--withdraw-ltv", "L-1");
  expect(run("recheck", "--only-train", "8")).toMatch(/Judged 0 runs/);
  expect(run("recheck", "--only-train", "7")).toMatch(/violations → compliant/);
});

test("a review outlives a recheck, and each finding keeps the data it was judged with", async () => {
  const store = await newStore();
  const ltv = { id: "L-1", line: "900", pk_from: 11, pk_to: 11.5, speed: 80 };
  await saveLibrary(store, "test", { ltvs: [ltv] });
  await ingestTexts(store, [runCsv({ vehicle: "A" })], { choices: { train: { length: 200 } } });
  const [first] = await store.rows("FROM findings WHERE rule = 'overspeed'");
  await addReview(store, first.id, "test", { decision: "confirmed", reason: "Seen" });
  const again = async () => recheck(store, { library: await readLibrary(store), applyAs: "test" });

  await again();
  expect(await store.rows("SELECT number FROM judgements")).toEqual([{ number: 1 }]);

  await saveLibrary(store, "test", { ltvs: [{ ...ltv, speed: 70 }] });
  expect((await again()).changes[0].change).toContainEqual({
    before: expect.objectContaining({ id: first.id, limit: 80 }),
    after: expect.objectContaining({ id: first.id, limit: 70 }),
  });
  const [second] = await store.rows("FROM findings WHERE rule = 'overspeed'");
  expect(second).toMatchObject({ id: first.id, limit: 70, status: "confirmed" });
  expect(await readReference(store, first.reference)).toMatchObject({ ltvs: [{ speed: 80 }] });
  expect(await readReference(store, second.reference)).toMatchObject({ ltvs: [{ speed: 70 }], train: { length: 200 } });
});
