/** Which stored runs a change of reference data may judge differently. Too many is harmless, and too few is not. */

import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import { endOfOrder } from "../../rules/catalogue.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import type { Library } from "../../store/reference/library.ts";
import { WITH_FIRST_LINE } from "../queries/stored-run.ts";

/** The runs that meet all that is given. */
export interface Reach {
  line?: string;
  train?: string;
  fromMs?: number;
  toMs?: number;
}

const instant = (text?: string): number | undefined => (text ? Date.parse(text) : undefined);

/** A day on either side covers any line's zone. */
const around = (fromMs: number, toMs = fromMs): Reach => ({ fromMs: fromMs - DAY_MS, toMs: toMs + 2 * DAY_MS });

export function reachOf({ lines, ltvs, trains, orders, roster, aspects, rulebooks, timetables }: Library): Reach[] {
  // An order also says that its day has orders, which bears on every other run of that day.
  const days = new Set([...orders, ...aspects].map(({ time }) => Math.floor(Date.parse(time) / DAY_MS)));
  const lasting = orders.filter((order) => endOfOrder(order) > Date.parse(order.time) + DAY_MS);
  return [
    ...(roster.length + rulebooks.length + timetables.length > 0 ? [{}] : []),
    ...lines.flatMap(({ id, name }) => [{ line: id }, ...(name ? [{ line: name }] : [])]),
    ...ltvs.map(({ line, valid_from, valid_to }) => ({ line, fromMs: instant(valid_from), toMs: instant(valid_to) })),
    ...trains.map(({ number, date }) => ({ train: number, ...(date && around(Date.parse(date))) })),
    ...[...days].map((day) => around(day * DAY_MS)),
    ...lasting.map((order) => ({ line: order.line, ...around(Date.parse(order.time), endOfOrder(order)) })),
  ];
}

const RUNS = `SELECT id, train, line, epoch_ms(start) AS start, epoch_ms("end") AS "end" FROM (${WITH_FIRST_LINE})`;

/** Labels are compared loosely, as 010 with 10, so each is looked up among those that the runs have. */
async function spellings(store: Reader, column: "line" | "train"): Promise<(wanted?: string) => (string | null)[]> {
  const rows = await store.rows<{ label: string }>(
    `SELECT DISTINCT ${column} AS label FROM (${RUNS}) WHERE label NOT NULL`,
  );
  const byKey = groupBy(
    rows.map(({ label }) => label),
    labelKey,
  );
  return (wanted) => (wanted === undefined ? [null] : (byKey.get(labelKey(wanted)) ?? []));
}

/** With `unplaced`, also the runs on no known line, which a new line may take in. */
export async function runsReached(store: Reader, reaches: Reach[], unplaced: boolean): Promise<string[]> {
  const [linesLike, trainsLike] = [await spellings(store, "line"), await spellings(store, "train")];
  const wanted = reaches.flatMap(({ line, train, fromMs, toMs }) =>
    linesLike(line).flatMap((line) =>
      trainsLike(train).map((train) => ({ line, train, from_ms: fromMs, to_ms: toMs })),
    ),
  );
  const shape = '[{"line": "VARCHAR", "train": "VARCHAR", "from_ms": "DOUBLE", "to_ms": "DOUBLE"}]';
  const rows = await store.rows<{ id: string }>(
    `WITH wanted AS (SELECT DISTINCT w.* FROM (SELECT unnest(from_json($wanted, '${shape}')) AS w)), runs AS (${RUNS})
     SELECT id FROM runs WHERE $unplaced AND line IS NULL
     UNION SELECT id FROM runs r JOIN wanted w ON (w.line IS NULL OR w.line = r.line) AND (w.train IS NULL OR w.train = r.train)
       AND (w.from_ms IS NULL OR r."end" >= w.from_ms) AND (w.to_ms IS NULL OR r.start < w.to_ms)`,
    { wanted: JSON.stringify(wanted), unplaced },
  );
  return rows.map(({ id }) => id);
}
