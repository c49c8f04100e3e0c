/** The ASFA Digital chronological register (.CLS): a header, then records of a fixed size, each with a checksum. */

import { phrase } from "../../model/phrase.ts";
import type { Recording } from "../../model/run.ts";
import { REASON, WORDING } from "../recording/account.ts";
import { AsfaRegister } from "./asfa-register.ts";
import type { BinaryOptions } from "./builder.ts";

const DAMAGED_HEADER = phrase(
  "The register's header is damaged. Its records were read without it.",
  "La cabecera del registro está dañada. Sus datos se leyeron sin ella.",
);

const HEADER = { mark: 0x5ace, bytes: 40 };
const RECORD = { mark: 0xdcba, bytes: 30 };
/** A file whose header is damaged is still known by two sound records within this many bytes. */
const SNIFF_BYTES = 512;

function isSound(bytes: Buffer, at: number, part: typeof RECORD): boolean {
  const sumAt = at + part.bytes - 2;
  if (sumAt + 2 > bytes.length || (bytes[at] | (bytes[at + 1] << 8)) !== part.mark) return false;
  let sum = 0;
  for (let i = at + 2; i < sumAt; i++) sum += bytes[i];
  return sum === bytes.readUInt16LE(sumAt);
}

export function isAsfaCls(bytes: Buffer): boolean {
  if (isSound(bytes, 0, HEADER)) return true;
  for (let at = 0; at < SNIFF_BYTES; at++) {
    if (isSound(bytes, at, RECORD) && isSound(bytes, at + RECORD.bytes, RECORD)) return true;
  }
  return false;
}

export function readAsfaCls(bytes: Buffer, name: string, options: BinaryOptions): Recording {
  const register = new AsfaRegister(name, options);
  const { rows } = register;
  const startsPart = (at: number) => isSound(bytes, at, RECORD) || isSound(bytes, at, HEADER);
  for (let at = 0; at < bytes.length; ) {
    if (isSound(bytes, at, RECORD)) {
      register.add({
        sequence: bytes.readUInt32LE(at + 2),
        code: bytes.readUInt16LE(at + 6),
        timeMs: bytes.readUInt32LE(at + 8) * 1000 + bytes.readUInt16LE(at + 12),
        metres: bytes.readInt32LE(at + 14),
        value: bytes.readInt32LE(at + 18),
        speedKmh: bytes.readUInt16LE(at + 22),
        controlKmh: bytes.readUInt16LE(at + 24),
        interventionKmh: bytes.readUInt16LE(at + 26),
      });
      at += RECORD.bytes;
    } else if (isSound(bytes, at, HEADER)) at += HEADER.bytes;
    else {
      const from = at;
      while (at < bytes.length && !startsPart(at)) at++;
      if (from === 0) rows.note("damaged-header", DAMAGED_HEADER);
      const damagedBytes = at - (from || HEADER.bytes);
      // A download of the whole memory ends in cells that were never written.
      const blank =
        at === bytes.length && [0, 0xff].some((fill) => bytes.subarray(from).every((byte) => byte === fill));
      if (damagedBytes <= 0 || blank) continue;
      const cut = at === bytes.length && damagedBytes < RECORD.bytes;
      rows.setAside(
        Math.max(1, Math.round(damagedBytes / RECORD.bytes)),
        cut ? phrase("last record cut short", "último registro cortado") : WORDING[REASON.damaged],
      );
      rows.lose();
    }
  }
  return register.finish();
}
