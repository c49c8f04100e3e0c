/**
 * After a kill, DuckDB takes a damaged journal for a write that was cut short, and drops the rest of it without a word.
 * So while the store is open a small file says how far the chain of custody has got, and the next opening compares them.
 */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "../../model/digest.ts";
import type { Transaction } from "./transaction.ts";

/** The kind of the entry that tells of such a loss. Its subject is the entries that were lost. */
export const LOST_ENTRIES = "entries-lost";

const pathIn = (folder: string): string => join(folder, "last-commit");
const noteOf = (seq: number): string => `${seq} ${sha256(String(seq))}`;

/** It is written after the commit and never flushed, so it may lag behind the database and cannot run ahead. */
export function noteCommit(folder: string, seq: number): void {
  try {
    writeFileSync(pathIn(folder), noteOf(seq));
  } catch {
    // The commit stands, even on a full disk.
  }
}

export const forgetCommits = (folder: string): void => rmSync(pathIn(folder), { force: true });

export function lastCommit(folder: string): number | undefined {
  try {
    const note = readFileSync(pathIn(folder), "utf8");
    return note === noteOf(Number.parseInt(note, 10)) ? Number.parseInt(note, 10) : undefined;
  } catch {
    return undefined;
  }
}

/** Logs the loss, if the log ends before the entry `noted`. */
export async function logLostEntries(tx: Transaction, noted: number): Promise<void> {
  const [{ next }] = await tx.rows<{ next: number }>("SELECT coalesce(max(seq), 0) + 1 AS next FROM custody_log");
  const subject = [...new Set([next, noted])].join("–");
  if (next <= noted) tx.log({ kind: LOST_ENTRIES, subject, digest: sha256(subject) });
}
