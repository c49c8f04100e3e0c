import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { listHolds, placeHold } from "../../../pipeline/custody/holds.ts";
import { applyRetention, setRetention } from "../../../pipeline/custody/retention.ts";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { recheck } from "../../../pipeline/recheck/recheck.ts";
import { currentIds } from "../../../store/lineage.ts";
import { readLibrary, saveLibrary } from "../../../store/reference/catalogue.ts";
import { addReview } from "../../../store/reviews.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

const tooFast = (second) => (second >= 40 && second < 60 ? 165 : 158);
const localTimes = (text) => text.replaceAll("Z,", ",");
const rows = (text) => text.replace(/.*\n/, "");
const again = async (store, options) => recheck(store, { library: await readLibrary(store), ...options });
const inTheCanaries = (store) =>
  saveLibrary(store, "test", { lines: [lineSchema.parse({ ...LINE, timezone: "Atlantic/Canary" })] });
const decide = (store, { id }, decision) => addReview(store, id, "ana", { decision, reason: "Seen" });
const findings = (store) => store.rows("FROM findings WHERE rule = 'overspeed' ORDER BY start");
const problems = async (store, options) => (await verifyStore(store, options)).problems;

test("a corrected time zone gives other ids, and the review and the hold follow", async () => {
  const store = await newStore();
  const { added } = await ingestTexts(store, [localTimes(runCsv({ vehicle: "A", speed: tooFast }))]);
  const [old] = await findings(store);
  await decide(store, old, "justified");
  await placeHold(store, "test", { run: added[0], reason: "Inquiry" });
  await inTheCanaries(store);
  const [{ head }, files] = [await verifyStore(store), readdirSync(join(store.folder, "samples"))];

  const preview = await again(store);
  expect([(await verifyStore(store)).head, readdirSync(join(store.folder, "samples"))]).toEqual([head, files]);
  expect(await again(store, { applyAs: "test" })).toEqual(preview);
  const [found] = await findings(store);
  expect(preview).toMatchObject({
    reread: 1,
    changes: [
      { earlier_runs: added, runs: [found.run_id], appear: [], disappear: [], change: [{ before: { id: old.id } }] },
    ],
  });
  expect(found).toMatchObject({ start: "2024-03-12T10:00:40.000Z", status: "justified" });
  expect(await currentIds(store, "finding", [old.id])).toEqual([found.id]);
  expect(await store.rows("SELECT finding_id, reviewer, carried_from FROM reviews ORDER BY seq")).toEqual([
    { finding_id: old.id, reviewer: "ana", carried_from: null },
    { finding_id: found.id, reviewer: "ana", carried_from: 1 },
  ]);

  await setRetention(store, "test", 1);
  expect(await applyRetention(store, "test")).toMatchObject({ expired: 0, kept: 2 });
  expect(await listHolds(store)).toMatchObject([{ runs: 2 }]);
  expect(await problems(store, { head })).toEqual([]);
  expect(await again(store)).toMatchObject({ runs: 1, reread: 0, changes: [] });
});

test("the original is read with the profile that read it", async () => {
  const store = await newStore();
  const text = localTimes(runCsv({ vehicle: "A", speed: tooFast })).replace("speed", "x");
  await ingestTexts(store, [text], { profile: { columns: { speed: "x" }, clock_offset: 60 } });
  await inTheCanaries(store);
  expect(await again(store, { applyAs: "test" })).toMatchObject({ reread: 1, unread: [] });
  expect(await findings(store)).toMatchObject([{ start: "2024-03-12T10:01:40.000Z", observed: 165 }]);
});

test("one run becomes two and then one again, and each finding keeps its own latest decision", async () => {
  const store = await newStore();
  const speed = (second) => Math.min(2 * second, 170, 2 * (240 - second));
  const text =
    runCsv({ seconds: 240, speed }) + rows(runCsv({ seconds: 240, speed, pk: 17.319, start: "2024-03-12T10:09:00Z" }));
  const statuses = async () => (await findings(store)).map(({ status }) => status);
  await ingestTexts(store, [text], { profile: { idle_gap: 3600 } });
  const before = await findings(store);
  await decide(store, before[0], "confirmed");
  await decide(store, before[1], "dismissed");

  const { added, replaced } = await ingestTexts(store, [text], { reread: true, profile: { idle_gap: 60 } });
  expect([replaced.length, added.length]).toEqual([1, 2]);
  expect(await currentIds(store, "run", replaced)).toEqual(added.toSorted());
  expect(await statuses()).toEqual(["confirmed", "dismissed"]);

  await decide(store, (await findings(store))[1], "justified");
  await ingestTexts(store, [text], { reread: true, profile: { idle_gap: 3600 } });
  expect((await findings(store)).map(({ id }) => id)).toEqual(before.map(({ id }) => id));
  expect(await statuses()).toEqual(["confirmed", "justified"]);
  expect(await problems(store)).toEqual([]);
});

