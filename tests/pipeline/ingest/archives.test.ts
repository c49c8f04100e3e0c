import { readdirSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { sha256 } from "../../../model/digest.ts";
import { ingest } from "../../../pipeline/ingest/ingest.ts";
import { membersOf } from "../../../pipeline/ingest/zip.ts";
import { newStore, runCsv } from "../../support/store.ts";

const zipOf = (files, level = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])), { level }),
  );
const take = async (store, bytes) => (await ingest(store, [{ name: "d.zip", bytes }], { actor: "test" })).outcomes;
const [A, B] = ["A", "B"].map((vehicle) => runCsv({ vehicle }));
const entryIn = (zip) => zip.indexOf("PK\x01\x02");

test("each file of a ZIP is stored as itself, and a bad one does not stop the others", async () => {
  const store = await newStore();
  const zip = zipOf({
    "día 1/a.csv": A,
    "../../b.csv": B,
    "notes.txt": "Hola",
    "__MACOSX/._a.csv": "x",
    ".DS_Store": "x",
  });
  expect((await take(store, zip)).map(({ files, status }) => `${files} ${status}`)).toEqual([
    "d.zip/día 1/a.csv stored",
    "d.zip/../../b.csv stored",
    "d.zip/notes.txt failed",
  ]);
  expect((await store.rows("SELECT sha256 FROM originals")).map((row) => row.sha256)).toEqual([A, B].map(sha256));
  expect(readdirSync(join(store.folder, "tmp"))).toEqual([]);
  expect((await take(store, zip)).map(({ status }) => status)).toEqual(["unchanged", "unchanged", "failed"]);
});

test.each([
  [
    "a digit that changed in transit",
    (zip) => zip.fill("9", zip.indexOf("100,A"), zip.indexOf("100,A") + 1),
    /a\.csv: .*damaged/,
  ],
  ["a download cut short", (zip) => zip.subarray(0, 2000), /^d\.zip: .*cut short/],
  ["a password", (zip) => zip.fill(1, entryIn(zip) + 8, entryIn(zip) + 9), /password/],
  ["another method", (zip) => zip.fill(14, entryIn(zip) + 10, entryIn(zip) + 11), /other than Deflate/],
  [
    "a file past the limit",
    (zip) => zip.fill(0x7f, entryIn(zip) + 27, entryIn(zip) + 28),
    /may hold 10000 files of 512 MB/,
  ],
  ["nothing in it", () => zipOf({}), /empty/],
])("%s is refused in both languages", async (_, spoil, message) => {
  const [outcome] = await take(await newStore(), spoil(zipOf({ "a.csv": A }, 0)));
  expect(outcome).toMatchObject({ status: "failed", error: expect.stringMatching(message) });
  expect(outcome.error_es).not.toBe(outcome.error);
});

test("a file that is larger than it says is never unpacked past that", async () => {
  const zip = zipOf({ "a.csv": "0".repeat(2 ** 22) });
  zip.writeUInt32LE(100, entryIn(zip) + 24);
  await expect(membersOf(zip, "d.zip")[0].read()).rejects.toThrow(/damaged/);
});

test("a workbook is no archive, whatever it is called, and Windows' names are read", () => {
  expect(membersOf(zipOf({ "[Content_Types].xml": "", "xl/workbook.xml": "" }), "export")).toBeUndefined();
  const zip = zipOf({ "aXo\\a.csv": A });
  zip[zip.lastIndexOf("aXo") + 1] = 0xa4;
  expect(membersOf(zip, "d.zip").map(({ name }) => name)).toEqual(["año/a.csv"]);
});
