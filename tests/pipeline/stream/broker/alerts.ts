import { expect, test } from "vitest";
import { saveSchedule } from "../../../../analytics/schedules/schedule.ts";
import { addReview } from "../../../../store/reviews.ts";
import { eventually, readTopic } from "../../../support/kafka.ts";
import { queryStore, runCsv } from "../../../support/store.ts";
import { webhook } from "../../../support/webhook.ts";
import { eventsOf } from "../contents.ts";
import { ask, consume, holding, kafka, keyed, lineStore, on, start, succeed, terminate, withStore } from "./rig.ts";

/** Over the limit of 160 from its 45th second, for good. */
const speeding = (more) =>
  eventsOf(runCsv({ train: "2100", driver: "D-017", speed: (second) => Math.min(72 + 2 * second, 190), ...more }));
const toldOn = async (topic) =>
  (await readTopic(kafka, `${topic}.findings`)).map(({ key, value }) => ({ key, ...JSON.parse(value) }));

/** A server with two subscribers: one as the first release had them, and one that asked for provisional alerts. */
async function subscribed(topic, ...flags) {
  const [store, plain, eager] = [await lineStore(), await webhook(), await webhook()];
  await withStore(store, async (it) => {
    await saveSchedule(it, "test", { name: "plain", cron: "0 6 1 * *", webhook: plain.url, announce: "low" });
    await saveSchedule(it, "test", { name: "eager", webhook: eager.url, announce: "low", provisional: true });
  });
  const serve = start(["serve", "--store", store, "--port", "0", ...on(topic), ...flags]);
  const [, url] = await serve.until(/Baliza is at (\S+)/);
  await serve.until(/partitions-assigned/);
  const alerts = () => eager.bodies().map(({ alert }) => alert);
  const state = async () => (await fetch(`${url}/api/stream`)).json();
  return { store, serve, plain, alerts, state, states: () => alerts().map((alert) => alert.state) };
}

test("an overspeed is told while its train runs and confirmed when it is stored, and only to those who asked", async () => {
  const { store, plain, alerts, states, state } = await subscribed("alert");
  const events = speeding();
  await kafka.publish("alert", keyed(events.slice(0, 70)));
  await eventually(() => alerts().length > 0);
  expect([states(), plain.received, await ask(store, "FROM runs")]).toEqual([["provisional"], [], []]);
  expect((await state()).alerts).toMatchObject([{ state: "provisional", vehicle: "100-001", run_id: null }]);

  await kafka.publish("alert", keyed([...events.slice(70), { end: true }]));
  await eventually(() => alerts().length > 1 && plain.received.length > 0);
  const [{ id }] = await ask(store, "FROM findings");
  const finding = { id, rule: "overspeed", observed: 190, vehicle: "100-001", driver: expect.stringMatching(/^P-/) };
  expect(alerts()).toMatchObject([
    { id, state: "provisional" },
    { id, state: "final", finding },
  ]);
  expect(plain.bodies()).toEqual([
    { format: 1, event: "finding", schedule: "plain", simulated: false, finding: alerts()[1].finding },
  ]);
  await eventually(async () => (await toldOn("alert")).length === 2);
  expect(await toldOn("alert")).toMatchObject(alerts().map((alert) => ({ key: id, version: 1, ...alert })));
});

test("an alert that later rows disprove is retracted, and the plain subscriber hears nothing", async () => {
  const { plain, alerts, states, serve } = await subscribed("retract");
  const events = eventsOf(
    runCsv({
      train: "2100",
      speed: 100,
      regime: "BCA",
      cab_limit: (second) => (second === 0 ? 80 : second === 1 ? 140 : ""),
    }),
  );
  // The row that raised the limit in the cab comes late.
  const [first, raised, ...rest] = events;
  const early = { ...raised, time: "2024-03-12T10:00:00.000Z", row: 1, pk: first.pk };
  await kafka.publish("retract", keyed([{ ...first, speed: undefined }, ...rest.slice(0, 30)]));
  await eventually(() => alerts().length > 0);
  await kafka.publish("retract", keyed([early, ...rest.slice(30)]));
  await eventually(() => alerts().length > 1);
  await kafka.publish("retract", keyed([{ end: true }]));
  await serve.until(/runs-stored/);
  await terminate(serve);
  expect([states(), alerts()[1].reason, plain.received]).toEqual([["provisional", "retracted"], "later_rows", []]);
  expect((await toldOn("retract")).map(({ state, key }) => [state, key])).toEqual(
    states().map((it) => [it, alerts()[0].id]),
  );
});

test("when a vehicle's events reach two workers, only the findings of the whole run are announced as final", async () => {
  await kafka.create("split", 2);
  const { store, serve, plain, alerts } = await subscribed("split", "--idle", "4");
  const worker = consume("split", store, "--worker", "--idle", "4");
  await eventually(() => holding(worker).length === 1 && holding(serve).length === 1);
  const vehicles = ["100-001", "100-002", "100-003", "100-004"];
  const messages = vehicles.flatMap((vehicle, index) => {
    const events = speeding({ vehicle, train: `210${index}`, start: `2024-03-1${index}T10:00:00Z` });
    // Row by row, or by halves. The first two also end in one partition long before the other knows.
    const partitionOf = (second) => (index % 2 ? Number(second < 60) : second % 2);
    const ending = index < 2 ? [[null, { vehicle, end: true }, { partition: 0 }]] : [];
    return [...events.map((event, second) => [null, event, { partition: partitionOf(second) }]), ...ending];
  });
  await kafka.publish("split", messages);
  await eventually(() => plain.received.length >= 4 && alerts().filter(({ state }) => state === "final").length >= 4);
  expect((await ask(store, "SELECT samples FROM runs")).map(({ samples }) => samples)).toEqual([121, 121, 121, 121]);
  const stored = (await ask(store, "SELECT id FROM findings")).map(({ id }) => id).sort();
  await Promise.all([serve, worker].map(terminate));
  expect(
    plain
      .bodies()
      .map(({ finding }) => finding.id)
      .sort(),
  ).toEqual(stored);
  expect(
    alerts()
      .flatMap(({ state, finding }) => (state === "final" ? finding.id : []))
      .sort(),
  ).toEqual(stored);
  expect(serve.output() + worker.output()).not.toContain("stream-failed");
});

test("late rows that move a finding's start leave it its review and its alert", async () => {
  const store = await lineStore();
  const events = speeding();
  const late = events.splice(44, 4);
  await kafka.publish("late", keyed(events));
  await succeed(consume("late", store, "--until-idle"));
  const [before] = await queryStore(store, "FROM findings WHERE rule = 'overspeed'");
  await withStore(store, (it) =>
    addReview(it, before.id, "ana", { decision: "confirmed", reason: "Seen in the trace." }),
  );
  await kafka.publish("late", keyed(late));
  await succeed(consume("late", store, "--until-idle"));
  const [after] = await queryStore(store, "FROM findings WHERE rule = 'overspeed'");
  expect([after.start < before.start, after.id === before.id, after.status]).toEqual([true, false, "confirmed"]);
  expect((await toldOn("late")).map(({ key, state, finding }) => [key, state, finding.id])).toEqual([
    [before.id, "final", before.id],
    [before.id, "final", after.id],
  ]);
});
