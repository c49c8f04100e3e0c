/**
 * LZ4 and zstd frames. Their libraries believe every length, so the blocks are walked first: reading
 * past a damaged frame's end throws, and what the frame can hold is known before memory is taken.
 */
import { decompress } from "fzstd";
import lz4 from "lz4js";

const LZ4 = { flagsAt: 4, blockSizeAt: 5, headerBytes: 7, hasSize: 0x08, hasBlockSums: 0x10, greatestRatio: 255 };
const ZSTD = { flagsAt: 4, oneSegment: 0x20, blockBytes: 2 ** 17, repeatedByte: 1 };

export interface Frame {
  mostBytes: number;
  unpack(): Uint8Array;
}

export function lz4Frame(frame: Buffer): Frame {
  const flags = frame[LZ4.flagsAt];
  if (flags & LZ4.hasBlockSums) throw new Error("LZ4 with a checksum on each block is not read");
  const blockBytes = 4 ** (4 + ((frame[LZ4.blockSizeAt] >> 4) & 7));
  let mostBytes = 0;
  for (let at = LZ4.headerBytes + (flags & LZ4.hasSize ? 8 : 0); frame.readUInt32LE(at) !== 0; ) {
    const size = frame.readUInt32LE(at) & 0x7fffffff;
    mostBytes += Math.min(blockBytes, size * LZ4.greatestRatio);
    at += 4 + size;
  }
  return { mostBytes, unpack: () => lz4.decompress(frame, mostBytes) };
}

/** A frame that does not state its size comes back padded with zeros. */
export function zstdFrame(frame: Buffer): Frame {
  const flags = frame[ZSTD.flagsAt];
  const sizeAt = ZSTD.flagsAt + (flags & ZSTD.oneSegment ? 1 : 2) + [0, 1, 2, 4][flags & 3];
  const sizeBytes = [flags & ZSTD.oneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  let blocks = 0;
  for (let at = sizeAt + sizeBytes, last = 0; !last; blocks++) {
    const header = frame.readUIntLE(at, 3);
    last = header & 1;
    at += 3 + (((header >> 1) & 3) === ZSTD.repeatedByte ? 1 : header >> 3);
  }
  const stated = sizeBytes && frame.readUIntLE(sizeAt, Math.min(sizeBytes, 6)) + (sizeBytes === 2 ? 256 : 0);
  const mostBytes = Math.min(stated || Number.POSITIVE_INFINITY, blocks * ZSTD.blockBytes);
  return { mostBytes, unpack: () => decompress(frame, new Uint8Array(mostBytes)) };
}
