// format-1-faulty.zip is a store as the first release wrote it, of eight simulated runs whose vehicles say what is in them.
// Three came by the stream, one was read with a profile, every violation is confirmed, and "slip" is under a hold.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { sha256 } from "../../model/digest.ts";
import { backUp, restore } from "../../pipeline/custody/backup.ts";
import { listHolds } from "../../pipeline/custody/holds.ts";
import { applyRetention, setRetention } from "../../pipeline/custody/retention.ts";
import { verifyStore } from "../../pipeline/custody/verify.ts";
import { ingest } from "../../pipeline/ingest/ingest.ts";
import { recheck } from "../../pipeline/recheck/recheck.ts";
import { openDuckDb, sqlOn, sqlText, withConnection } from "../../store/core/duckdb.ts";
import { DATABASE_FILE, samplesFolder } from "../../store/core/files.ts";
import { openStore } from "../../store/open.ts";
import { readOriginal } from "../../store/originals.ts";
import { packOriginals } from "../../store/packing/packing.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { readJudgedRun } from "../../store/runs.ts";
import { releasedStore } from "../support/archive.ts";
import { scratch } from "../support/cli.ts";

const ARCHIVES = ["format-1", "format-1-faulty"];
/** The tables that the migration adds to. */
const GROWING = ["custody_log", "sample_files", "settings", "store_format"];

async function open(folder) {
  const store = await openStore(folder);
  onTestFinished(() => store.close());
  return store;
}

const present = (rows) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)));

/** Every table, and every row of samples, read by DuckDB alone. */
async function rawContents(folder, only) {
  const database = await openDuckDb(join(folder, DATABASE_FILE), { access_mode: "read_only" });
  return withConnection(database, async (connection) => {
    const sql = sqlOn(connection);
    const names = only ?? (await sql.rows("FROM duckdb_tables()")).map(({ table_name }) => table_name);
    const tables = {};
    for (const name of names)
      tables[name] = present(await sql.rows(`SELECT COLUMNS(c -> c <> 'sample_file') FROM ${name} ORDER BY rowid`));
    const files = sqlText(join(samplesFolder(folder), "*.parquet"));
    const samples = present(await sql.rows(`FROM read_parquet(${files}, union_by_name = true) ORDER BY run_id, seq`));
    return { tables, samples };
  }).finally(() => database.closeSync());
}

test.each(ARCHIVES)("%s: every row and sample is as it was, and a second opening changes nothing", async (name) => {
  const folder = releasedStore(name);
  const before = await rawContents(folder);
  await (await openStore(folder)).close();
  const after = await rawContents(folder, Object.keys(before.tables));
  expect(after.samples).toEqual(before.samples);
  for (const table of Object.keys(before.tables).filter((it) => !GROWING.includes(it))) {
    expect(after.tables[table], table).toEqual(before.tables[table]);
  }
  const log = before.tables.custody_log;
  expect(after.tables.custody_log.slice(0, log.length)).toEqual(log);

  const files = readdirSync(samplesFolder(folder));
  const store = await open(folder);
  expect(await verifyStore(store, { head: log.at(-1).hash })).toMatchObject({
    ok: true,
    entries: after.tables.custody_log.length,
  });
  expect(readdirSync(samplesFolder(folder))).toEqual(files);
});

test("each judgement gets its line, and none is given a coverage that it never had", async () => {
  const store = await open(releasedStore("format-1"));
  const lines = "line, distance_km, assessed_km";
  expect(await store.rows(`SELECT judgement, ${lines} FROM run_lines ORDER BY 1`)).toEqual(
    await store.rows(`SELECT number AS judgement, ${lines} FROM judgements ORDER BY 1`),
  );
  const { judgement } = await readJudgedRun(store, "f8540d01c2c2f0066104");
  expect([judgement.verdict, judgement.coverage]).toEqual(["violations", undefined]);
  await store.rows("UPDATE run_lines SET line = 'other' WHERE judgement = 2");
  expect((await verifyStore(store)).problems).toMatchObject([{ subject: "f8540d01c2c2f0066104/2", fault: "altered" }]);
});

test("a recheck drops the first release's false findings and clearances, and keeps the true ones with their reviews", async () => {
  const store = await open(releasedStore("format-1-faulty"));
  const [{ head }, reviews] = [await verifyStore(store), await store.rows("FROM reviews")];
  const options = { library: await readLibrary(store) };
  const preview = await recheck(store, options);
  expect((await verifyStore(store)).head).toBe(head);
  expect(await recheck(store, { ...options, applyAs: "test" })).toEqual(preview);
  expect(preview).toMatchObject({ runs: 8, reread: 8, unread: [] });

  const standing = await store.rows(
    "SELECT vehicle, status FROM findings WHERE kind = 'violation' AND vehicle <> 'blank' ORDER BY start",
  );
  expect(standing).toEqual(
    ["excess", "profiled", "events-excess"].map((vehicle) => ({ vehicle, status: "confirmed" })),
  );
  const cleared = preview.changes.filter(
    ({ verdict }) => verdict.before === "violations" && verdict.after !== "violations",
  );
  expect(cleared.map(({ vehicle }) => vehicle)).toEqual(["unlogged", "slip", "events-slip", "arrow-slip"]);
  expect(await store.rows("FROM runs WHERE vehicle = 'blank' AND verdict = 'compliant'")).toEqual([]);
  expect(await store.rows("SELECT count(*) AS runs, count(coverage) AS covered FROM runs")).toEqual([
    { runs: 8, covered: 8 },
  ]);
  expect(await store.rows("FROM reviews WHERE carried_from IS NULL")).toEqual(reviews);
  expect((await verifyStore(store, { head })).problems).toEqual([]);
  expect(await recheck(store, options)).toEqual({ runs: 8, reread: 0, unread: [], changes: [] });

  await setRetention(store, "test", 1);
  await applyRetention(store, "test");
  expect(await store.rows("SELECT vehicle FROM runs")).toEqual([{ vehicle: "slip" }]);
  expect([(await listHolds(store))[0].runs, (await verifyStore(store, { head })).problems]).toEqual([2, []]);
});

test("its originals are packed, known again, and come back from a backup", async () => {
  const folder = releasedStore("format-1");
  const store = await open(folder);
  const [{ sha256: digest, bytes }] = await store.rows("FROM originals");
  await packOriginals(store);
  expect(readFileSync(join(folder, "originals", digest.slice(0, 2), digest)).length).toBeLessThan(bytes / 5);
  const again = await ingest(store, [{ name: "run.csv", bytes: await readOriginal(folder, digest) }], {
    actor: "test",
  });
  expect(again.outcomes).toMatchObject([{ status: "unchanged" }]);
  const [backup, copy] = ["backup", "copy"].map((name) => join(scratch(), name));
  await backUp(store, backup);
  expect((await restore(backup, copy)).ok).toBe(true);
  expect(sha256(await readOriginal(copy, digest))).toBe(digest);
});
