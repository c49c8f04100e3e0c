import { beforeAll, expect, test } from "vitest";
import { PARTIES_OF_A_PLACE } from "../../../analytics/measures/shapes.ts";
import { allFindings, listFindings, readFindingPage } from "../../../analytics/queries/findings.ts";
import { readFleet } from "../../../analytics/queries/fleet.ts";
import { listRuns } from "../../../analytics/queries/runs.ts";
import { VIEWS } from "../../../analytics/sql/views.ts";
import { simulateFleet } from "../../../fixtures/fleet.ts";
import { CLEAR } from "../../../store/access/lens.ts";
import { addReview, addReviews } from "../../../store/reviews.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

let store = null;
beforeAll(async () => {
  const { runs, ...library } = simulateFleet({ seed: 3, runs: 40, faultShare: 0.8 });
  store = await newStore(library);
  await ingestTexts(
    store,
    runs.map((run) => run.csv()),
  );
  const findings = await store.rows("SELECT id FROM findings ORDER BY id LIMIT 15");
  for (const [i, { id }] of findings.entries()) {
    await addReview(store, id, "test", { decision: ["confirmed", "dismissed", "justified"][i % 3], reason: "Test" });
  }
});

const DAY = "strftime(timezone('Europe/Madrid', timezone('UTC', start)), '%Y-%m-%d')";
const STANDING = "kind = 'violation' AND status IN ('confirmed', 'unreviewed')";
const cellsOf = (rows) =>
  rows
    .flatMap((row) =>
      Object.entries(row.violations).flatMap(([status, n]) =>
        n ? `${row.key ?? row.period ?? null} ${status} ${n}` : [],
      ),
    )
    .sort();

test.each([
  [{}, "true"],
  [{ line: "10" }, "line = '010'"],
  [{ from: "2024-03-05", to: "2024-03-20" }, `${DAY} BETWEEN '2024-03-05' AND '2024-03-20'`],
])("the fleet's figures with %j are those that SQL gives", async (filter, condition) => {
  const fleet = await readFleet(store, CLEAR, { ...filter, top: 1000, bucket: "day" });
  for (const [key, rows] of [...Object.entries(fleet.by).map(([by, page]) => [by, page.items]), [DAY, fleet.trend]]) {
    const counted = await store.rows(
      `SELECT ${key} AS key, status, count(*) AS n FROM findings WHERE kind = 'violation' AND ${condition}
         AND (responsible = 'driver' OR ${key !== "driver"}) GROUP BY ALL`,
    );
    expect(counted.length).toBeGreaterThan(0);
    expect(cellsOf(rows)).toEqual(counted.map(({ key, status, n }) => `${key} ${status} ${n}`).sort());
  }
  const [{ runs, km, bad }] = await store.rows(
    `SELECT count(*) AS runs, sum(distance_km) AS km, count(*) FILTER (verdict = 'violations') AS bad FROM runs WHERE ${condition}`,
  );
  const [{ standing }] = await store.rows(
    `SELECT count(*) AS standing FROM findings WHERE ${STANDING} AND ${condition}`,
  );
  expect(fleet.total).toMatchObject({ runs, standing, rate: expect.closeTo((1000 * standing) / km, 2) });
  expect(fleet.verdicts.violations).toBe(bad);
  expect(fleet.trend.reduce((sum, { distance_km }) => sum + distance_km, 0)).toBeCloseTo(km, 1);
});

test("every figure leads to its findings", async () => {
  const fleet = await readFleet(store, CLEAR, { bucket: "week" });
  const total = async (filter) =>
    (await listFindings(store, CLEAR, { kind: "violation", status: "confirmed,unreviewed", ...filter })).total;
  expect(fleet.kilometres.length).toBeGreaterThan(5);
  for (const { count, ...place } of fleet.kilometres) {
    expect(await total({ ...place, responsible: PARTIES_OF_A_PLACE })).toBe(count);
  }
  for (const { period, to, standing } of fleet.trend) expect(await total({ from: period, to })).toBe(standing);
  for (const [by, { items }] of Object.entries(fleet.by))
    expect(await total({ [by]: items[0].key, ...(by === "driver" && { responsible: by }) })).toBe(items[0].standing);
});

test("the queue has the worst first, and its pages, its export and `next` agree", async () => {
  const queue = { kind: "violation", status: "unreviewed" };
  const { items, total } = await listFindings(store, CLEAR, { ...queue, limit: 1000 });
  const ranks = items.map(
    ({ severity, start }) => `${["critical", "high", "medium", "low"].indexOf(severity)} ${start}`,
  );
  expect(total).toBeGreaterThan(6);
  expect(ranks).toEqual(ranks.toSorted());
  expect((await listFindings(store, CLEAR, { ...queue, offset: 3, limit: 3 })).items).toEqual(items.slice(3, 6));
  for await (const batch of allFindings(store, CLEAR, queue)) expect(batch).toEqual(items);
  expect((await readFindingPage(store, CLEAR, items[2].id)).next).toBe(items[3].id);
  expect((await readFindingPage(store, CLEAR, items.at(-1).id)).next).toBe(items[0].id);
});

const speeding = (second) => (second > 30 && second < 60 ? 170 : 155);

