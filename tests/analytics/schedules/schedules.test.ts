import { createHmac } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { buildReport } from "../../../analytics/reports/report.ts";
import { changeSchedule, listSchedules, testWebhook } from "../../../analytics/schedules/manage.ts";
import { saveSchedule } from "../../../analytics/schedules/schedule.ts";
import { runSchedules, startSchedules } from "../../../analytics/schedules/service.ts";
import { createLog } from "../../../model/log.ts";
import { applyRetention, setRetention } from "../../../pipeline/custody/retention.ts";
import { recheck } from "../../../pipeline/recheck/recheck.ts";
import { listIssued, readIssuedFile } from "../../../store/issued.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { addReview } from "../../../store/reviews.ts";
import { baliza, scratch } from "../../support/cli.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";
import { webhook } from "../../support/webhook.ts";

async function scheduled(settings, added = "2024-03-10T12:00:00Z") {
  const store = await newStore();
  await saveSchedule(store, "test", { name: "m", cron: "0 6 1 * *", formats: ["json"], ...settings }, new Date(added));
  const round = (time, more) => runSchedules(store, { now: new Date(time), ...more });
  return { store, round, issuedAt: async (time, more) => (await round(time, more)).issued.map(({ id }) => id) };
}

test("a period is issued at its firing in the schedule's zone, and once", async () => {
  const { issuedAt } = await scheduled();
  expect(await issuedAt("2024-04-01T03:59:59Z")).toEqual([]);
  expect((await Promise.all([issuedAt("2024-04-01T04:00:00Z"), issuedAt("2024-04-01T04:00:00Z")])).flat()).toEqual([
    "m-2024-03-01-r1",
  ]);
  expect(await issuedAt("2024-03-20T00:00:00Z")).toEqual([]);
  expect(await issuedAt("2024-04-02T00:00:00Z", { asked: true })).toEqual([]);
});

test("after downtime, every missed period is issued", async () => {
  const { issuedAt } = await scheduled();
  expect(await issuedAt("2024-06-15T00:00:00Z")).toEqual(["m-2024-03-01-r1", "m-2024-04-01-r1", "m-2024-05-01-r1"]);
});

test.each([
  ["skips", "2024-03-29T12:00:00Z", ["2024-03-29", "2024-03-30", "2024-03-31"]],
  ["repeats", "2024-10-25T12:00:00Z", ["2024-10-25", "2024-10-26", "2024-10-27"]],
])("a firing in the hour that the clock %s issues its day once", async (_name, added, days) => {
  const { issuedAt } = await scheduled({ cron: "30 2 * * *", period: "day" }, added);
  const issued = [];
  for (let half = 0; half < 144; half++) issued.push(...(await issuedAt(Date.parse(added) + half * 1_800_000)));
  expect(issued).toEqual(days.map((day) => `m-${day}-r1`));
});

test("later data gives a numbered revision at the next firing, and the first issue stays as it was", async () => {
  const folder = scratch();
  const { store, issuedAt } = await scheduled({ folder });
  await issuedAt("2024-04-01T05:00:00Z");
  const first = readFileSync(join(folder, "m-2024-03-01-r1.json"));
  await ingestTexts(store, [runCsv()]);
  expect(await issuedAt("2024-04-20T05:00:00Z")).toEqual([]);
  expect(await issuedAt("2024-05-01T05:00:00Z")).toEqual(["m-2024-03-01-r2", "m-2024-04-01-r1"]);

  expect(JSON.parse(readFileSync(join(folder, "m-2024-03-01-r2.json"), "utf8"))).toMatchObject({
    revision: 2,
    totals: { runs: 1 },
  });
  const { files } = (await listIssued(store)).find(({ id }) => id === "m-2024-03-01-r1");
  expect(await readIssuedFile(store, files[0].sha256)).toEqual(first);
  expect(readFileSync(join(folder, files[0].name))).toEqual(first);
});

test("runs that retention removes make no revision, and a new report says that they are gone", async () => {
  const { store, issuedAt } = await scheduled();
  await ingestTexts(store, [runCsv()]);
  await issuedAt("2024-04-01T05:00:00Z");
  await setRetention(store, "test", 30);
  await applyRetention(store, "test", { now: new Date("2024-04-25") });
  expect(await issuedAt("2024-04-26T05:00:00Z", { asked: true })).toEqual([]);
  expect((await buildReport(store, { from: "2024-03-01", to: "2024-03-31" })).notice).toMatch(/figures are incomplete/);
});

test("a webhook is tried again after a wait, follows no redirect, and gets a signed report", async () => {
  const { url, received } = await webhook(503, 307);
  const { round } = await scheduled({ webhook: url, secret: "s3cret" });
  expect((await round("2024-04-01T05:00:00Z")).failures[0].problem).toMatch(/tried again.*503/);
  await round("2024-04-01T05:00:30Z");
  expect(received).toHaveLength(1);
  expect((await round("2024-04-01T05:01:00Z")).failures[0].problem).toMatch(/307/);
  expect((await round("2024-04-01T05:03:00Z")).delivered).toHaveLength(1);
  await round("2024-04-02T05:00:00Z");

  expect(received.map(({ headers }) => headers["idempotency-key"])).toEqual(Array(3).fill("m/report/m-2024-03-01-r1"));
  const { headers, body } = received[2];
  expect(headers["x-baliza-signature"]).toBe(`sha256=${createHmac("sha256", "s3cret").update(body).digest("hex")}`);
  expect(JSON.parse(Buffer.from(JSON.parse(body).report.files[0].base64, "base64").toString()).period.from).toBe(
    "2024-03-01",
  );
});

