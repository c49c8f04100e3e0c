import { CHAIN_START, type CustodyEntry, chainHash } from "../../store/core/custody-log.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { LOST_ENTRIES } from "../../store/core/last-commit.ts";
import type { Report } from "./problem.ts";

const ENTRIES_AT_ONCE = 20_000;

export async function headOf(sql: Reader): Promise<{ head: string; entries: number }> {
  const [last] = await sql.rows<CustodyEntry>("SELECT seq, hash FROM custody_log ORDER BY seq DESC LIMIT 1");
  return { head: last?.hash ?? CHAIN_START, entries: last?.seq ?? 0 };
}

/** Each entry must follow from the one before, and `kept`, an earlier head, must be among them. */
export async function checkChain(sql: Reader, kept: string | undefined, report: Report): Promise<void> {
  let last = { seq: 0, hash: CHAIN_START };
  let found = kept === undefined || kept === CHAIN_START;
  for (let after: number | undefined; ; after = last.seq) {
    // An entry that repeats a number must not fall between two pages.
    const entries = await sql.rows<CustodyEntry>(
      `WITH rest AS NOT MATERIALIZED (FROM custody_log WHERE $after IS NULL OR seq > $after)
       FROM rest WHERE seq < (SELECT min(seq) FROM rest) + ${ENTRIES_AT_ONCE} ORDER BY seq`,
      { after },
    );
    if (entries.length === 0) break;
    for (const entry of entries) {
      const { seq, hash } = entry;
      if (seq <= last.seq) report("log", String(seq), "added");
      else if (seq > last.seq + 1) report("log", [...new Set([last.seq + 1, seq - 1])].join("–"), "removed");
      else if (chainHash(last.hash, entry) !== hash) report("log", String(seq), "altered");
      if (entry.kind === LOST_ENTRIES) report("log", entry.subject, "lost");
      found ||= hash === kept;
      last = entry;
    }
  }
  if (!found) report("head", kept as string, "unknown");
}
