import { CompressionType, compressionRegistry, type Table, tableFromIPC } from "apache-arrow";
import { asBuffer } from "../input.ts";
import { MAX_UNPACKED_BYTES } from "../limits.ts";
import { checkArrowLengths } from "./arrow-lengths.ts";
import { type Frame, lz4Frame, zstdFrame } from "./frames.ts";

const FRAMES: [CompressionType, (frame: Buffer) => Frame][] = [
  [CompressionType.LZ4_FRAME, lz4Frame],
  [CompressionType.ZSTD, zstdFrame],
];

/** An Arrow IPC file or stream, which may be compressed. Throws a plain error where it is damaged or too large. */
export function arrowTableOf(bytes: Uint8Array, limitBytes = MAX_UNPACKED_BYTES): Table {
  checkArrowLengths(bytes);
  let leftBytes = limitBytes;
  // The length before each column is of no use here: Arrow's own JavaScript writer puts the packed one there.
  function unpack(frame: Frame): Uint8Array {
    if (frame.mostBytes > leftBytes) throw new Error(`unpacked, it is over the limit of ${limitBytes / 2 ** 20} MB`);
    const column = frame.unpack();
    leftBytes -= column.length;
    return column;
  }
  // The registry is the whole program's, so a program that uses Baliza gets its own codecs back.
  const theirs = FRAMES.map(([type]) => [type, compressionRegistry.get(type) ?? {}] as const);
  for (const [type, frameOf] of FRAMES)
    compressionRegistry.set(type, { decode: (packed) => unpack(frameOf(asBuffer(packed))) });
  try {
    return tableFromIPC(bytes);
  } finally {
    for (const [type, codec] of theirs) compressionRegistry.set(type, codec);
  }
}