test("a review of a download that began in mid-excess goes to the whole one", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv({ vehicle: "A", speed: tooFast, from: 50 })]);
  await decide(store, (await findings(store))[0], "confirmed");
  await ingestTexts(store, [runCsv({ vehicle: "A", speed: tooFast })]);
  expect(await findings(store)).toMatchObject([{ start: "2024-03-12T10:00:40.000Z", status: "confirmed" }]);
  // Reading the short one again must not unseat the whole one, which took its place.
  await ingestTexts(store, [runCsv({ vehicle: "A", speed: tooFast, from: 50 })], { reread: true });
  expect(await store.rows("SELECT samples FROM runs")).toEqual([{ samples: 121 }]);
});

test("findings that were decided differently and turn out to be one are reopened", async () => {
  const store = await newStore();
  const ltv = { id: "L-1", line: "900", pk_from: 10.5, pk_to: 18, speed: 90 };
  await saveLibrary(store, "test", { ltvs: [ltv] });
  const speed = (second) => Math.min(100, Math.max(85, 70 + Math.abs(second - 150) / 2));
  await ingestTexts(store, [runCsv({ vehicle: "A", seconds: 400, speed })]);
  const [first, second] = await findings(store);
  await decide(store, first, "dismissed");
  await decide(store, second, "confirmed");
  await saveLibrary(store, "test", { ltvs: [{ ...ltv, speed: 60 }] });
  await again(store, { applyAs: "test" });
  const joined = (await findings(store)).filter(({ cause }) => cause === "ltv");
  expect(joined).toMatchObject([{ id: first.id, status: "unreviewed" }]);
  expect(
    await store.rows("SELECT decision FROM reviews WHERE finding_id = $id ORDER BY seq", { id: first.id }),
  ).toEqual(["dismissed", "confirmed", "unreviewed"].map((decision) => ({ decision })));
  await again(store, { applyAs: "test", reread: true });
  expect(await store.rows("FROM reviews")).toHaveLength(4);
});

test("rows that stay the same keep their run's id, while what is known of the recorder is revised", async () => {
  const store = await newStore();
  const { added } = await ingestTexts(store, [runCsv()]);
  await ingestTexts(store, [runCsv()], { reread: true, profile: { on_change: true } });
  const [{ id, traits }] = await store.rows("FROM run_records");
  expect([id, JSON.parse(traits).onChange]).toEqual([added[0], true]);
  expect(await problems(store)).toEqual([]);
  await store.rows("UPDATE run_records SET traits = (SELECT traits FROM earlier_run_records)");
  expect(await problems(store)).toMatchObject([{ kind: "run", fault: "altered" }]);
});

test("a changed LTV reads no original, and judges only the runs that it bears on", async () => {
  const store = await newStore();
  const ltv = { id: "L-1", line: "900", pk_from: 11, pk_to: 12, speed: 120, valid_to: "2024-03-13T00:00:00Z" };
  await saveLibrary(store, "test", { ltvs: [ltv] });
  await ingestTexts(store, [
    runCsv({ vehicle: "there" }),
    runCsv({ vehicle: "far", pk: 300 }),
    runCsv({ vehicle: "later", start: "2024-04-01T10:00:00Z" }),
  ]);
  rmSync(join(store.folder, "originals"), { recursive: true });
  await saveLibrary(store, "test", { ltvs: [{ ...ltv, speed: 60 }] });
  const result = await again(store, { applyAs: "test" });
  expect(result).toMatchObject({ runs: 3, reread: 0, unread: [], changes: [{ vehicle: "there" }] });
  expect(await store.rows("SELECT run_id FROM judgements WHERE number = 2")).toEqual([
    { run_id: result.changes[0].run_id },
  ]);
});

