import { labelKey } from "../../model/label.ts";
import type { Ltv } from "../../model/ltv.ts";
import { dropsOf } from "../../model/speed-drops.ts";
import { localDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import type { Library } from "../../store/reference/library.ts";
import { daysOf } from "./periods.ts";
import {
  instantsOf,
  metreOf,
  type Scope,
  scopeOf,
  selectFindings,
  selectRuns,
  whereStatus,
  whereWord,
} from "./select.ts";
import type { LinePage, LtvCompliance, RunFilter, SpeedDrop } from "./shapes.ts";
import { countBy, hotSpotsOf, STANDING } from "./tally.ts";

type Interval = [fromMs: number, toMs: number];

export function validityOf({ valid_from, valid_to }: Pick<Ltv, "valid_from" | "valid_to"> = {}): Interval {
  return [
    valid_from ? Date.parse(valid_from) : Number.NEGATIVE_INFINITY,
    valid_to ? Date.parse(valid_to) : Number.POSITIVE_INFINITY,
  ];
}

const overlap = (a: Interval, b: Interval): boolean => a[0] < b[1] && b[0] < a[1];

/** A note is free text, so a viewer gets none. */
export function ltvsOn({ ltvs }: Library, lens: Lens, line?: string): Ltv[] {
  return ltvs
    .filter((ltv) => line === undefined || labelKey(ltv.line ?? "") === labelKey(line))
    .map((ltv) => ({ ...ltv, note: lens.personal(ltv.note ?? null) ?? undefined }));
}

function passagesOver(
  { runs }: Scope,
  rows: Uint32Array,
  pks: number[],
  [fromMs, toMs]: Interval,
  direction?: number,
): number {
  const { pkMin, pkMax, start, end, sign } = runs.numbers;
  const [lowKm, highKm] = [Math.min(...pks), Math.max(...pks)];
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const then = end[row] >= fromMs && start[row] < toMs;
    if (then && pkMax[row] > lowKm && pkMin[row] < highKm && (!direction || sign[row] === direction)) count++;
  }
  return count;
}

/** For each group of standing findings: the runs that have one, and the highest value observed. */
function offendersBy(scope: Scope, rows: Uint32Array, groupOf: (row: number) => number) {
  const { run, observed } = scope.findings.numbers;
  const groups = new Map<number, { runs: Set<number>; worst: number }>();
  for (const row of whereStatus(scope, rows, STANDING)) {
    const group = groups.get(groupOf(row)) ?? { runs: new Set(), worst: 0 };
    groups.set(groupOf(row), group);
    group.runs.add(run[row]);
    if (observed[row] > group.worst) group.worst = observed[row];
  }
  return groups;
}

function complianceOf(
  scope: Scope,
  runs: Uint32Array,
  violations: Uint32Array,
): (ltv: Ltv) => Omit<LtvCompliance, "in_force"> {
  const { cause, limit_source: source } = scope.findings.words;
  const rows = whereWord(violations, cause, (it) => it === "ltv");
  const counts = countBy(scope, rows, source.codes, source.values.length + 1);
  const offenders = offendersBy(scope, rows, (row) => source.codes[row]);
  const codes = new Map(source.values.map((id, code) => [id, code]));
  return (ltv) => {
    const code = codes.get(ltv.id) ?? source.values.length;
    return {
      ltv,
      passages: passagesOver(scope, runs, [ltv.pk_from, ltv.pk_to], validityOf(ltv)),
      runs_over: offenders.get(code)?.runs.size ?? 0,
      violations: counts(code),
      worst_kmh: offenders.get(code)?.worst ?? null,
    };
  };
}

export async function readLinePage(
  store: Store,
  lens: Lens,
  id: string,
  { date: asked, from, to }: Pick<RunFilter, "from" | "to"> & { date?: string } = {},
): Promise<LinePage | undefined> {
  const scope = await scopeOf(store, lens, id);
  const { zone, library } = scope;
  const whole = library.lines.find((it) => labelKey(it.id) === labelKey(id));
  if (!whole) return undefined;
  const { geometry, balises, signals, gradients, ...line } = whole;
  const filter = { line: line.id, from, to };
  const { kind, rule } = scope.findings.words;
  const runs = selectRuns(scope, filter);
  const findings = selectFindings(scope, filter);
  const violations = whereWord(findings, kind, (it) => it === "violation");
  const date = asked ?? daysOf(zone, scope.runs.numbers.start, runs)?.[1] ?? to ?? localDay(zone, Date.now());

  const [day, period] = [instantsOf(zone, { from: date, to: date }), instantsOf(zone, filter)];
  const ltvs = ltvsOn(library, lens, id).sort((a, b) => Math.min(a.pk_from, a.pk_to) - Math.min(b.pk_from, b.pk_to));
  const inForce = ltvs.filter((ltv) => overlap(validityOf(ltv), day));
  const others = ltvs.filter((ltv) => !overlap(validityOf(ltv), day) && overlap(validityOf(ltv), period));
  const compliance = complianceOf(scope, runs, violations);

  const { targetPk } = scope.findings.numbers;
  const late = offendersBy(
    scope,
    whereWord(findings, rule, (it) => it === "late-braking"),
    (row) => metreOf(targetPk[row]),
  );
  const drops = dropsOf(whole, inForce).map((drop): SpeedDrop => {
    const validity = validityOf(inForce.find((ltv) => ltv.id === drop.ltv));
    return {
      ...drop,
      passages: passagesOver(scope, runs, [drop.pk], validity, drop.direction === "increasing" ? 1 : -1),
      late: late.get(metreOf(drop.pk))?.runs.size ?? 0,
      filter: { ...filter, rule: "late-braking", target_pk: drop.pk, status: STANDING },
    };
  });
  return {
    line,
    time_zone: zone,
    date,
    ltvs: [
      ...inForce.map((ltv) => ({ ...compliance(ltv), in_force: true })),
      ...others.map((ltv) => ({ ...compliance(ltv), in_force: false })),
    ],
    drops: drops.sort((a, b) => b.late - a.late || b.from_kmh - b.to_kmh - (a.from_kmh - a.to_kmh) || a.pk - b.pk),
    hot_spots: hotSpotsOf(scope, violations),
  };
}
