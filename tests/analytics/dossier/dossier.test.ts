import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { buildDossier } from "../../../analytics/dossier/dossier.ts";
import { reproduce } from "../../../analytics/dossier/reproduce.ts";
import { sha256 } from "../../../model/digest.ts";
import { storeWithEvidence } from "../../support/evidence.ts";
import { pdfText } from "../../support/pdf.ts";
import { ingestTexts, runCsv } from "../../support/store.ts";

let store;
beforeAll(async () => {
  store = await storeWithEvidence();
});

async function dossierOf(train) {
  const [{ id }] = await store.rows("FROM runs WHERE train = $train", { train });
  return { id, ...(await buildDossier(store, { run: id }, { language: "es", actor: "test" })) };
}

test.each([
  ["1", "overspeed"],
  ["3", "block-occupancy"],
])("train %s's %s comes out of the dossier alone", async (train, rule) => {
  const { bytes, pdf } = await dossierOf(train);
  expect(Buffer.from(pdf).toString("latin1", 0, 5)).toBe("%PDF-");
  const { problems, runs } = await reproduce(bytes, "d.zip");
  expect(problems).toEqual([]);
  expect(runs[0].from).toBe("originals");
  expect(runs[0].findings.map((finding) => finding.rule)).toContain(rule);
});

test("a changed figure is caught by the manifest, and by judging again when the manifest is changed too", async () => {
  const { id, bytes, manifest } = await dossierOf("1");
  const files = unzipSync(bytes);
  const path = `runs/${id}/judgement.json`;
  files[path] = Buffer.from(Buffer.from(files[path]).toString().replace('"observed": 190', '"observed": 170'));
  expect((await reproduce(zipSync(files), "d.zip")).problems).toEqual([`${path} was altered`]);
  manifest.files.find((file) => file.path === path).sha256 = sha256(files[path]);
  files["manifest.json"] = Buffer.from(JSON.stringify(manifest));
  expect((await reproduce(zipSync(files), "d.zip")).problems).toEqual([expect.stringMatching(/another observed/)]);
  await expect(reproduce(Buffer.from("no zip"), "d.zip")).rejects.toThrow(/not a sound dossier/);
});

const RELEASED = readFileSync(new URL("made-by-0.1.0.zip", import.meta.url));

test("a dossier of the first release reproduces from its originals, though its findings are worded anew", async () => {
  const { ok, made_with, runs, problems, remarks } = await reproduce(RELEASED, "d.zip");
  expect({ ok, made_with, problems }).toEqual({ ok: true, made_with: "0.1.0", problems: [] });
  expect(runs).toMatchObject([{ from: "originals", verdict: "violations" }]);
  expect(remarks.join()).toMatch(/comes out with another sentence/);
});

test.each([
  [/judgement/, '"limit": 60', '"limit": 50', /another limit/],
  [/^originals/, ",78.1,", ",58.1,", /its originals do not give its samples/],
])("a change to %s in one of the first release is still caught", async (name, from, to, problem) => {
  const files = unzipSync(RELEASED);
  const manifest = JSON.parse(Buffer.from(files["manifest.json"]).toString());
  const file = manifest.files.find(({ path }) => name.test(path));
  files[file.path] = Buffer.from(Buffer.from(files[file.path]).toString().replace(from, to));
  file.sha256 = sha256(files[file.path]);
  files["manifest.json"] = Buffer.from(JSON.stringify(manifest));
  expect((await reproduce(zipSync(files), "d.zip")).problems.join()).toMatch(problem);
});

test("the PDF of a run with very many findings lists some, says so, and leaves them all in the files", async () => {
  const doors = (second) => (second % 4 < 2 ? "open" : "closed");
  await ingestTexts(store, [
    runCsv({ train: "5", start: "2024-04-01T10:00:00Z", pk: 30, seconds: 999, speed: 36, doors }),
  ]);
  const { id, pdf, bytes } = await dossierOf("5");
  expect(await pdfText(pdf)).toContain("Se muestran 200 de 250.");
  expect(JSON.parse(Buffer.from(unzipSync(bytes)[`runs/${id}/judgement.json`]).toString()).findings).toHaveLength(250);
});
