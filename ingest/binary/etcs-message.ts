/** The framing and the common header of ETCS juridical data, after SUBSET-027 v4.0.0, sections 4.2.2 and 4.2.3. */

/** Reads fields of up to 32 bits, most significant bit first. Past the end of the bytes it reads zeros. */
export class BitReader {
  constructor(
    private readonly bytes: Uint8Array,
    public bit: number,
  ) {}

  read(width: number): number {
    let value = 0;
    for (let left = width; left > 0; ) {
      const free = 8 - (this.bit % 8);
      const taken = Math.min(free, left);
      value = value * (1 << taken) + ((this.bytes[Math.floor(this.bit / 8)] >> (free - taken)) & ((1 << taken) - 1));
      this.bit += taken;
      left -= taken;
    }
    return value;
  }

  skip(width: number): this {
    this.bit += width;
    return this;
  }
}

/** Where the train's front is, from a balise group. */
export interface GroupPosition {
  /** NID_C and NID_BG, as 352-1201. */
  group: string;
  /** Negative on the group's reverse side. */
  metres: number;
  /** The train faces away from the group, so it has passed it. */
  past: boolean;
}

export interface Frame {
  id: number;
  bytes: number;
  /** NaN when the on-board clock was not set. */
  timeMs: number;
}

export interface Message extends Frame {
  position?: GroupPosition;
  speedKmh: number;
  driver: string;
  engine: number;
  level: number;
  mode: number;
  /** At the first bit after the header. */
  body: BitReader;
}

export const SHORTEST_MESSAGE_BYTES = 39;
export const HIGHEST_SPEED_KMH = 600;
const STANDSTILL = 1023;
const LAST_MESSAGE = 54;
const PROPRIETARY = 255;
const LAST = { level: 3, mode: 17, majorVersion: 3 };
const METRES_A_STEP = [0.1, 1, 10];
/** The messages that Baliza reads whose size is fixed, and the fewest bits of train data. */
const BODY_BITS: Record<number, number> = {
  1: 0,
  3: 1,
  4: 1,
  11: 8,
  20: 64,
  23: 31,
  38: 2,
  39: 2,
  40: 1,
  46: 10,
  49: 32,
};
/** It has one bit more where there is a second cab. */
const CAB_STATUS = 38;
const TRAIN_DATA = { id: 2, bits: 66 };

/** Undefined for a date or time that cannot be. */
function readTime(bits: BitReader): number | undefined {
  const [year, month, day, hour, minute, second, tts] = [7, 4, 5, 5, 6, 6, 5].map((width) => bits.read(width));
  const valid = [year < 100, month >= 1 && month <= 12, day >= 1, hour < 24, minute < 60, second < 60];
  const unknown = [year === 127, month === 15, day === 0, hour === 31, minute === 63, second === 63];
  if (valid.some((ok, k) => !ok && !unknown[k]) || (tts >= 20 && tts !== 31)) return undefined;
  if (valid.includes(false)) return Number.NaN;
  const ms = Date.UTC(2000 + year, month - 1, day, hour, minute, second, tts === 31 ? 0 : tts * 50);
  return ms < Date.UTC(2000 + year, month) ? ms : undefined;
}

/** The id, length and time, which older baselines have too. */
export function frameAt(bytes: Uint8Array, at: number): Frame | undefined {
  const id = bytes[at];
  const size = (bytes[at + 1] << 3) | (bytes[at + 2] >> 5);
  if (!(id >= 1 && (id <= LAST_MESSAGE || id === PROPRIETARY)) || size < 8 || at + size > bytes.length)
    return undefined;
  const timeMs = readTime(new BitReader(bytes, at * 8 + 19));
  return timeMs === undefined ? undefined : { id, bytes: size, timeMs };
}

function readPosition(bits: BitReader): GroupPosition | undefined {
  const [scale, country, group, steps, facing, side] = [2, 10, 14, 15, 2, 2].map((width) => bits.read(width));
  bits.skip(30);
  if (scale === 3 || steps === 32_767 || (country === 1023 && group === 16_383)) return undefined;
  return {
    group: `${country}-${group}`,
    metres: steps * METRES_A_STEP[scale] * (side === 0 ? -1 : 1),
    past: facing === side,
  };
}

/** Undefined unless it is Latin-1 text padded with nulls. */
function readDriver(bits: BitReader): string | undefined {
  let text = "";
  for (let i = 0; i < 16; i++) {
    const letter = bits.read(8);
    if (letter === 0) continue;
    if (text.length < i || (letter & 0x7f) < 0x20) return undefined;
    text += String.fromCharCode(letter);
  }
  return /^\?+$/.test(text) ? "" : text.trim();
}

/** Messages have no mark and no checksum, so one is known only by every field of its header being possible. */
export function messageAt(bytes: Uint8Array, at: number): Message | undefined {
  const frame = frameAt(bytes, at);
  if (!frame || frame.bytes < SHORTEST_MESSAGE_BYTES) return undefined;
  const body = new BitReader(bytes, at * 8 + 57);
  const fromSolr = readPosition(body);
  const lrbg = body.read(2);
  const position = lrbg === 2 ? (readPosition(body) ?? fromSolr) : fromSolr;
  const speed = body.read(10);
  if (lrbg === 3 || (speed > HIGHEST_SPEED_KMH && speed !== STANDSTILL)) return undefined;
  const driver = readDriver(body);
  const [engine, major, , level, mode] = [24, 3, 4, 3, 5].map((width) => body.read(width));
  if (driver === undefined || major < 1 || major > LAST.majorVersion || level > LAST.level || mode > LAST.mode) {
    return undefined;
  }
  const spareBits =
    (at + frame.bytes) * 8 - body.bit - (frame.id === TRAIN_DATA.id ? TRAIN_DATA.bits : (BODY_BITS[frame.id] ?? 0));
  if (spareBits < 0 || (frame.id in BODY_BITS && spareBits >= (frame.id === CAB_STATUS ? 9 : 8))) return undefined;
  const { id, timeMs } = frame;
  return {
    id,
    bytes: frame.bytes,
    timeMs,
    position,
    speedKmh: speed === STANDSTILL ? 0 : speed,
    driver,
    engine,
    level,
    mode,
    body,
  };
}
