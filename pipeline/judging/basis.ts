/** What a run was read and judged with, as two digests. While they stay the same, a recheck need not do that work again. */
import { readFileSync } from "node:fs";
import { sha256 } from "../../model/digest.ts";
import { documentOf } from "../../store/core/documents.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import type { Library } from "../../store/reference/library.ts";

export interface Basis {
  /** This release, and the lines and timetables by which it places rows. */
  read_with: string;
  /** Those, and all other reference data but the LTVs, which a recheck compares one by one. */
  judged_with: string;
}

const PACKAGE = new URL(
  import.meta.url.endsWith(".ts") ? "../../package.json" : "../../../package.json",
  import.meta.url,
);
const digest = (value: unknown): string => sha256(JSON.stringify(value)).slice(0, 16);
const known = new WeakMap<Library, Basis>();

export function basisOf(library: Library): Basis {
  let basis = known.get(library);
  if (!basis) {
    const { lines, timetables, ltvs, ...others } = library;
    const { version } = JSON.parse(readFileSync(PACKAGE, "utf8"));
    const places = [
      ...lines.map((it) => documentOf("line", it)),
      ...timetables.map((it) => documentOf("timetable", it)),
    ];
    const read_with = digest([version, places.map(({ id }) => id).sort()]);
    basis = {
      read_with,
      judged_with: digest([read_with, Object.entries(others).sort(([a], [b]) => a.localeCompare(b))]),
    };
    known.set(library, basis);
  }
  return basis;
}

/** For runs that are stored for the first time. */
export function addBasis(tx: Transaction, ids: string[], basis: Partial<Basis> = {}): Promise<void> {
  return tx.insert(
    "run_basis",
    ids.map((run_id) => ({ run_id, ...basis })),
  );
}

/** Without `read_with`, the runs were only judged again. */
export async function updateBasis(tx: Transaction, ids: string[], basis: Partial<Basis> = {}): Promise<void> {
  if (ids.length === 0) return;
  await tx.run(
    `UPDATE run_basis SET read_with = coalesce($read_with, read_with), judged_with = $judged_with
     WHERE run_id IN (SELECT unnest($ids))`,
    { ids, ...basis },
  );
}
