/**
 * An original at rest: the eight bytes of `MAGIC`, the SHA-256 of all that follows, a separator, and then a Brotli
 * stream. That holds the original laid out by columns, or as it is when the separator is 0.
 */
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { brotliCompress, brotliDecompress, constants } from "node:zlib";
import { byColumns, byRows, separatorOf } from "./columns.ts";

const MAGIC = Buffer.from("BALIZA\x00\x01", "latin1");
const BODY_AT = MAGIC.length + 32;
/** Past this Brotli is several times slower, for a few hundredths. */
const QUALITY = 5;
const CHUNK_BYTES = 2 ** 18;
/** ZIP files and workbooks, gzip and Parquet. */
const COMPRESSED = ["PK\x03\x04", "\x1f\x8b", "PAR1"].map((start) => Buffer.from(start, "latin1"));
/** A smaller file takes one block of the disk either way. */
const SMALLEST_BYTES = 4096;

export const SNIFFED_BYTES = MAGIC.length;

const digest = (bytes: Uint8Array): Buffer => createHash("sha256").update(bytes).digest();
const startsWith = (bytes: Buffer, start: Buffer): boolean => bytes.subarray(0, start.length).equals(start);

export function worthPacking(head: Buffer, size: number): boolean {
  return size > SMALLEST_BYTES && ![MAGIC, ...COMPRESSED].some((start) => startsWith(head, start));
}

export async function pack(original: Buffer): Promise<Buffer> {
  const separator = separatorOf(original);
  const stream = await promisify(brotliCompress)(separator ? byColumns(original, separator) : original, {
    params: { [constants.BROTLI_PARAM_QUALITY]: QUALITY },
    chunkSize: CHUNK_BYTES,
  });
  const body = Buffer.concat([Buffer.of(separator), stream]);
  return Buffer.concat([MAGIC, digest(body), body]);
}

/** Undefined for a file that is not packed, or in which any bit has changed. */
export async function unpack(file: Buffer): Promise<Buffer | undefined> {
  const body = file.subarray(BODY_AT);
  if (!startsWith(file, MAGIC) || !digest(body).equals(file.subarray(MAGIC.length, BODY_AT))) return undefined;
  const content = await promisify(brotliDecompress)(body.subarray(1), { chunkSize: CHUNK_BYTES });
  return body[0] ? byRows(content, body[0]) : content;
}
