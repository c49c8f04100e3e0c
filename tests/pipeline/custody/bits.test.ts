// One bit is flipped in every part of every kind of stored file. Each must be named by `verify`, or mended.

import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { digestOf, digestSamples } from "../../../model/digest.ts";
import { backUp, restore } from "../../../pipeline/custody/backup.ts";
import { checkFiles } from "../../../pipeline/custody/files.ts";
import { checkSamples } from "../../../pipeline/custody/samples.ts";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { SharedFolder } from "../../../pipeline/stream/shared-folder.ts";
import { DATABASE_FILE, originalPath, samplePath } from "../../../store/core/files.ts";
import { DamagedDatabaseError, openStore } from "../../../store/open.ts";
import { packOriginals } from "../../../store/packing/packing.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { addReview } from "../../../store/reviews.ts";
import { TEMPLATE_FILE } from "../../../store/samples/layout.ts";
import { runsIn } from "../../../store/samples/read.ts";
import { releasedStore } from "../../support/archive.ts";
import { baliza, scratch } from "../../support/cli.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ (1 << (at % 8)), at, at + 1);
const everyByte = (length) => Array.from({ length }, (_, at) => at);
/** The first and last bytes, where headers lie, and a spread of the others. */
const edgesAndSpread = (length, edge = 48, spread = 24) =>
  everyByte(length).filter((at) => at < edge || at >= length - edge || at % Math.ceil(length / spread) === 0);

/** The places at which a flipped bit went unnoticed. */
async function unnoticed(path, places, noticed) {
  const sound = readFileSync(path);
  const missed = [];
  for (const at of places(sound.length)) {
    writeFileSync(path, flipped(sound, at));
    if (!(await noticed())) missed.push(at);
  }
  writeFileSync(path, sound);
  return missed;
}

const names = (check, kind) => async () => {
  const kinds = [];
  await check((it) => kinds.push(it));
  return kinds.includes(kind);
};

async function open(folder) {
  const store = await openStore(folder);
  onTestFinished(() => store.close());
  return store;
}

test("a file of samples, at every byte", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv({ seconds: 5, vehicle: "A" })]);
  const [{ name }] = await store.rows("FROM sample_files");
  const named = names((report) => checkSamples(store, report), "sample-file");
  expect(await named()).toBe(false);
  expect(await unnoticed(samplePath(store.folder, name), everyByte, named)).toEqual([]);
  const inTheFooter = (length) => [length - 40];
  expect(
    await unnoticed(samplePath(store.folder, name), inTheFooter, async () => !(await verifyStore(store)).ok),
  ).toEqual([]);
});

const FORMAT_1 = { file: "own-e1702513-a0a6-44e3-95ea-4abd2030b2cb.parquet", run: "f8540d01c2c2f0066104" };

test("a file of samples of format 1, at every byte, gives its true rows or none that pass", () => {
  const sound = readFileSync(samplePath(releasedStore("format-1"), FORMAT_1.file));
  const read = (bytes) => {
    try {
      const [[, samples]] = runsIn(bytes, [FORMAT_1.run]);
      // The run's digest leaves out which line of the original each row came from.
      return { digest: digestSamples(samples), rows: digestOf([samples.row?.join(), samples.source?.join()]) };
    } catch {
      return {};
    }
  };
  const right = read(sound);
  const results = everyByte(sound.length).map((at) => ({ at, ...read(flipped(sound, at)) }));
  const passed = results.filter(({ digest }) => digest === right.digest);
  expect(passed.filter(({ rows }) => rows !== right.rows)).toEqual([]);
  expect(passed.length).toBeGreaterThan(100);
});

test("format 1: a bit in a footer that hid a violation's rows is mended, and one in a page is named", async () => {
  const sum = "SELECT count(*) AS n, sum(speed) AS sum FROM samples WHERE speed > 70";
  const right = await (await open(releasedStore("format-1"))).rows(sum);
  const spoilt = async (placeIn) => {
    const folder = releasedStore("format-1");
    const bytes = readFileSync(samplePath(folder, FORMAT_1.file));
    bytes[placeIn(bytes)] ^= 0x20;
    writeFileSync(samplePath(folder, FORMAT_1.file), bytes);
    return open(folder);
  };
  // The second byte of the greatest speed, among the column's statistics.
  const mended = await spoilt((bytes) => bytes.indexOf("\x28\x08", bytes.lastIndexOf("\x05speed")) + 3);
  expect([await mended.rows(sum), (await verifyStore(mended)).problems]).toEqual([right, []]);
  const { problems } = await verifyStore(await spoilt((bytes) => bytes.indexOf("\x1f\x8b\x08", 1000, "latin1") + 12));
  expect(problems.map(({ subject }) => subject)).toEqual([FORMAT_1.file, FORMAT_1.run]);
});

test("columns.parquet is made anew, on opening and by verify", async () => {
  const folder = releasedStore("format-1");
  const path = samplePath(folder, TEMPLATE_FILE);
  writeFileSync(path, flipped(readFileSync(path), 1230));
  const store = await open(folder);
  const sound = readFileSync(path);
  const mended = async () => (await verifyStore(store)).ok && readFileSync(path).equals(sound);
  expect(await unnoticed(path, (length) => [0, length >> 1, length - 6, length - 1], mended)).toEqual([]);
  expect(await store.rows("SELECT count(*) AS n FROM samples")).toEqual([{ n: 531 }]);
});

