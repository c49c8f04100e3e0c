import { labelKey } from "../../model/label.ts";
import type { Ltv } from "../../model/ltv.ts";
import { dropsOf, type Interval, inForceDuring, validityOf } from "../../model/speed-drops.ts";
import { localDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import type { Library } from "../../store/reference/library.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import { NO_COUNT, travelOf } from "../measures/counter.ts";
import { placesOf } from "../measures/hot-spots.ts";
import { TRAVEL } from "../measures/relations.ts";
import { conditionsSql, metresOf, type Selection, travelConditions } from "../measures/selection.ts";
import { STANDING_STATUSES } from "../measures/tally.ts";
import { scopeOf } from "./scope.ts";
import type { LinePage, LtvCompliance, RunFilter, SpeedDrop } from "./shapes.ts";

export { validityOf };

/** A note is free text, so a viewer gets none. */
export function ltvsOn({ ltvs }: Library, lens: Lens, line?: string): Ltv[] {
  return ltvs
    .filter((ltv) => line === undefined || labelKey(ltv.line ?? "") === labelKey(line))
    .map((ltv) => ({ ...ltv, note: lens.personal(ltv.note ?? null) ?? undefined }));
}

interface Passed {
  pks: number[];
  time: Interval;
  /** Without it, either way. */
  sign?: number;
}

/** A run that ended near where it began went both ways. */
const WAY = "if(2 * abs(pk_end - pk_start) < pk_max - pk_min, 0, sign(pk_end - pk_start))";

/** How many trains passed over each of these. */
async function passagesOver(store: Store, selection: Selection, places: Passed[]): Promise<number[]> {
  if (places.length === 0) return [];
  const values = places.map(({ pks, time, sign = 0 }, i) => {
    const numbers = [Math.min(...pks), Math.max(...pks), ...time, sign];
    return `(${i}, ${numbers.map((value) => `'${value}'::DOUBLE`)})`;
  });
  // Runs that are alike in all that is asked are counted together first, which leaves few to compare with each place.
  const edges = [...new Set(places.flatMap(({ time }) => time).filter(Number.isFinite))];
  const era = (column: string): string => edges.map((ms) => `(${column} >= ${ms})::INTEGER`).join(" + ") || "NULL";
  const counted = await store.rows<{ i: number; runs: number }>(
    `SELECT i, sum(runs) AS runs FROM (
       SELECT pk_min, pk_max, ${WAY} AS way, ${era("start_ms")} AS began, ${era("end_ms")} AS ended,
         min(start_ms) AS start_ms, min(end_ms) AS end_ms, count(DISTINCT run_id) AS runs
       FROM (${TRAVEL}) WHERE NOT is_trailing AND ${conditionsSql(travelConditions(selection))} GROUP BY 1, 2, 3, 4, 5)
     JOIN (VALUES ${values}) p(i, low, high, from_ms, to_ms, wanted)
       ON pk_max > low AND pk_min < high AND end_ms >= from_ms AND start_ms < to_ms AND wanted * way >= 0
     GROUP BY i`,
  );
  const runs = new Map(counted.map((it) => [it.i, it.runs]));
  return places.map((_, i) => runs.get(i) ?? 0);
}

export async function readLinePage(
  store: Store,
  lens: Lens,
  id: string,
  { date: asked, from, to }: Pick<RunFilter, "from" | "to"> & { date?: string } = {},
): Promise<LinePage | undefined> {
  const [{ library, selection }, counter] = await Promise.all([
    scopeOf(store, lens, { line: id, from, to }),
    cachedCounter(store),
  ]);
  const whole = library.lines.find((it) => labelKey(it.id) === labelKey(id));
  if (!whole) return undefined;
  const { geometry, balises, signals, gradients, ...line } = whole;
  const { zone } = selection;
  const travel = await travelOf(counter, selection);
  const date = asked ?? (travel.runs > 0 ? localDay(zone, travel.lastMs) : (to ?? localDay(zone, Date.now())));

  const all = ltvsOn(library, lens, id).sort((a, b) => Math.min(a.pk_from, a.pk_to) - Math.min(b.pk_from, b.pk_to));
  const inForce = all.filter((ltv) => inForceDuring(ltv, { zone, from: date, to: date }));
  const ltvs = [...inForce, ...all.filter((ltv) => !inForce.includes(ltv) && inForceDuring(ltv, selection))];
  const drops = dropsOf(whole, inForce);
  const [passages, overLtv, late, places] = await Promise.all([
    passagesOver(store, selection, [
      ...ltvs.map((ltv) => ({ pks: [ltv.pk_from, ltv.pk_to], time: validityOf(ltv) })),
      ...drops.map(({ pk, ltv, direction }) => ({
        pks: [pk],
        time: validityOf(inForce.find((it) => it.id === ltv)),
        sign: direction === "increasing" ? 1 : -1,
      })),
    ]),
    counter.findings({ ...selection, kind: "violation", cause: "ltv" }, "limit_source"),
    counter.findings({ ...selection, rule: "late-braking" }, "target_m"),
    placesOf(counter, selection, library.lines),
  ]);

  function complianceOf(ltv: Ltv, i: number): LtvCompliance {
    const { statuses, runs, highest } = overLtv.get(ltv.id) ?? NO_COUNT;
    const in_force = i < inForce.length;
    return { ltv, in_force, passages: passages[i], runs_over: runs, violations: statuses, worst_kmh: highest };
  }
  const taken = drops.map(
    (drop, i): SpeedDrop => ({
      ...drop,
      passages: passages[ltvs.length + i],
      late: late.get(metresOf(drop.pk))?.runs ?? 0,
      filter: { line: line.id, from, to, rule: "late-braking", target_pk: drop.pk, status: STANDING_STATUSES },
    }),
  );
  return {
    line,
    time_zone: zone,
    date,
    ltvs: ltvs.map(complianceOf),
    drops: taken.sort((a, b) => b.late - a.late || b.from_kmh - b.to_kmh - (a.from_kmh - a.to_kmh) || a.pk - b.pk),
    ...places,
  };
}
