import { digestOf, sha256 } from "../../model/digest.ts";

/** One fact for the chain: a kind of evidence, which one, and the digest of what it said. */
export interface CustodyFact {
  kind: string;
  subject: string;
  digest: string;
}

export interface CustodyEntry extends CustodyFact {
  seq: number;
  logged_at: string;
  actor: string;
  hash: string;
}

export const CHAIN_START = "0".repeat(64);

export function chainHash(previous: string, entry: Omit<CustodyEntry, "hash">): string {
  const { seq, logged_at, actor, kind, subject, digest } = entry;
  return sha256(JSON.stringify([previous, seq, logged_at, actor, kind, subject, digest]));
}

/** These say where a row is kept and whether it is the latest. They change, and follow from the log. */
const BOOKKEEPING = new Set(["current", "state", "sample_file"]);

/** The digest of a row as written or as read back. Nulls are left out, so a later column changes nothing. */
export function rowDigest(row: object): string {
  const sorted: Record<string, unknown> = {};
  let flat = true;
  for (const key of Object.keys(row).sort()) {
    const value = (row as Record<string, unknown>)[key];
    if (value == null || BOOKKEEPING.has(key)) continue;
    sorted[key] = value;
    flat &&= typeof value !== "object";
  }
  // The same text either way, but `digestOf` is several times slower.
  return flat ? sha256(JSON.stringify(sorted)) : digestOf(sorted);
}

/** A judgement is logged as one fact together with its findings, in any order. */
export function judgementDigest(judgement: object, findings: object[]): string {
  return digestOf([rowDigest(judgement), findings.map(rowDigest).sort()]);
}
