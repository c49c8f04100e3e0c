/** Counts over rows of the index. Statuses are always kept apart. */
import { DECISIONS } from "../../store/reviews.ts";
import type { Scope } from "./select.ts";
import type { ByStatus } from "./shapes.ts";

/** The findings that still count against a run: nobody has dismissed or justified them. */
export const STANDING = "confirmed,unreviewed";

function byStatus(counts: Uint32Array, group: number): ByStatus {
  const found = {} as ByStatus;
  for (let i = 0; i < DECISIONS.length; i++) found[DECISIONS[i]] = counts[group * DECISIONS.length + i] ?? 0;
  return found;
}

/** Gives each group's findings by status. */
export function countBy(
  { status }: Scope,
  rows: Uint32Array,
  codes?: Uint32Array,
  groups = 1,
): (group: number) => ByStatus {
  const width = DECISIONS.length;
  const counts = new Uint32Array(groups * width);
  if (codes) for (let i = 0; i < rows.length; i++) counts[codes[rows[i]] * width + status[rows[i]]]++;
  else for (let i = 0; i < rows.length; i++) counts[status[rows[i]]]++;
  return (group) => byStatus(counts, group);
}
