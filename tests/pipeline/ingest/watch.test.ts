import { appendFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { watchFolder } from "../../../pipeline/ingest/watch.ts";
import { saveLibrary } from "../../../store/reference/catalogue.ts";
import { addReview } from "../../../store/reviews.ts";
import { scratch } from "../../support/cli.ts";
import { LINE, newStore, runCsv } from "../../support/store.ts";

const PATIENT = { timeout: 20_000 };

function watching(store, folder, quietMs = 50) {
  const events = [];
  const note = (event) => events.push(event);
  const watcher = watchFolder(store, folder, { log: { info: note, warn: note, error: note }, quietMs });
  onTestFinished(watcher.stop);
  return { ...watcher, events };
}

const runsOf = (store) => () => store.rows("SELECT vehicle, samples FROM runs ORDER BY vehicle");

test("takes what is there and what comes, once, and leaves the files where they are", async () => {
  const [store, folder] = [await newStore(), scratch({ "depot/a.csv": runCsv({ vehicle: "A" }), "bad.csv": "x\n" })];
  writeFileSync(join(folder, "b.csv.part"), runCsv({ vehicle: "B" }));
  const { status, events } = watching(store, folder);
  await expect.poll(status, PATIENT).toMatchObject({ stored: 1, failed: 1, waiting: 0 });
  renameSync(join(folder, "b.csv.part"), join(folder, "b.csv"));
  await expect.poll(status, PATIENT).toMatchObject({ stored: 2, failed: 1, waiting: 0 });
  expect(events.toSorted()).toEqual(["watched_file_refused", "watched_file_stored", "watched_file_stored"]);
  expect(readdirSync(folder).sort()).toEqual(["b.csv", "bad.csv", "depot"]);
});

test("a file that is still being written is not taken", async () => {
  const [store, folder] = [await newStore(), scratch()];
  watching(store, folder, 1000);
  for (const part of runCsv({ vehicle: "A" }).match(/(.*\n){1,10}/g)) {
    appendFileSync(join(folder, "a.csv"), part);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  await expect.poll(runsOf(store), PATIENT).toEqual([{ vehicle: "A", samples: 121 }]);
  expect(await store.rows("FROM originals")).toHaveLength(1);
});

test("a copy that stalled in the middle of a cell gives way to the whole file, with its review", async () => {
  const text = runCsv({ speed: 170 });
  const cut = text.indexOf(",170\n", 3000) + 3;
  const [store, folder] = [await newStore(), scratch({ "a.csv": text.slice(0, cut) })];
  const { status } = watching(store, folder);
  await expect.poll(status, PATIENT).toMatchObject({ stored: 1 });
  const [{ id }] = await store.rows("FROM findings WHERE rule = 'overspeed'");
  await addReview(store, id, "test", { decision: "confirmed", reason: "Seen" });
  appendFileSync(join(folder, "a.csv"), text.slice(cut));
  await expect.poll(runsOf(store), PATIENT).toEqual([{ vehicle: null, samples: 121 }]);
  expect(await store.rows("SELECT status FROM findings")).toEqual([{ status: "confirmed" }]);
});

test("files wait while the store has no line, and say why once", async () => {
  const store = await newStore({});
  const { status, events } = watching(store, scratch({ "a.csv": runCsv({ vehicle: "A" }) }));
  await expect
    .poll(status, PATIENT)
    .toMatchObject({ waiting: 1, problem: { es: expect.stringMatching(/ninguna línea/) } });
  await saveLibrary(store, "test", { lines: [lineSchema.parse(LINE)] });
  await expect.poll(status, PATIENT).toMatchObject({ waiting: 0, stored: 1, problem: undefined });
  expect(events).toEqual(["watch_failed", "watched_file_stored"]);
});

test("a folder that is missing, or part of the store, is refused at once", async () => {
  const store = await newStore();
  expect(() => watching(store, join(scratch(), "typo"))).toThrow(/no such folder/);
  expect(() => watching(store, join(store.folder, "samples"))).toThrow(/part of the store/);
});
