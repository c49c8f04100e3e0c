import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lineSchema } from "../../model/line.ts";
import { CHAIN_START, chainHash } from "../../store/core/custody-log.ts";
import { openDuckDb, sqlOn } from "../../store/core/duckdb.ts";
import { samplePath } from "../../store/core/files.ts";
import { migrate } from "../../store/migrations.ts";
import { openStore } from "../../store/open.ts";
import { saveLibrary } from "../../store/reference/catalogue.ts";
import { addReview, reviewsOf } from "../../store/reviews.ts";
import { scratch } from "../support/cli.ts";
import { ingestTexts, LINE, newStore, queryStore, runCsv } from "../support/store.ts";

async function closedStoreWithARun() {
  const store = await openStore(scratch(), { create: true });
  await saveLibrary(store, "test", { lines: [lineSchema.parse(LINE)] });
  await ingestTexts(store, [runCsv()]);
  await store.close();
  return store.folder;
}

test("migrations run in order, each whole or not at all, and keep the data", async () => {
  const sql = sqlOn(await (await openDuckDb(":memory:")).connect());
  const first = "CREATE TABLE t AS SELECT 1 AS a";
  await migrate(sql, "s", [first]);
  await expect(migrate(sql, "s", [first, "ALTER TABLE t ADD b INT; SELECT nonsense"])).rejects.toThrow(/nonsense/);
  expect(await sql.rows("FROM t")).toEqual([{ a: 1 }]);
  await migrate(sql, "s", [first, "ALTER TABLE t ADD b INT DEFAULT 2"]);
  expect(await sql.rows("FROM t")).toEqual([{ a: 1, b: 2 }]);
  await expect(migrate(sql, "s", [first])).rejects.toThrow(/format 2.*Upgrade Baliza/);
});

test("a folder that is no store is refused, and not made into one", async () => {
  const folder = join(scratch(), "typo");
  await expect(openStore(folder)).rejects.toThrow(/there is no store here/);
  expect(existsSync(folder)).toBe(false);
});

test("a store works wherever it is moved, whatever the folder is called", async () => {
  const moved = join(scratch(), "año=2024", "it's [a] store*");
  cpSync(await closedStoreWithARun(), moved, { recursive: true });
  expect(await queryStore(moved, "SELECT count(*) AS n FROM samples")).toEqual([{ n: 121 }]);
});

test("a sample file that no commit named is swept away on opening", async () => {
  const folder = await closedStoreWithARun();
  writeFileSync(samplePath(folder, "own-left.parquet"), "left by a crash");
  expect(await queryStore(folder, "SELECT count(*) AS n FROM samples")).toEqual([{ n: 121 }]);
  expect(existsSync(samplePath(folder, "own-left.parquet"))).toBe(false);
});

test("a failed write leaves neither rows nor custody entries", async () => {
  const store = await newStore({});
  const failing = store.write("test", async (tx) => {
    await tx.insert("documents", [{ id: "a", kind: "line", body: "{}" }]);
    tx.log({ kind: "document", subject: "a", digest: "a" });
    throw new Error("no");
  });
  await expect(failing).rejects.toThrow("no");
  expect(await store.rows("SELECT id FROM documents UNION ALL SELECT subject FROM custody_log")).toEqual([]);
});

test("reviews are added, the last one stands, and all of it is chained", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv({ speed: 170 })]);
  const [{ id, status }] = await store.rows("FROM findings");
  expect(status).toBe("unreviewed");
  await Promise.all([
    addReview(store, id, "a", { decision: "confirmed", reason: "Clear" }),
    addReview(store, id, "b", { decision: "justified", reason: "Test run", driver_account: "Had an order" }),
  ]);
  await expect(addReview(store, id, "a", { decision: "dismissed", reason: " " })).rejects.toThrow(/reason/);
  await expect(addReview(store, "nope", "a", { decision: "dismissed", reason: "x" })).rejects.toThrow(/no finding/);
  expect((await reviewsOf(store, id)).map(({ decision }) => decision)).toEqual(["confirmed", "justified"]);
  expect(await store.rows("SELECT status FROM findings")).toEqual([{ status: "justified" }]);

  const log = await store.rows("FROM custody_log ORDER BY seq");
  expect(log.map((entry, i) => chainHash(log[i - 1]?.hash ?? CHAIN_START, entry))).toEqual(log.map(({ hash }) => hash));
  expect(new Set(log.map(({ kind }) => kind))).toEqual(
    new Set(["document", "reference", "original", "reading", "sample-file", "run", "judgement", "review"]),
  );
});
