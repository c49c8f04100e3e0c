import { writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { createLog } from "../../../model/log.ts";
import { shareReference } from "../../../pipeline/stream/share-reference.ts";
import { SharedFolder } from "../../../pipeline/stream/shared-folder.ts";
import { saveProfile } from "../../../store/profiles.ts";
import { removeFromLibrary, saveLibrary } from "../../../store/reference/catalogue.ts";
import { newStore } from "../../support/store.ts";

test("a worker has an LTV or a profile as soon as its loading is answered, and a damaged copy is written again", async () => {
  const store = await newStore();
  const stop = await shareReference(store, new SharedFolder(store.folder), { log: createLog({ write() {} }) });
  const worker = new SharedFolder(store.folder);
  const ltv = { id: "L-1", line: "900", pk_from: 10, pk_to: 10.5, speed: 60 };

  await saveLibrary(store, "test", { ltvs: [ltv] });
  expect(worker.read("reference").library.ltvs).toEqual([ltv]);
  await removeFromLibrary(store, "test", "ltvs", ltv);
  expect(worker.read("reference").library.ltvs).toEqual([]);
  await saveProfile(store, "test", { name: "Depot", profile: { timezone: "Europe/Madrid" } });
  expect(worker.judging().profiles).toMatchObject([{ name: "Depot" }]);

  writeFileSync(worker.path("reference.json"), "{");
  await vi.waitFor(() => expect(worker.judging().profiles).toHaveLength(1), 30_000);
  await stop();
});
