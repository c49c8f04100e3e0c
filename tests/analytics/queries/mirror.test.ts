import { expect, test } from "vitest";
import { emptyMirror, readChanges } from "../../../analytics/queries/mirror.ts";
import { openDuckDb, withConnection } from "../../../store/core/duckdb.ts";

test("a mirror equals its table after each change, and reads only the blocks that changed", async () => {
  const source = {
    stamps: "SELECT rowid AS place, n AS stamp FROM t WHERE live",
    rows: "SELECT rowid AS place, * FROM t WHERE live",
    numbers: { n: "n" },
    words: ["word"],
  };
  const mirror = emptyMirror(source);
  const database = await openDuckDb(":memory:");
  await withConnection(database, async (connection) => {
    async function rowsReadAfter(change) {
      await connection.run(change);
      const read = (await readChanges(connection, source, mirror))();
      const { codes, values } = mirror.words.word;
      const table = await (await connection.run("SELECT n, word FROM t WHERE live ORDER BY rowid")).getRowsJS();
      expect(JSON.stringify(Array.from(mirror.all, (row) => [mirror.numbers.n[row], values[codes[row]]]))).toBe(
        JSON.stringify(table),
      );
      return read.length;
    }
    expect(
      await rowsReadAfter(
        "CREATE TABLE t AS SELECT n::INTEGER AS n, nullif('w' || n % 7, 'w0') AS word, true AS live FROM range(30000) r(n)",
      ),
    ).toBe(30_000);
    expect(await rowsReadAfter("SELECT 1")).toBe(0);
    expect(await rowsReadAfter("INSERT INTO t VALUES (NULL, 'new', true)")).toBeLessThan(8192);
    expect(await rowsReadAfter("UPDATE t SET live = false WHERE n = 9000")).toBe(8191);
    expect(await rowsReadAfter("DELETE FROM t WHERE n < 8192")).toBe(0);
  });
  database.closeSync();
});
