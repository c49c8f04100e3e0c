import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { reproduce } from "../../../analytics/dossier/reproduce.ts";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { CASES } from "../../../store/schema/format-2/cases.ts";
import { pdfText } from "../../support/pdf.ts";
import { startServer } from "../../support/server.ts";
import { junctionStore } from "./junction.ts";

const { store, runOf } = await junctionStore();
const server = await startServer(store);
const [ana, viewer] = [await server.as("reviewer", "ana"), await server.as("viewer")];
const incident = { line: "B", pk: 49, time: "2024-03-12T11:01", offset: 12 };
const note = (text, time = "2024-03-12T10:01:40Z") => ({ entry: "note", time, text });

async function openCase(title) {
  const { id } = await ana.post("/api/cases", { title, incident });
  return { id, write: (entry) => ana.post(`/api/cases/${id}/entries`, entry) };
}
const kept = async () =>
  (await store.rows(`SELECT DISTINCT * FROM (${CASES.keepsRuns})`)).map(({ version }) => version).sort();

test("a case keeps its notes and its conclusion, and its dossier carries them and reproduces", async () => {
  const { id, write } = await openCase("D-002 in K1");
  await write(note("#panic() second"));
  const { notes } = await write(note("A mistake", "2024-03-12T10:01:00Z"));
  await write({ entry: "withdrawal", note: notes[0].seq });
  await write(note("First, at the signal", "2024-03-12T11:01:30+01:00"));
  expect(await kept()).toEqual([runOf[1], runOf[2]].sort());
  await write({ entry: "conclusion", text: "The signal cleared for an occupied block." });
  expect(await kept()).toEqual([]);

  const { bytes } = await ana.send("GET", `/api/dossier?case=${id}`);
  const files = unzipSync(bytes);
  const text = await pdfText(files["dossier.pdf"]);
  expect(text).toMatch(/The signal cleared for an occupied block/);
  expect(text).toMatch(
    /A 11:01:30 11:01:42 49\+000 \(B\) 120 First, at the signal.*B 11:01:40 11:01:52 .*#panic\(\) second/s,
  );
  expect(text).not.toContain("A mistake");
  const record = JSON.parse(Buffer.from(files["case.json"]).toString());
  expect([record.entries.length, record.custody.length]).toEqual([6, 6]);
  const { problems, runs } = await reproduce(bytes, "case.zip");
  expect(problems).toEqual([]);
  expect(runs[0].findings.map(({ rule }) => rule)).toContain("block-occupancy");
});

test("a viewer reads a case without its words or its writers, and cannot write in it", async () => {
  const { id, write } = await openCase("D-002 again");
  await write(note("D-002 was late"));
  const seen = [
    await viewer.get("/api/cases"),
    await viewer.get(`/api/cases/${id}`),
    await viewer.get(`/api/investigation?case=${id}`),
  ];
  expect(JSON.stringify(seen)).not.toMatch(/D-00\d|"ana"/);
  expect(seen[2].case.notes).toMatchObject([{ text: null, line: "B" }]);
  for (const path of ["/api/cases", `/api/cases/${id}`, `/api/cases/${id}/entries`])
    expect((await viewer.send("POST", path, note("x"))).status).toBe(403);
});

test("what does not fit a case is refused, and a concluded one changes only when it is reopened", async () => {
  const { id, write } = await openCase("Refusals");
  await expect(write(note("Too early", "2024-03-12T09:00:00Z"))).rejects.toThrow(/not recorded at that time/);
  await expect(write(note("x".repeat(2001)))).rejects.toThrow(/400/);
  await expect(write({ entry: "withdrawal", note: 1 })).rejects.toThrow(/no such note/);
  await expect(ana.post(`/api/cases/${id}`, { incident: { run: runOf[1] } })).rejects.toThrow(/keeps its run/);
  await expect(ana.get(`/api/dossier?case=${id}&offset=5`)).rejects.toThrow(/case alone/);
  await expect(ana.post("/api/cases/C-999/entries", note("x"))).rejects.toThrow(/404/);
  await write({ entry: "conclusion", text: "Done" });
  await expect(write(note("Late"))).rejects.toThrow(/Reopen it first/);
  await expect(ana.post(`/api/cases/${id}`, { title: "Other" })).rejects.toThrow(/Reopen it first/);
  await write({ entry: "reopening" });
  const changed = await ana.post(`/api/cases/${id}`, { incident: { offset: "", minutes: 1 } });
  expect(changed).toMatchObject({ title: "Refusals", conclusion: null });
  expect(changed.incident).toEqual({ run: runOf[2], time: "2024-03-12T10:01:30.000Z", minutes: 1, km: 10 });
});

test("an altered entry is named by the check of the chain of custody", async () => {
  await openCase("Altered");
  expect((await verifyStore(store)).problems).toEqual([]);
  await store.write("test", (tx) => tx.run("UPDATE case_entries SET text = 'Nothing' WHERE text = 'Altered'"));
  expect(JSON.stringify((await verifyStore(store)).problems)).toMatch(/case/i);
});
