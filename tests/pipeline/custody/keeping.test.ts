import { appendFileSync, existsSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { placeHold, releaseHold } from "../../../pipeline/custody/holds.ts";
import { applyRetention, setRetention } from "../../../pipeline/custody/retention.ts";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { originalPath } from "../../../store/core/files.ts";
import { writeOriginal } from "../../../store/originals.ts";
import { baliza, scratch, startBaliza } from "../../support/cli.ts";
import { storeWithEvidence } from "../../support/evidence.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

async function expire(store) {
  await setRetention(store, "test", 30);
  await applyRetention(store, "test", { now: new Date("2025-03-20") });
  expect((await verifyStore(store)).problems).toEqual([]);
  const kept = await store.rows("SELECT DISTINCT train FROM read_parquet($files, union_by_name = true) ORDER BY 1", {
    files: join(store.folder, "samples", "*.parquet"),
  });
  return kept.map(({ train }) => train);
}

test("retention spares a held run, and the run that its finding rests on, until the hold is released", async () => {
  const store = await storeWithEvidence();
  const [{ originals }] = await store.rows("FROM run_records WHERE train = '1'");
  await placeHold(store, "test", { train: "3", reason: "inquiry" });
  expect(await expire(store)).toEqual(["2", "3", "4"]);
  expect(existsSync(originalPath(store.folder, originals[0]))).toBe(false);
  expect(await store.rows("FROM reviews")).toEqual([]);
  await releaseHold(store, "test", "1", "closed");
  expect(await expire(store)).toEqual(["4"]);
});

test("an original shared with a held run stays, and a hold deleted by hand stops retention", async () => {
  const store = await newStore();
  await ingestTexts(store, [
    runCsv({ train: "1", vehicle: "A" }) + runCsv({ train: "2", vehicle: "B" }).replace(/.*\n/, ""),
  ]);
  await placeHold(store, "test", { vehicle: "B", from: "2024-03-12", to: "2024-03-12", reason: "inquiry" });
  expect(await expire(store)).toEqual(["2"]);
  expect(await store.rows("FROM originals")).toHaveLength(1);
  await store.rows("DELETE FROM holds");
  await expect(applyRetention(store, "test")).rejects.toThrow(/nothing was removed/);
});

test("retention removes an old original that a kill left with no record, and spares a new one", async () => {
  const store = await newStore();
  const [old, recent] = ["0", "1"].map((digit) => digit.repeat(64));
  for (const digest of [old, recent]) await writeOriginal(store.folder, digest, Buffer.from("left"));
  utimesSync(originalPath(store.folder, old), 1, 1);
  await setRetention(store, "test", 30);
  await applyRetention(store, "test");
  expect([old, recent].map((digest) => existsSync(originalPath(store.folder, digest)))).toEqual([false, true]);
});

test("a backup made while serving restores, and a damaged one is refused", async () => {
  const cwd = scratch({ "a.csv": runCsv({ vehicle: "A" }), "b.csv": runCsv({ vehicle: "B" }), "line.json": LINE });
  const run = (line) => baliza(line.split(" "), { cwd });
  run("ingest a.csv --line line.json --store s");
  const server = startBaliza(["serve", "--store", "s", "--port", "0"], { cwd });
  onTestFinished(() => {
    server.child.kill();
    return server.exited;
  });
  await server.until(/Baliza is at/);
  expect(run("backup --store s --out b").status).toBe(0);
  expect(run("ingest b.csv --store s").status).toBe(0);
  expect(run("restore b --store r").status).toBe(0);
  expect(baliza(["query", "SELECT count(*) AS n FROM samples", "--store", "r", "--json"], { cwd }).json()).toEqual([
    { n: 121 },
  ]);
  expect(run(`verify --store r --head ${run("verify --store s --json").json().head}`).status).toBe(1);
  expect(run("restore b --store r").stderr).toMatch(/not empty/);
  appendFileSync(join(cwd, "b", "database.duckdb"), "x");
  expect(run("restore b --store other").stderr).toMatch(/altered/);
  expect(existsSync(join(cwd, "other"))).toBe(false);
});
