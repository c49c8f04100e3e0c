import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { sqlOn, withConnection } from "../../store/core/duckdb.ts";
import { ShortageError } from "../../store/core/shortage.ts";
import type { Store } from "../../store/core/store.ts";
import type { DamagedDatabaseError } from "../../store/open.ts";
import { sealSampleFiles } from "../../store/samples/compact.ts";
import { renewTemplate } from "../../store/samples/template.ts";
import { checkStreamFiles } from "../stream/integrity.ts";
import { checkBookkeeping, checkViews } from "./bookkeeping.ts";
import { checkChain, headOf } from "./chain.ts";
import { checkDatabase } from "./database.ts";
import { checkFiles } from "./files.ts";
import { type EvidenceKind, type Problem, problemOf, type Report } from "./problem.ts";
import { checkSamples } from "./samples.ts";
import { checkTable, GUARDED_TABLES, MOST_PROBLEMS, STANDING } from "./tables.ts";
import { undisturbed } from "./undisturbed.ts";

export interface Verification {
  ok: boolean;
  /** The hash of the log's last entry, to keep somewhere else. */
  head: string;
  entries: number;
  /** How many runs the log says that retention removed. */
  expired_runs: number;
  problems: Problem[];
  /** There are more problems than are listed. */
  more: boolean;
}

/** Checks all the evidence, as it was at one moment, against the log, and the log against itself and an earlier head. */
export function verifyStore(
  store: Store,
  options: { head?: string; signal?: AbortSignal } = {},
): Promise<Verification> {
  const { signal } = options;
  const kept = options.head?.trim().toLowerCase();
  if (kept !== undefined && !/^[0-9a-f]{64}$/.test(kept)) {
    throw new InputError(
      phrase("A head hash is 64 hexadecimal digits", "Una huella de cabeza tiene 64 dígitos hexadecimales"),
      phrase("Give one that `baliza verify` printed.", "Indique la que dio una verificación anterior."),
    );
  }
  const problems = new Map<string, Problem>();
  const counts = new Map<EvidenceKind, number>();
  const report: Report = (kind, subject, fault) => {
    const key = `${kind} ${subject}`;
    if (problems.has(key)) return;
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    if (count <= MOST_PROBLEMS) problems.set(key, problemOf(kind, subject, fault));
  };
  /** A table that was dropped or reshaped is a problem too, and the other checks go on. */
  const attempt = <T>(kind: EvidenceKind, check: Promise<T>): Promise<T | undefined> =>
    check.catch((error) => {
      signal?.throwIfAborted();
      // A full disk or too little memory says nothing of the evidence.
      if (error instanceof ShortageError) throw error;
      report(kind, `(${messageOf(error).split("\n")[0]})`, "unreadable");
      return undefined;
    });

  return undisturbed(store, () =>
    withConnection(store.database, async (connection) => {
      const sql = sqlOn(connection);
      await attempt("sample-file", renewTemplate(store.folder));
      await attempt("sample-file", sealSampleFiles(store));
      await sql.run("BEGIN");
      const head = await attempt("log", headOf(sql));
      await attempt("log", checkChain(sql, kept, report));
      await attempt("log", sql.run(STANDING));
      for (const guarded of GUARDED_TABLES) await attempt(guarded.kind, checkTable(sql, guarded, report, signal));
      await attempt("finding", checkBookkeeping(sql, report));
      await attempt("view", checkViews(store, report));
      await attempt("original", checkFiles(store, sql, report, signal));
      await attempt("samples", checkSamples(store, report, signal));
      for (const path of (await attempt("stream-file", checkStreamFiles(store.folder))) ?? [])
        report("stream-file", path, "altered");
      await attempt("database", checkDatabase(sql, report));
      const expired = await attempt(
        "log",
        sql.rows<{ n: number }>(
          "SELECT count(*) AS n FROM custody_log WHERE kind = 'expired' AND subject LIKE 'run/%'",
        ),
      );
      return {
        ok: problems.size === 0,
        ...(head ?? { head: "", entries: 0 }),
        expired_runs: expired?.[0].n ?? 0,
        problems: [...problems.values()],
        more: [...counts.values()].some((count) => count > MOST_PROBLEMS),
      };
    }),
  );
}

/** What `verifyStore` would have said of a store whose database is too damaged to open. */
export function unopened(error: DamagedDatabaseError): Verification {
  const problems = [problemOf("database", `(${error.problem})`, "unreadable")];
  return { ok: false, head: "", entries: 0, expired_runs: 0, problems, more: false };
}
