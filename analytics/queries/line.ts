import { labelKey } from "../../model/label.ts";
import type { Ltv } from "../../model/ltv.ts";
import { dropsOf, inForceDuring, validityOf } from "../../model/speed-drops.ts";
import { localDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import type { Library } from "../../store/reference/library.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import { NO_COUNT, travelOf } from "../measures/counter.ts";
import { placesOf } from "../measures/hot-spots.ts";
import { metresOf, type Selection } from "../measures/selection.ts";
import { STANDING_STATUSES } from "../measures/tally.ts";
import { scopeOf } from "./scope.ts";
import type { LinePage, LtvCompliance, RunFilter, SpeedDrop } from "./shapes.ts";

/** A note is free text, so a viewer gets none. */
export function ltvsOn({ ltvs }: Library, lens: Lens, line?: string): Ltv[] {
  return ltvs
    .filter((ltv) => line === undefined || labelKey(ltv.line ?? "") === labelKey(line))
    .map((ltv) => ({ ...ltv, note: lens.personal(ltv.note ?? null) ?? undefined }));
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
  const overLtv = await counter.findings({ ...selection, kind: "violation", cause: "ltv" }, "limit_source");
  const late = await counter.findings({ ...selection, rule: "late-braking" }, "target_m");
  const places = await placesOf(counter, selection, library.lines);
  const passed: Selection["passing"][] = [
    ...ltvs.map((ltv) => ({ pks: [ltv.pk_from, ltv.pk_to], time: validityOf(ltv) })),
    ...drops.map(({ pk, ltv, direction }) => ({
      pks: [pk],
      time: validityOf(inForce.find((it) => it.id === ltv)),
      sign: direction === "increasing" ? 1 : -1,
    })),
  ];
  const passages = await Promise.all(
    passed.map(async (passing) => (await travelOf(counter, { ...selection, passing })).runs),
  );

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
