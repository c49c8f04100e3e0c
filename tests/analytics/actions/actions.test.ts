import { expect, test } from "vitest";
import { listActions, readAction } from "../../../analytics/actions/actions.ts";
import { debriefPdf } from "../../../analytics/drivers/debrief.ts";
import { listFindings } from "../../../analytics/queries/findings.ts";
import { buildReport } from "../../../analytics/reports/report.ts";
import { applyRetention, setRetention } from "../../../pipeline/custody/retention.ts";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { CLEAR, maskingLens } from "../../../store/access/lens.ts";
import { pseudonymsOf } from "../../../store/access/pseudonyms.ts";
import { changeAction, closeAction, openAction } from "../../../store/actions.ts";
import { addReview } from "../../../store/reviews.ts";
import { pdfText } from "../../support/pdf.ts";
import { ingestTexts, newStore } from "../../support/store.ts";
import { DEPOT, turn } from "../drivers/depot.ts";

const PLAN = { cause: "1.1.5", description: "Ride with M-101 #[x]", owner: "Depot manager", due: "2024-04-01" };
const speeding = (day, driver) => turn(day, driver, { after: 90 });
const close = (store, id, closed_on) =>
  closeAction(store, "ana", id, { closure: "Rode with M-101", closed_on }, "Europe/Madrid");

async function opened() {
  const store = await newStore(DEPOT);
  await ingestTexts(store, [speeding("2024-03-10", "M-101"), speeding("2024-03-20", "M-102")]);
  const [own, other] = (await listFindings(store, CLEAR, { kind: "violation", sort: "oldest" })).items.map(
    ({ id }) => id,
  );
  const { id } = await openAction(store, "ana", { ...PLAN, findings: [own] });
  return { store, id, own, other };
}

test("an action goes from overdue to closed, and says whether the same driver did it again", async () => {
  const { store, id, own, other } = await opened();
  const recurrence = async () => (await readAction(store, CLEAR, id)).recurrence;
  expect(await listActions(store, CLEAR, { driver: "M-101", finding: own })).toMatchObject({
    states: { overdue: 1, open: 0, closed: 0 },
    items: [{ ...PLAN, tied: [{ id: own }] }],
  });
  for (const filter of [{ driver: "M-102" }, { finding: other }, { state: "open,closed" }]) {
    expect(await listActions(store, CLEAR, filter)).toMatchObject({ total: 0, items: [] });
  }
  const report = () => buildReport(store, { from: "2024-03-01", to: "2024-03-31" });
  expect((await report()).open_actions).toMatchObject([{ id, cause: "1.1.5", rules: ["Overspeed"], overdue: true }]);

  await changeAction(store, "luis", id, { due: "2999-01-01" });
  expect((await readAction(store, CLEAR, id)).state).toBe("open");
  await close(store, id, "2024-03-15");
  expect((await report()).open_actions).toEqual([]);
  expect(await recurrence()).toMatchObject({ since: "2024-03-16", state: "no_runs" });

  await ingestTexts(store, [speeding("2024-03-12", "M-101"), turn("2024-03-17", "M-101")]);
  expect(await recurrence()).toMatchObject({ state: "not_again", runs: 1 });
  await ingestTexts(store, [speeding("2024-03-18", "M-101")]);
  const again = await recurrence();
  expect(again).toMatchObject({ state: "happened_again", findings: 1, runs: 2 });
  const [repeat] = (await listFindings(store, CLEAR, again.filters[0])).items;
  await addReview(store, repeat.id, "ana", { decision: "dismissed", reason: "Sensor" });
  expect((await recurrence()).state).toBe("not_again");

  const lens = maskingLens(await pseudonymsOf(store));
  const shown = await readAction(store, lens, id);
  expect(shown.history).toHaveLength(3);
  expect(JSON.stringify([shown, await listActions(store, lens)])).not.toMatch(/M-101|Depot|ana\b|luis/);
});

test("what makes no sense is refused, and changes nothing", async () => {
  const { store, id, own } = await opened();
  await expect(openAction(store, "ana", { ...PLAN, findings: ["missing"] })).rejects.toThrow(/no finding missing/);
  await expect(openAction(store, "ana", { ...PLAN, findings: [own], cause: "9" })).rejects.toThrow(/one of: 1\.1\.1/);
  await expect(openAction(store, "ana", { ...PLAN, findings: [] })).rejects.toThrow(/findings/);
  for (const day of ["2024-03-09", "2999-01-01"])
    await expect(close(store, id, day)).rejects.toThrow(/2024-03-10, to today/);
  expect(await close(store, "A-9")).toBeUndefined();
  await close(store, id);
  await expect(changeAction(store, "ana", id, { owner: "Other" })).rejects.toThrow(/Reopen it first/);
  expect(await changeAction(store, "ana", id, { reopen: true })).toMatchObject({ seq: 3, closed_on: null, ...PLAN });
});

test("actions are in the chain of custody, and an open one keeps its run from retention", async () => {
  const { store, id } = await opened();
  const counts = async () =>
    (await store.rows("SELECT (SELECT count(*) FROM runs) AS runs, count(*) AS actions FROM action_records"))[0];
  await store.write("test", (tx) => tx.run("UPDATE action_records SET owner = 'Nobody'"));
  expect((await verifyStore(store)).problems).toMatchObject([{ kind: "action", fault: "altered" }]);
  await store.write("test", (tx) => tx.run("UPDATE action_records SET owner = $owner", PLAN));

  await setRetention(store, "test", 400);
  await applyRetention(store, "test");
  expect(await counts()).toEqual({ runs: 1, actions: 1 });
  await close(store, id);
  await applyRetention(store, "test");
  expect(await counts()).toEqual({ runs: 0, actions: 0 });
  expect((await verifyStore(store)).problems).toEqual([]);
});

test("the debrief sheet has the findings, the account, the action and two signatures, for one driver only", async () => {
  const { store, id, own, other } = await opened();
  await addReview(store, own, "ana", { decision: "confirmed", reason: "Clara", driver_account: "No vi el cartelón" });
  const text = await pdfText(
    await debriefPdf(store, { ids: [own], action: await readAction(store, CLEAR, id), language: "es" }),
  );
  expect(text).toMatch(
    /Maquinista: M-101.*90 km\/h.*Confirmada · Clara.*No vi el cartelón.*#\[x\].*1\.1\.5 Factor humano: conducción/s,
  );
  expect(text.match(/Nombre, fecha y firma/g)).toHaveLength(2);
  await expect(debriefPdf(store, { ids: [own, other], language: "en" })).rejects.toThrow(/for one driver/);
});
