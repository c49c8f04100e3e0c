import { expect, test } from "vitest";
import { signatureOf } from "../../../ingest/signature.ts";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { listProfiles, removeProfile, saveProfile } from "../../../store/profiles.ts";
import { baliza, scratch } from "../../support/cli.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

const exported = (vehicle) => runCsv({ vehicle }).replace("time,pk,speed", "Col A,pk,Col B");
const PROFILE = { columns: { time: "Col A", speed: "Col B" } };

async function storeKnowing(profile) {
  const store = await newStore();
  const signatures = [await signatureOf(Buffer.from(exported("A")), "a.csv")];
  await saveProfile(store, "test", { name: "Teloc", profile, signatures });
  return store;
}

test("a saved profile reads the files with its headings, and no others", async () => {
  const store = await storeKnowing(PROFILE);
  const { outcomes } = await ingestTexts(store, [exported("B"), runCsv({ vehicle: "C" })]);
  expect(outcomes.map(({ status, profile }) => [status, profile])).toEqual([
    ["stored", "Teloc"],
    ["stored", undefined],
  ]);
  expect(await store.rows("SELECT count(profile) AS n FROM readings")).toEqual([{ n: 1 }]);
});

test("a profile that is given comes before the saved one", async () => {
  const store = await storeKnowing(PROFILE);
  await ingestTexts(store, [exported("B")], { profile: { ...PROFILE, clock_offset: 60 } });
  expect(await store.rows("SELECT start FROM runs")).toEqual([{ start: "2024-03-12T10:01:00.000Z" }]);
});

test("the day, the driver and the clock of one download are not saved for the next", async () => {
  const store = await storeKnowing({
    ...PROFILE,
    clock_offset: 60,
    constants: { date: "2024-03-12", driver: "D-1", asfa: "on" },
  });
  expect((await listProfiles(store))[0].profile).toEqual({ ...PROFILE, constants: { asfa: "on" } });
});

test("saving again keeps the headings, removing forgets them, and every step is in the chain", async () => {
  const store = await storeKnowing({});
  await saveProfile(store, "test", { name: "teloc", profile: PROFILE });
  expect(await listProfiles(store)).toMatchObject([
    { name: "Teloc", profile: PROFILE, signatures: [expect.any(String)] },
  ]);
  expect([await removeProfile(store, "test", "TELOC"), await removeProfile(store, "test", "Teloc")]).toEqual([
    true,
    false,
  ]);
  expect((await verifyStore(store)).problems).toEqual([]);
  await store.rows("DELETE FROM profile_records WHERE profile IS NULL");
  expect((await verifyStore(store)).problems).toMatchObject([{ kind: "profile", subject: "3", fault: "removed" }]);
});

test("from the command line, by its headings or by its name", () => {
  const other = exported("B").replace("vehicle", "train");
  const cwd = scratch({ "a.csv": exported("A"), "b.csv": other, "p.json": PROFILE, "line.json": LINE });
  const run = (line) => baliza([...line.split(" "), "--store", "s"], { cwd }).stdout;
  expect(run("profile save teloc a.csv --profile p.json")).toMatch(/teloc +1/);
  expect(run("ingest a.csv --line line.json")).toMatch(/saved profile: teloc/);
  expect(run("ingest b.csv --profile teloc")).toMatch(/Stored 1 run/);
});