test("an original, plain and packed, and an issued report", async () => {
  const store = await open(releasedStore("format-1"));
  const [{ sha256 }] = await store.rows("FROM originals");
  const named = (kind) => names((report) => checkFiles(store, store, report), kind);
  expect([await named("original")(), await named("report")()]).toEqual([false, false]);
  const sparse = (length) => edgesAndSpread(length, 2, 8);
  expect(await unnoticed(originalPath(store.folder, sha256), sparse, named("original"))).toEqual([]);
  await packOriginals(store);
  expect(await unnoticed(originalPath(store.folder, sha256), edgesAndSpread, named("original"))).toEqual([]);
  const [report] = readdirSync(join(store.folder, "reports"));
  expect(await unnoticed(join(store.folder, "reports", report), sparse, named("report"))).toEqual([]);
});

async function contentsOf(store) {
  const tables = await store.rows(
    "SELECT table_name AS name FROM duckdb_tables() WHERE table_name <> 'settings' ORDER BY 1",
  );
  return digestOf(
    await store.rows(tables.map(({ name }) => `SELECT count(*), bit_xor(hash(t)) FROM ${name} t`).join(" UNION ALL ")),
  );
}

/** Named, or else the bit lay in a block that holds nothing. */
async function fateOf(folder, sound) {
  const store = await openStore(folder).catch((error) =>
    error instanceof DamagedDatabaseError ? undefined : Promise.reject(error),
  );
  try {
    if (!store || !(await verifyStore(store)).ok) return "named";
    return (await contentsOf(store)) === sound ? "harmless" : "unnoticed";
  } finally {
    await store?.close();
  }
}

function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

async function fatesIn(original, file, places, sound) {
  const fates = [];
  for (const at of places) {
    const folder = copyOf(original);
    writeFileSync(join(folder, file), flipped(readFileSync(join(folder, file)), at));
    fates.push(await fateOf(folder, sound));
  }
  return fates;
}

test("the database, in each header and each block", async () => {
  const folder = releasedStore("format-1-faulty");
  await (await openStore(folder)).close();
  const store = await openStore(folder);
  const sound = await contentsOf(store);
  await store.close();
  const [HEADER, BLOCK] = [4096, 32_768];
  const blocks = everyByte((statSync(join(folder, DATABASE_FILE)).size - 3 * HEADER) / BLOCK);
  const places = [9, 100, HEADER + 20, 2 * HEADER + 20, ...blocks.map((block) => 3 * HEADER + block * BLOCK + 100)];
  expect(await fateOf(copyOf(folder), sound)).toBe("harmless");
  expect(await fatesIn(folder, DATABASE_FILE, places, sound)).not.toContain("unnoticed");

  writeFileSync(join(folder, DATABASE_FILE), flipped(readFileSync(join(folder, DATABASE_FILE)), 100));
  expect(baliza(["verify", "--store", folder])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Database .*NOT intact/s),
  });
});

test("the database's journal, as a kill leaves it", async () => {
  const folder = releasedStore("format-1");
  await (await openStore(folder)).close();
  const store = await open(folder);
  const [{ id }] = await store.rows("FROM findings");
  await addReview(store, id, "test", { decision: "dismissed", reason: "The last thing written" });
  const [killed, journal] = [copyOf(folder), `${DATABASE_FILE}.wal`];
  expect(await fateOf(copyOf(killed), await contentsOf(store))).toBe("harmless");
  const places = edgesAndSpread(statSync(join(killed, journal)).size, 1, 6);
  expect(await fatesIn(killed, journal, places, await contentsOf(store))).not.toContain("unnoticed");
});

test("the stream's files", async () => {
  const store = await open(releasedStore("format-1-faulty"));
  await new SharedFolder(store.folder).keep("reference", { library: await readLibrary(store) });
  const named = async () =>
    (await verifyStore(store)).problems.some(({ subject }) => subject === "stream/reference.json");
  expect(await named()).toBe(false);
  expect(
    await unnoticed(join(store.folder, "stream", "reference.json"), (length) => [0, length >> 1, length - 1], named),
  ).toEqual([]);
});

test("every file of a backup, and its manifest", async () => {
  const [backup, target] = ["backup", "target"].map((name) => join(scratch(), name));
  const { files } = await backUp(await open(releasedStore("format-1")), backup);
  const refused = () =>
    restore(backup, target).then(
      () => false,
      (error) => error.name === "InputError" && !existsSync(target),
    );
  for (const { path } of files)
    expect(await unnoticed(join(backup, path), (length) => [length >> 1], refused), path).toEqual([]);
  const text = readFileSync(join(backup, "backup.json"), "utf8");
  const meaningful = (length) => everyByte(length).filter((at) => /\S/.test(text[at]));
  expect(await unnoticed(join(backup, "backup.json"), meaningful, refused)).toEqual([]);
});
