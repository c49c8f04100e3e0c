/** The files of a ZIP archive. Each is tested against the archive's own checksum, since it is evidence. */
import { isUtf8 } from "node:buffer";
import { promisify } from "node:util";
import { crc32, inflateRaw } from "node:zlib";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";

export interface Member {
  name: string;
  /** As the archive declares it. `read` never gives more. */
  bytes: number;
  read(): Promise<Buffer>;
}

/** Workbooks, KMZ drawings and GTFS timetables are ZIP files too, and are read whole. */
export const DOCUMENT_NAME = /\.(xls[xm]|ods|kmz)$/i;
const PART_OF_A_DOCUMENT = /^(\[Content_Types\]\.xml|xl\/workbook\.\w+|mimetype|doc\.kml)$|(^|\/)stop_times\.txt$/;
const CLUTTER = /\/$|(^|\/)(\.[^./]|~\$|__MACOSX\/|thumbs\.db$|desktop\.ini$)/i;

const mark = (a: number, b: number): Buffer => Buffer.from([0x50, 0x4b, a, b]);
const [ENTRY, END, END_64] = [mark(1, 2), mark(5, 6), mark(6, 6)];
const METHOD = { stored: 0, deflated: 8 };
const ENCRYPTED = 1;
const IN_ZIP_64 = 0xffffffff;
/** The letters of Spain's languages in code page 850, in which Windows writes names. From byte 0x80. */
const DOS_LETTERS = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº";

export const startsAsZip = (head: Uint8Array): boolean => head[0] === 0x50 && head[1] === 0x4b && head[2] <= 5;

const UNPACK_IT = phrase(
  "Unpack it yourself, and give its files.",
  "Descomprímalo y aporte los ficheros que contiene.",
);
const broken = (file: string): InputError =>
  new InputError(
    phrase("the ZIP file is damaged or cut short", "el archivo ZIP está dañado o incompleto"),
    phrase("Copy or pack it again.", "Cópielo o comprímalo de nuevo."),
    { file },
  );

function nameIn(bytes: Buffer): string {
  const name = isUtf8(bytes)
    ? bytes.toString()
    : Array.from(bytes, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : (DOS_LETTERS[byte - 0x80] ?? "_"))).join(
        "",
      );
  return name.replaceAll("\\", "/");
}

/** Sizes and offsets that do not fit in their own fields follow one another in the extra field with id 1. */
function widened(values: number[], extra: Buffer): number[] {
  let at = 0;
  while (at < extra.length - 4 && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let next = 0;
  return values.map((value) => (value === IN_ZIP_64 ? Number(extra.readBigUInt64LE(at + 4 + 8 * next++)) : value));
}

function memberAt(zip: Buffer, at: number, file: string): [Member, next: number] {
  const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((it) =>
    zip.readUInt16LE(at + it),
  );
  const extraAt = at + 46 + nameBytes;
  const name = nameIn(zip.subarray(at + 46, extraAt));
  const [bytes, packedBytes, offset] = widened(
    [24, 20, 42].map((it) => zip.readUInt32LE(at + it)),
    zip.subarray(extraAt, extraAt + extraBytes),
  );
  const place = { file: `${file}/${name}` };
  const unpacked = async (): Promise<Buffer> => {
    const from = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
    const packed = zip.subarray(from, from + packedBytes);
    return method === METHOD.stored
      ? packed
      : promisify(inflateRaw)(packed, { maxOutputLength: bytes + 1, chunkSize: 2 ** 20 });
  };
  const read = async (): Promise<Buffer> => {
    if (flags & ENCRYPTED) throw new InputError(phrase("it has a password", "tiene contraseña"), UNPACK_IT, place);
    if (!Object.values(METHOD).includes(method)) {
      const problem = phrase(
        "it is packed by a method other than Deflate",
        "está comprimido con un método distinto de Deflate",
      );
      throw new InputError(problem, UNPACK_IT, place);
    }
    const content = await unpacked().catch(() => undefined);
    if (content?.length !== bytes || crc32(content) !== zip.readUInt32LE(at + 16)) throw broken(place.file);
    return content;
  };
  return [{ name, bytes, read }, extraAt + extraBytes + commentBytes];
}

function directoryOf(zip: Buffer, file: string): Member[] {
  const end = zip.lastIndexOf(END);
  let [count, at] = [zip.readUInt16LE(end + 10), zip.readUInt32LE(end + 16)];
  if (at === IN_ZIP_64 || count === 0xffff) {
    [count, at] = [32, 48].map((it) => Number(zip.readBigUInt64LE(zip.lastIndexOf(END_64) + it)));
  }
  const members: Member[] = [];
  while (members.length < count) {
    if (end < 0 || !zip.subarray(at, at + ENTRY.length).equals(ENTRY)) throw broken(file);
    [members[members.length], at] = memberAt(zip, at, file);
  }
  return members;
}

/** Without folders and hidden files. Undefined for a file that is no archive. */
export function membersOf(zip: Buffer, file: string): Member[] | undefined {
  if (!startsAsZip(zip) || DOCUMENT_NAME.test(file)) return undefined;
  let members: Member[];
  try {
    members = directoryOf(zip, file);
  } catch {
    throw broken(file);
  }
  const has = (pattern: RegExp): boolean => members.some(({ name }) => pattern.test(name));
  return has(PART_OF_A_DOCUMENT) && !has(/\.(csv|xlsx)$/i)
    ? undefined
    : members.filter(({ name }) => !CLUTTER.test(name));
}