test("serious findings are announced as they arrive, once, under a pseudonym", async () => {
  const { url, received } = await webhook();
  const store = await newStore();
  await ingestTexts(store, [runCsv({ vehicle: "before", speed: 190 })]);
  await saveSchedule(store, "test", { name: "m", cron: "0 6 1 * *", webhook: url, announce: "high" });
  const service = startSchedules(store, createLog({ write() {} }));
  await ingestTexts(store, [
    runCsv({ vehicle: "slight", speed: 162 }),
    runCsv({ vehicle: "grave", speed: 190, driver: "D-17" }),
  ]);
  await vi.waitUntil(() => received.length > 0, { timeout: 60_000 });
  await vi.waitUntil(async () => (await store.rows("FROM deliveries WHERE delivered_at IS NOT NULL")).length, {
    timeout: 60_000,
  });
  await service.stop();
  await recheck(store, { library: await readLibrary(store), choices: { train: { length: 100 } }, applyAs: "test" });
  await runSchedules(store, { asked: true });

  expect(received.map(({ body }) => JSON.parse(body))).toMatchObject([
    { event: "finding", finding: { vehicle: "grave", observed: 190, driver: expect.stringMatching(/^P-/) } },
  ]);
});

test("an alert's messages keep their order through a failure, and a dismissal retracts it", async () => {
  const { url, bodies } = await webhook(503);
  const store = await newStore();
  await changeSchedule(store, "test", { name: "a", webhook: url, announce: "high", provisional: true });
  await ingestTexts(store, [runCsv({ vehicle: "slight", speed: 162 }), runCsv({ vehicle: "grave", speed: 190 })]);
  expect((await runSchedules(store)).failures).toHaveLength(1);
  await addReview(store, bodies()[0].alert.finding.id, "test", { decision: "dismissed", reason: "A test run." });
  await runSchedules(store, { now: new Date(Date.now() - 5000) });
  expect(await listSchedules(store)).toMatchObject([{ waiting: 2, last_error: "the webhook answered 503" }]);
  await runSchedules(store, { asked: true });
  expect(bodies().map(({ event, alert }) => [event, alert.state, alert.reason, alert.finding.vehicle])).toEqual([
    ["alert", "final", undefined, "grave"],
    ["alert", "final", undefined, "grave"],
    ["alert", "retracted", "dismissed", "grave"],
  ]);
});

test("a review of a finding from before the alerts began tells nobody, and a reopened one is told again", async () => {
  const { url, bodies } = await webhook();
  const store = await newStore();
  await ingestTexts(store, [runCsv({ vehicle: "old", speed: 190 })]);
  await changeSchedule(store, "test", { name: "a", webhook: url, announce: "high", provisional: true });
  await ingestTexts(store, [runCsv({ vehicle: "new", speed: 190 })]);
  await runSchedules(store);
  for (const decision of ["confirmed", "dismissed", "unreviewed"]) {
    for (const { id } of await store.rows("FROM findings WHERE kind = 'violation'"))
      await addReview(store, id, "test", { decision, reason: "Looked into." });
    await runSchedules(store);
  }
  expect(bodies().map(({ alert }) => [alert.finding.vehicle, alert.state])).toEqual([
    ["new", "final"],
    ["new", "retracted"],
    ["new", "final"],
  ]);
});

test("a change keeps what it leaves out, the list shows no secret, and a webhook can be tried", async () => {
  const { url, received } = await webhook(200, 404);
  const store = await newStore();
  await expect(changeSchedule(store, "test", { name: "a" })).rejects.toThrow("would send nothing");
  await changeSchedule(store, "test", { name: "a", webhook: url, secret: "s3cret", announce: "low" });
  await changeSchedule(store, "test", { name: "a", cron: "0 6 1 * *", announce: null });
  const [view] = await listSchedules(store);
  expect(view).toMatchObject({ announce: null, signed: true, webhook_host: new URL(url).host, next: {} });
  expect(JSON.stringify(view)).not.toMatch(/s3cret|\/hook/);
  await testWebhook(store, "a");
  expect(received[0].headers["x-baliza-signature"]).toMatch(/^sha256=/);
  await expect(testWebhook(store, "a")).rejects.toThrow("answered 404");
});

test("an outside scheduler needs one command", () => {
  const cwd = scratch({ "line.json": LINE, "run.csv": runCsv() });
  const run = (...args) => baliza([...args, "--store", "s"], { cwd });
  run("ingest", "run.csv", "--line", "line.json");
  expect(run("schedule", "add", "y", "--cron", "never").stderr).toMatch(/cron.*Give a cron expression/);
  const settings = [
    "--cron",
    "0 6 1 1 *",
    "--period",
    "year",
    "--since",
    "2024-05-05",
    "--formats",
    "pdf,csv",
    "--folder",
    "out",
  ];
  expect(run("schedule", "add", "y", ...settings).stdout).toMatch(
    /next: 2024-01-01 – 2024-12-31, due 2025-01-01 06:00/,
  );
  expect(run("schedule", "run").stdout).toMatch(/Issued y-2024-01-01-r1/);
  expect(readdirSync(join(cwd, "out"))).toEqual(expect.arrayContaining(["y-2024-01-01-r1.pdf", "y-2024-01-01-r1.csv"]));
  expect(run("schedule", "run").stdout).toBe("Nothing is due.\n");
  expect(run("schedule", "add", "y", "--cron", "0 6 1 1 *").stderr).toMatch(/another kind of period/);
  expect(run("report", "--from", "2024-03-01", "--to", "2024-03-31", "--out", "r.doc").stderr).toMatch(
    /End the name in/,
  );
});