test("a run whose original is lost is named, and judged from its stored rows", async () => {
  const store = await newStore();
  const { added } = await ingestTexts(store, [runCsv()]);
  rmSync(join(store.folder, "originals"), { recursive: true });
  await saveLibrary(store, "test", {
    lines: [lineSchema.parse({ ...LINE, speeds: [{ from: 0, to: 500, limit: 80 }] })],
  });
  expect(await again(store, { applyAs: "test" })).toMatchObject({
    runs: 1,
    unread: [{ runs: added, reason: expect.stringMatching(/missing or altered/) }],
    changes: [{ verdict: { after: "violations" } }],
  });
});

test("a run whose original is now refused neither accuses nor clears, until it is read properly", async () => {
  const store = await newStore();
  const [text, profile] = [runCsv({ vehicle: "A", speed: 170 }).replace("time", "x"), { columns: { time: "x" } }];
  await ingestTexts(store, [text], { profile });
  await decide(store, (await findings(store))[0], "confirmed");
  // As if an earlier release had read it by a guess that this one will not make.
  await store.rows(`UPDATE documents SET body = '{"sheet":"none","columns":{"time":"y"}}', id = sha256('{"sheet":"none","columns":{"time":"y"}}') WHERE kind = 'profile';
    UPDATE readings SET profile = (SELECT id FROM documents WHERE kind = 'profile'); UPDATE run_basis SET read_with = NULL`);
  expect(await again(store, { applyAs: "test" })).toMatchObject({
    unread: [{ refused: true }],
    changes: [{ verdict: { before: "violations", after: "incomplete" }, change: [{ after: { kind: "advisory" } }] }],
  });
  await ingestTexts(store, [text], { profile, reread: true });
  expect(await findings(store)).toMatchObject([{ kind: "violation", status: "confirmed" }]);
});

test("the other runs of a file stay as they are when out of scope, and stay away once retention removed them", async () => {
  const store = await newStore();
  const [a, b, c] = ["1", "2", "3"].map((train) =>
    localTimes(runCsv({ train, vehicle: `V${train}`, seconds: 60 * train })),
  );
  await ingestTexts(store, [a + rows(b) + rows(c)]);
  for (const train of ["1", "2"]) await placeHold(store, "test", { train, reason: "Inquiry" });
  await setRetention(store, "test", 1);
  await applyRetention(store, "test");
  await inTheCanaries(store);
  const hours = async () =>
    (await store.rows("SELECT train || ' at ' || hour(start) AS it FROM runs ORDER BY it")).map(({ it }) => it);

  await again(store, { applyAs: "test", scope: { train: "2" } });
  expect(await hours()).toEqual(["1 at 9", "2 at 10"]);
  await again(store, { applyAs: "test" });
  expect(await hours()).toEqual(["1 at 10", "2 at 10"]);
  expect(await problems(store)).toEqual([]);
});

test("a run over two lines is found by a change to the second, by its scope and by a hold", async () => {
  const second = { ...LINE, id: "901", junctions: [{ pk: 0, line: "900", line_pk: 12 }] };
  const store = await newStore({ lines: [LINE, second].map((line) => lineSchema.parse(line)) });
  const [first, later] = [
    runCsv({ vehicle: "A", line: "900", seconds: 71 }),
    runCsv({ vehicle: "A", line: "901", pk: 0, start: "2024-03-12T10:01:12Z" }),
  ];
  await saveLibrary(store, "test", { ltvs: [{ id: "far", line: "900", pk_from: 400, pk_to: 401, speed: 30 }] });
  await ingestTexts(store, [first + rows(later)]);
  expect(await store.rows("SELECT line, round(pk_max) AS pk_max FROM run_lines ORDER BY line")).toEqual([
    { line: "900", pk_max: 12 },
    { line: "901", pk_max: 3 },
  ]);
  expect(await placeHold(store, "test", { line: "901", reason: "Inquiry" })).toMatchObject({ runs: 1 });
  await saveLibrary(store, "test", { ltvs: [{ id: "L-1", line: "901", pk_from: 2, pk_to: 3, speed: 60 }] });
  const { changes } = await again(store, { scope: { line: "901" } });
  expect(changes[0].appear).toContainEqual(expect.objectContaining({ line: "901", limit: 60 }));
});
