/** Successive downloads of one recorder overlap, and cut the journeys at their edges. */

import { CODE_NAMES, FLAG, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { type Samples, textAt } from "../../model/samples.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { readSamples } from "../../store/samples/read.ts";
import type { RunLink } from "../judging/same-journey.ts";

export interface Overlaps {
  /** Runs whose every row is also in a longer one, each with the longest such. */
  contained: RunLink[];
  /** Pairs of one vehicle's runs that share some time, and that each say something of their own. */
  partial: [string, string][];
}

function rowAgrees(part: Samples, i: number, whole: Samples, j: number): boolean {
  const flags = part.flags?.[i] ?? 0;
  // Derived values depend on how much of the journey was there to derive them from.
  const derived = [
    flags & FLAG.derivedSpeed && "speed",
    flags & FLAG.derivedPosition && "pk",
    "pk_error",
    "speed_low",
    "speed_high",
  ];
  return (
    NUMBER_NAMES.every((name) => {
      const value = part[name]?.[i] ?? Number.NaN;
      return Number.isNaN(value) || value === whole[name]?.[j] || derived.includes(name);
    }) &&
    CODE_NAMES.every((name) => !part[name]?.[i] || part[name][i] === whole[name]?.[j]) &&
    TEXT_NAMES.every((name) => !textAt(part[name], i) || textAt(part[name], i) === textAt(whole[name], j))
  );
}

function contains(whole: Samples, part: Samples): boolean {
  let j = 0;
  for (let i = 0; i < part.length; i++, j++) {
    while (whole.time[j] < part.time[i] || (whole.time[j] === part.time[i] && !rowAgrees(part, i, whole, j))) j++;
    if (whole.time[j] !== part.time[i]) return false;
  }
  return true;
}

/** Compares new runs, which lie between `from` and `to`, with the other current runs of their vehicles. */
export async function findOverlaps(
  store: Store,
  tx: Transaction,
  scope: { ids: string[]; from: string; to: string },
): Promise<Overlaps> {
  const pairs = await tx.rows<{ short: string; short_file: string; long: string; long_file: string; within: boolean }>(
    `WITH near AS MATERIALIZED (
       SELECT id, coalesce(vehicle, name) AS who, start, "end", samples, sample_file, id IN (SELECT unnest($ids)) AS new
       FROM run_records WHERE current AND "end" >= $from::TIMESTAMP AND start <= $to::TIMESTAMP)
     SELECT a.id AS short, a.sample_file AS short_file, b.id AS long, b.sample_file AS long_file,
       a.start >= b.start AND a."end" <= b."end" AS "within"
     FROM near a JOIN near b ON a.who = b.who AND a.start < b."end" AND b.start < a."end"
     WHERE (a.new OR b.new) AND (a.samples, a.id) < (b.samples, b.id) ORDER BY a.id, b.samples DESC, b.id DESC`,
    scope,
  );
  const read = async (file: string, id: string): Promise<Samples | undefined> =>
    (await readSamples(store.folder, file, [id]).catch(() => undefined))?.get(id);
  const contained = new Map<string, RunLink>();
  for (const { short, short_file, long, long_file, within } of pairs) {
    if (!within || contained.has(short)) continue;
    const [part, whole] = [await read(short_file, short), await read(long_file, long)];
    if (part && whole && contains(whole, part)) contained.set(short, { earlier: short, later: long, shiftMs: 0 });
  }
  const left = pairs.filter(({ short, long }) => !contained.has(short) && !contained.has(long));
  return { contained: [...contained.values()], partial: left.map(({ short, long }) => [short, long]) };
}
