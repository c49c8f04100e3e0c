import fc from "fast-check";
import { expect, test } from "vitest";
import { cachedCounter } from "../../../analytics/measures/cache/counter.ts";
import { emptyMirror, readChanges } from "../../../analytics/measures/cache/mirror.ts";
import { firstRows } from "../../../analytics/measures/cache/rows.ts";
import { FINDING_COLUMNS, TRAVEL_COLUMNS } from "../../../analytics/measures/relations.ts";
import { sqlCounter } from "../../../analytics/measures/sql-counter.ts";
import { allRuns, listRuns } from "../../../analytics/queries/runs.ts";
import { simulateFleet } from "../../../fixtures/fleet.ts";
import { VERDICTS } from "../../../model/verdict.ts";
import { CLEAR } from "../../../store/access/lens.ts";
import { openDuckDb, withConnection } from "../../../store/core/duckdb.ts";
import { addReviews } from "../../../store/reviews.ts";
import { ingestTexts, newStore } from "../../support/store.ts";

const comparable = (groups) =>
  JSON.stringify([...groups].sort(), (_, value) => (typeof value === "number" ? Number(value.toFixed(6)) : value));

test("the cache gives what SQL gives, as runs arrive, are reviewed and are coupled", async () => {
  const { runs, ...library } = simulateFleet({ seed: 3, runs: 40, faultShare: 0.8 });
  const store = await newStore(library);
  const weights = new Map(library.lines.map(({ id }, i) => [id, i + 0.5]));
  const weeks = ["2024-03-04", "2024-03-11", "2024-03-18"].map((day) => [day, Date.parse(day)]);

  async function compare(selections) {
    const [cached, sql] = [await cachedCounter(store), sqlCounter(store)];
    for (const filter of selections) {
      const selection = { zone: "Europe/Madrid", ...filter };
      const whole = Object.keys(filter).length === 0;
      for (const by of [undefined, weeks, ...(whole ? FINDING_COLUMNS : [])]) {
        const wanted = await sql.findings(selection, by);
        expect(wanted.size).toBeGreaterThan(0);
        expect(comparable(await cached.findings(selection, by))).toBe(comparable(wanted));
      }
      for (const by of [undefined, weeks, ...(whole ? TRAVEL_COLUMNS : [])]) {
        expect(comparable(await cached.travel(selection, by, weights))).toBe(
          comparable(await sql.travel(selection, by, weights)),
        );
      }
    }
    for (const filter of [
      {},
      { verdict: "violations" },
      ...VERDICTS.map((reviewed_verdict) => ({ reviewed_verdict })),
    ]) {
      const exported = [];
      for await (const batch of allRuns(store, CLEAR, filter)) exported.push(...batch);
      expect(await listRuns(store, CLEAR, { ...filter, limit: 1000 })).toEqual({
        total: exported.length,
        items: exported,
      });
    }
    for (const order of ["severity", "newest", "oldest"]) {
      const queue = { zone: "UTC", status: "unreviewed,confirmed" };
      const listed = await sql.list(queue, { order, limit: 9, offset: 2 });
      expect(await cached.list(queue, { order, limit: 9, offset: 2 })).toEqual(listed);
      for (const counter of [cached, sql]) {
        expect(await counter.list(queue, { order, limit: 3, after: listed[1] })).toEqual(listed.slice(2, 5));
      }
    }
  }

  const texts = runs.map((run) => run.csv());
  await ingestTexts(store, texts.slice(0, 25));
  await compare([{}]);

  await ingestTexts(store, texts.slice(25));
  const findings = await store.rows("FROM findings WHERE kind = 'violation' AND pk_start > 0 ORDER BY id");
  for (const [i, decision] of ["confirmed", "dismissed", "justified"].entries()) {
    const ids = findings.slice(1 + 3 * i, 5 + 3 * i).map(({ id }) => id);
    await addReviews(store, ids, "test", { decision, reason: "Test" });
  }
  await cachedCounter(store);
  await store.write("test", async (tx) => {
    await tx.run("UPDATE finding_records SET state = 'duplicate' WHERE id = $id", findings[5]);
    tx.log({ kind: "finding", subject: findings[5].id, digest: "" });
  });
  const [one, other] = findings;
  await store.write("test", (tx) => tx.insert("trailing_runs", [{ run_id: one.run_id, leading_run_id: other.run_id }]));
  await compare([
    {},
    { line: one.line.replace(/^0/, ""), from: "2024-03-02", to: "2024-03-28", analysed: true },
    { passing: { pks: [one.pk_start], time: [0, Number.POSITIVE_INFINITY], sign: -1 } },
    { vehicle: one.vehicle, train: one.train, drivers: [one.driver] },
    { run: one.run_id, rule: one.rule, pk_from: one.pk_start - 1, pk_to: one.pk_start + 1 },
    { kind: "violation", severity: "high,critical", status: "unreviewed,dismissed", responsible: "driver" },
  ]);
});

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
      const changes = await readChanges(connection, source, mirror);
      changes?.apply();
      const { codes, values } = mirror.words.word;
      const table = await (await connection.run("SELECT n, word FROM t WHERE live ORDER BY rowid")).getRowsJS();
      const mirrored = Array.from(mirror.numbers.n, (n, row) => [n, values[codes[row]]]);
      expect(JSON.stringify(mirrored)).toBe(JSON.stringify(table));
      return changes?.fresh.n.length ?? 0;
    }
    const rows = "SELECT n::INTEGER AS n, nullif('w' || n % 7, 'w0') AS word, true AS live FROM range(30000) r(n)";
    expect(await rowsReadAfter(`CREATE TABLE t AS ${rows}`)).toBe(30_000);
    expect(await rowsReadAfter("SELECT 1")).toBe(0);
    expect(await rowsReadAfter("INSERT INTO t VALUES (NULL, 'new', true)")).toBeLessThan(8192);
    expect(await rowsReadAfter("UPDATE t SET live = false WHERE n = 9000")).toBe(8191);
    expect(await rowsReadAfter("DELETE FROM t WHERE n < 8192")).toBe(0);
  });
  database.closeSync();
});

test("the first rows are those of a whole sort", () => {
  const lists = fc.array(fc.integer({ min: 0, max: 40 }), { maxLength: 600, size: "max" });
  const property = fc.property(lists, fc.nat(30), (ranks, count) => {
    const rows = Uint32Array.from(ranks.keys());
    const sorted = [...rows].sort((a, b) => ranks[a] - ranks[b] || a - b);
    expect(firstRows(rows, count, (row) => ranks[row], Float64Array.from(rows))).toEqual(sorted.slice(0, count));
  });
  fc.assert(property, { seed: 1 });
});