test("the figures follow an empty store as runs arrive, are replaced and are reviewed", async () => {
  const own = await newStore();
  const total = async () => (await readFleet(own, CLEAR)).total;
  expect(await readFleet(own, CLEAR)).toMatchObject({ from: null, trend: [], total: { runs: 0, rate: null } });

  await ingestTexts(own, [runCsv({ speed: speeding, vehicle: "A", seconds: 90 })]);
  expect(await total()).toMatchObject({ runs: 1, standing: 1 });
  const [{ id }] = (await listFindings(own, CLEAR)).items;
  await addReview(own, id, "test", { decision: "dismissed", reason: "Sensor" });
  expect(await total()).toMatchObject({ standing: 0, rate: 0, violations: { dismissed: 1 } });

  await ingestTexts(own, [runCsv({ speed: speeding, vehicle: "A", seconds: 200 })]);
  expect(await total()).toMatchObject({ runs: 1, violations: { dismissed: 1, unreviewed: 0 } });
  expect((await listRuns(own, CLEAR)).items).toMatchObject([{ samples: 201 }]);
});

test("days are the line's, and a vehicle is silent when others have run for a week without it", async () => {
  const own = await newStore();
  await ingestTexts(own, [runCsv({ vehicle: "A", start: "2024-03-01T23:30:00Z" }), runCsv({ vehicle: "B" })]);
  const fleet = await readFleet(own, CLEAR);
  expect([fleet.from, fleet.trend.length]).toEqual(["2024-03-02", 11]);
  expect(fleet.silent.items).toMatchObject([{ vehicle: "A", days: 10 }]);
  expect((await readFleet(own, CLEAR, { silent_days: 11 })).silent.total).toBe(0);
});

test("a list is still right after the store has moved its rows", async () => {
  const own = await newStore();
  await ingestTexts(own, [runCsv({ speed: speeding })]);
  const before = await listFindings(own, CLEAR, { status: "unreviewed" });
  await own.write("test", (tx) =>
    tx.run("INSERT INTO finding_records FROM finding_records; DELETE FROM finding_records WHERE rowid = 0"),
  );
  expect(await listFindings(own, CLEAR, { status: "unreviewed" })).toEqual(before);
});

test("a review that was removed no longer counts, even when a later one takes its number", async () => {
  const own = await newStore();
  await ingestTexts(own, [runCsv({ speed: speeding }), runCsv({ speed: speeding, start: "2024-03-13T10:00:00Z" })]);
  const [first, second] = (await listFindings(own, CLEAR)).items;
  await addReview(own, first.id, "test", { decision: "dismissed", reason: "Sensor" });
  expect((await listFindings(own, CLEAR)).statuses).toMatchObject({ dismissed: 1, unreviewed: 1 });
  await own.write("test", (tx) => tx.run("DELETE FROM reviews"));
  await addReview(own, second.id, "test", { decision: "confirmed", reason: "Clear" });
  expect((await listFindings(own, CLEAR)).items.map(({ status }) => status)).toEqual(["unreviewed", "confirmed"]);
});

test("a run whose only violation falls on review is no longer in breach, and is compliant only if all of it was assessed", async () => {
  const own = await newStore();
  const gapped = runCsv({ speed: speeding, vehicle: "B", seconds: 600 }).split("\n").toSpliced(150, 300).join("\n");
  await ingestTexts(own, [
    runCsv({ speed: speeding, vehicle: "A" }),
    gapped,
    runCsv({ speed: speeding, vehicle: "C" }),
  ]);
  const { items } = await listFindings(own, CLEAR, { kind: "violation" });
  const ids = items.filter(({ vehicle }) => vehicle !== "C").map(({ id }) => id);
  const reviews = await addReviews(own, ids, "test", { decision: "dismissed", reason: "Sensor" });
  expect(reviews.map(({ seq, finding_id }) => [seq, finding_id])).toEqual(ids.map((id, i) => [i + 1, id]));
  const wanted = [
    { vehicle: "A", verdict: "violations", violations: 1, standing: 0, reviewed_verdict: "compliant" },
    { vehicle: "B", verdict: "violations", violations: 1, standing: 0, reviewed_verdict: "incomplete" },
    { vehicle: "C", verdict: "violations", violations: 1, standing: 1, reviewed_verdict: "violations" },
  ];
  expect(await own.rows(`FROM (${VIEWS.runs.sql}) ORDER BY vehicle`)).toMatchObject(wanted);
  for (const run of wanted) {
    expect((await listRuns(own, CLEAR, { reviewed_verdict: run.reviewed_verdict })).items).toMatchObject([run]);
  }
});

test("a coupled unit's violations count once, and stand or fall with those of the leading cab", async () => {
  const own = await newStore();
  const unit = (vehicle) => runCsv({ speed: speeding, train: "2100", vehicle, seconds: 300 });
  await ingestTexts(own, [unit("A"), unit("B")]);
  const [front, rear] = await own.rows(`FROM (${VIEWS.runs.sql}) ORDER BY train_km DESC`);
  expect(rear).toMatchObject({ leading_run_id: front.id, train_km: 0, violations: 0, reviewed_verdict: "violations" });
  expect((await readFleet(own, CLEAR)).total).toMatchObject({ runs: 2, distance_km: front.distance_km, standing: 1 });
  await addReview(own, (await listFindings(own, CLEAR)).items[0].id, "test", {
    decision: "justified",
    reason: "Test run",
  });
  expect((await listRuns(own, CLEAR)).items.map((run) => run.reviewed_verdict)).toEqual(["compliant", "compliant"]);
});

test("a decision on several findings is kept for all of them or for none", async () => {
  const own = await newStore();
  await ingestTexts(own, [runCsv({ speed: speeding })]);
  const [{ id }] = (await listFindings(own, CLEAR)).items;
  const review = { decision: "confirmed", reason: "Clear" };
  await expect(addReviews(own, [id, "missing"], "test", review)).rejects.toThrow(/no finding missing/);
  expect(await own.rows("FROM reviews")).toEqual([]);
  expect(await addReviews(own, [id, id], "test", review)).toHaveLength(1);
});
