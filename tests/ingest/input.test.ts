import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { MAX_FILE_BYTES, readInputFile, readInputStream } from "../../ingest/input.ts";
import { MAX_LINE_BYTES } from "../../ingest/limits.ts";
import { parseLine } from "../../ingest/reference/parse.ts";
import { scratch } from "../support/cli.ts";
import { read, workbook } from "./read-support.ts";

test("a file that is missing, a folder or too large is refused unread", async () => {
  const folder = scratch({ "large.csv": "" });
  truncateSync(join(folder, "large.csv"), MAX_FILE_BYTES + 1);
  await expect(readInputFile(join(folder, "none.csv"))).rejects.toThrow(/none\.csv: there is no such file/);
  await expect(readInputFile(folder)).rejects.toThrow(/this is a folder/);
  await expect(readInputFile(join(folder, "large.csv"))).rejects.toThrow(/over the limit of 512 MB/);
});

test("a stream without end is refused at the limit", async () => {
  const chunk = new Uint8Array(2 ** 24);
  async function* endless() {
    for (;;) yield chunk;
  }
  await expect(readInputStream(endless(), "standard input")).rejects.toThrow(/over the limit/);
});

test("a gzip file that unpacks to too much is refused", () => {
  const packed = Buffer.concat(Array(4000).fill(gzipSync(Buffer.alloc(2 ** 20))));
  expect(() => parseLine(packed, "line.gz")).toThrow(/unpacked, the file is over the limit of 32 MB/);
});

test("a line that is too long is refused, above or below the header", async () => {
  const long = "x".repeat(MAX_LINE_BYTES + 1);
  await expect(read(long)).rejects.toThrow(/line 1: the line is over the limit of 1 MB/);
  await expect(read(`time,speed\n${long}`)).rejects.toThrow(/line 2: the line is over the limit/);
});

test("a workbook is refused by the size it declares, or by a cell far out", async () => {
  const book = Buffer.from(await workbook({ Datos: [["time", "speed"]] }));
  const far = '<worksheet><sheetData><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>';
  await expect(read(zipSync({ ...unzipSync(book), "xl/worksheets/sheet1.xml": strToU8(far) }))).rejects.toThrow(
    /over the limit/,
  );
  // The unpacked size lies 22 bytes before the name in the archive's directory.
  const stored = Buffer.from(zipSync(unzipSync(book), { level: 0 }));
  stored.writeUInt32LE(2 ** 30, stored.lastIndexOf("xl/worksheets/sheet1.xml") - 22);
  await expect(read(stored)).rejects.toThrow(/unpacked, the workbook is over the limit/);
});
