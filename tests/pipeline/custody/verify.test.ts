import { appendFileSync, renameSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { saveSchedule } from "../../../analytics/schedules/schedule.ts";
import { runSchedules } from "../../../analytics/schedules/service.ts";
import { placeHold } from "../../../pipeline/custody/holds.ts";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { ingest } from "../../../pipeline/ingest/ingest.ts";
import { recheck } from "../../../pipeline/recheck/recheck.ts";
import { originalPath, samplePath } from "../../../store/core/files.ts";
import { issuedPath } from "../../../store/issued.ts";
import { readOriginal } from "../../../store/originals.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { storeWithEvidence } from "../../support/evidence.ts";

const named = async (store, options) =>
  (await verifyStore(store, options)).problems.map((it) => `${it.kind} ${it.fault}`);

test.each([
  ["UPDATE originals SET name = 'x'", "original altered"],
  ["UPDATE documents SET body = replace(body, '160', '200')", "document altered"],
  ["DELETE FROM reference_records", "reference removed"],
  ["UPDATE reference_records SET current = false", "reference state"],
  ["UPDATE readings SET accounts = '[]'", "reading altered"],
  ["UPDATE run_records SET driver = 'D-2' WHERE train = '1'", "run altered"],
  ["UPDATE run_records SET current = false WHERE train = '4'", "run state"],
  ["UPDATE judgements SET verdict = 'compliant'", "judgement altered"],
  ["UPDATE judgements SET current = false", "judgement state"],
  ["DELETE FROM finding_records WHERE rule = 'overspeed'", "judgement altered"],
  ["DELETE FROM finding_records WHERE judgement = 0", "finding removed"],
  ["UPDATE finding_records SET state = 'earlier' WHERE judgement = 0", "finding state"],
  ["UPDATE finding_records SET state = 'earlier' WHERE judgement = 1", "finding state"],
  ["UPDATE finding_records SET state = 'duplicate'", "finding state"],
  ["INSERT INTO finding_records SELECT * REPLACE (7 AS judgement) FROM finding_records", "finding added"],
  ["UPDATE reviews SET decision = 'dismissed'", "review altered"],
  ["INSERT INTO reviews SELECT * REPLACE (9 AS seq) FROM reviews", "review added"],
  ["UPDATE custody_log SET actor = 'x' WHERE seq = 2", "log altered"],
  ["DELETE FROM custody_log WHERE seq = 2", "log removed"],
  ["CREATE OR REPLACE VIEW findings AS FROM finding_records WHERE false", "view altered"],
])("%s: %s", async (sql, problem) => {
  const store = await storeWithEvidence();
  await store.rows(sql);
  expect(await named(store)).toContain(problem);
});

test("names altered and removed files, and a removed hold", async () => {
  const store = await storeWithEvidence();
  await placeHold(store, "test", { reason: "inquiry" });
  await saveSchedule(store, "test", { name: "m", cron: "0 6 1 * *", formats: ["json"] }, new Date("2024-03-10"));
  const { issued } = await runSchedules(store, { now: new Date("2024-04-02") });
  expect(await named(store)).toEqual([]);
  const [a, b] = await store.rows("FROM run_records");
  appendFileSync(originalPath(store.folder, a.originals[0]), "x");
  rmSync(originalPath(store.folder, b.originals[0]));
  appendFileSync(issuedPath(store.folder, issued[0].files[0].sha256), "x");
  const file = samplePath(store.folder, a.sample_file);
  await store.rows(`COPY (SELECT * REPLACE (if(run_id = '${a.id}', speed - 1, speed) AS speed) FROM '${file}')
    TO '${file}.new' (FORMAT parquet); DELETE FROM holds`);
  renameSync(`${file}.new`, file);
  const expected = ["hold removed", "original altered", "original removed", "report altered", "samples altered"];
  expect([...new Set(await named(store))].sort()).toEqual([...expected, "sample-file altered"].sort());
});

test("a log cut short shows only against a head kept elsewhere", async () => {
  const store = await storeWithEvidence();
  const { head } = await verifyStore(store);
  await store.rows("DELETE FROM reviews; DELETE FROM custody_log WHERE kind = 'review'");
  expect([await named(store), await named(store, { head })]).toEqual([[], ["head unknown"]]);
});

test("stays clean after a recheck and a reread", async () => {
  const store = await storeWithEvidence();
  const { head } = await verifyStore(store);
  await recheck(store, { library: await readLibrary(store), choices: { train: { length: 100 } }, applyAs: "test" });
  const [{ originals }] = await store.rows("FROM run_records WHERE train = '3'");
  const input = { name: "again.csv", bytes: await readOriginal(store.folder, originals[0]) };
  const { replaced } = await ingest(store, [input], { actor: "test", reread: true, profile: { clock_offset: 3600 } });
  expect(replaced).toHaveLength(1);
  expect(await named(store, { head })).toEqual([]);
});
