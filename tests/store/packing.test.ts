import { appendFileSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sha256 } from "../../model/digest.ts";
import { originalPath } from "../../store/core/files.ts";
import { readOriginal } from "../../store/originals.ts";
import { byColumns, byRows } from "../../store/packing/columns.ts";
import { pack } from "../../store/packing/packed-file.ts";
import { packOriginals } from "../../store/packing/packing.ts";
import { baliza, scratch } from "../support/cli.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../support/store.ts";

test("any bytes come back from their columns as they were", () => {
  const piece = fc.constantFrom(
    ",",
    ",",
    "\n",
    "\r\n",
    "1",
    "12.5",
    '"',
    "\0",
    "\xff",
    "a".repeat(253),
    ",".repeat(70),
  );
  const text = fc
    .array(piece, { maxLength: 60, size: "max" })
    .map((pieces) => Buffer.from(pieces.join("").repeat(2), "latin1"));
  fc.assert(
    fc.property(fc.oneof(text, fc.uint8Array()), (bytes) => byRows(byColumns(bytes, 44), 44).equals(bytes)),
    { seed: 3, numRuns: 2000 },
  );
});

test.each([
  ["CSV", (text) => Buffer.from(text), 0.1],
  ["UTF-16 with semicolons", (text) => Buffer.from(`\ufeff${text.replaceAll(",", ";")}`, "utf16le"), 0.1],
  ["a printout", (text) => Buffer.from(text.replaceAll(",", "  ")), 0.2],
])("%s is packed in its place, and comes back under the same SHA-256", async (_, written, share) => {
  const [store, bytes] = [await newStore(), written(runCsv({ seconds: 2000, vehicle: "A" }))];
  await ingestTexts(store, [bytes]);
  await packOriginals(store);
  expect(statSync(originalPath(store.folder, sha256(bytes))).size).toBeLessThan(share * bytes.length);
  expect(bytes.equals(await readOriginal(store.folder, sha256(bytes)))).toBe(true);
  expect((await ingestTexts(store, [bytes])).outcomes).toMatchObject([{ status: "unchanged" }]);
});

test("reading a file again leaves its original packed, or mends it if it is damaged", async () => {
  const [store, text] = [await newStore(), runCsv({ seconds: 500 })];
  const path = originalPath(store.folder, sha256(text));
  await ingestTexts(store, [text]);
  await packOriginals(store);
  await ingestTexts(store, [text], { reread: true });
  expect(statSync(path).size).toBeLessThan(text.length / 5);
  appendFileSync(path, "x");
  await ingestTexts(store, [text], { reread: true });
  expect(readFileSync(path, "utf8")).toBe(text);
});

test("an original that looks like a packed one is still itself", async () => {
  const bytes = await pack(Buffer.from(runCsv()));
  const digest = sha256(bytes);
  expect(await readOriginal(scratch({ [originalPath("", digest)]: bytes }), digest)).toEqual(bytes);
});

test("a large ingest leaves the packing to a process that goes on after it", async () => {
  const text = runCsv({ seconds: 20_000, speed: 50, remark: "x".repeat(200) });
  const cwd = scratch({ "a.csv": text, "line.json": LINE });
  const run = (...args) => baliza([...args, "--store", "s"], { cwd });
  expect(run("ingest", "a.csv", "--line", "line.json").stderr).toMatch(/compressed in the background/);
  const size = () => statSync(originalPath(join(cwd, "s"), sha256(text))).size;
  await expect.poll(size, { timeout: 60_000 }).toBeLessThan(text.length / 10);
  expect(run("original", sha256(text), "--out", "back.csv").status).toBe(0);
  expect(readFileSync(join(cwd, "back.csv"), "utf8") === text).toBe(true);
  expect(run("verify").status).toBe(0);
}, 90_000);
