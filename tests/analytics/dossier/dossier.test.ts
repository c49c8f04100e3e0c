import { unzipSync, zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { buildDossier } from "../../../analytics/dossier/dossier.ts";
import { reproduce } from "../../../analytics/dossier/reproduce.ts";
import { sha256 } from "../../../model/digest.ts";
import { storeWithEvidence } from "../../support/evidence.ts";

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
