/** Remembers what short stretches of bytes mean, so that a name or value that comes again needs no string. */

export interface Word<T> {
  bytes: Uint8Array;
  meaning: T;
}

const MOST_WORDS = 20_000;
const LONGEST_WORD = 256;

export function startsWith(bytes: Uint8Array, at: number, word: Uint8Array): boolean {
  for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word[i]) return false;
  return true;
}

export class Words<T> {
  private readonly known = new Map<number, Word<T>>();

  constructor(private readonly meaningOf: (text: string) => T) {}

  find(bytes: Buffer, from: number, to: number): Word<T> {
    let hash = 0x811c9dc5;
    for (let i = from; i < to; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
    hash >>= 2;
    const found = this.known.get(hash);
    if (found !== undefined && found.bytes.length === to - from && startsWith(bytes, from, found.bytes)) return found;
    const word = {
      bytes: new Uint8Array(bytes.subarray(from, to)),
      meaning: this.meaningOf(bytes.toString("utf8", from, to)),
    };
    if (this.known.size >= MOST_WORDS) this.known.clear();
    if (to - from <= LONGEST_WORD) this.known.set(hash, word);
    return word;
  }
}
