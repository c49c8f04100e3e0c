/** Coupled units each have a recorder, and are one train: it is judged once, from the leading cab. */

import type { Judgement } from "../../model/finding.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { verdictOf } from "../../model/verdict.ts";
import { ASFA_BUTTONS } from "../../rules/journey/cabs.ts";
import { travelledKm } from "../../rules/journey/distance.ts";
import { hauledOf } from "../../rules/journey/undriven.ts";
import { extent, intersect, type Stretch } from "../../rules/kernels/stretches.ts";
import { type JourneyOnPath, journeyOnPath, passageOf } from "./fleet-rule.ts";

/** What tells whether one vehicle's run was coupled to another's. */
export interface UnitJourney {
  run_id: string;
  train: string | null;
  vehicle: string;
  line: string;
  /** From its first movement to its last. */
  start_ms: number;
  end_ms: number;
  pk_start: number | null;
  pk_end: number | null;
  km: number;
  top_kmh: number;
  /** Whether it was hauled for most of the way. */
  hauled: boolean;
  /** How much speaks for its having been the leading cab. */
  rank: number;
}

export interface HauledSpan {
  run_id: string;
  from_ms: number;
  to_ms: number;
}

/** How far apart the clocks, and the positions, of two units of one train may be. */
export const CLOCKS_APART_MS = 200_000;
const APART_KM = 1;
/** The share of a trailing unit's time that the leading one's recording must cover. */
const COVERED = 0.8;

/** The rules about a vehicle or its driver, and not about the train. */
export const OWN_RULES = ["doors", "driving-time", "driver-qualification"];

export function unitFactsOf(run: Run, onPath: JourneyOnPath): { units: UnitJourney[]; hauled: HauledSpan[] } {
  const { journey } = onPath;
  const [moved] = extent(journey.moving);
  if (!moved || !run.vehicle) return { units: [], hauled: [] };
  const hauled = hauledOf(journey);
  const kmOn = (stretches: Stretch[]) => stretches.reduce((sum, rows) => sum + travelledKm(journey, rows), 0);
  const km = kmOn([journey.whole]);
  const mostlyHauled = kmOn(hauled) > km / 2;
  const on = (stretches: Stretch[]) => intersect(journey.moving, stretches).length > 0;
  // The gravest sign first.
  const signs = [
    !mostlyHauled,
    journey.events(...ASFA_BUTTONS).length > 0,
    journey.hasBalises,
    !on(journey.where("asfa", "off")),
    run.driver !== null,
  ];
  const { start_ms, end_ms, pk_start, pk_end, line } = passageOf(onPath, moved);
  const { id: run_id, train, vehicle } = run;
  const rank = signs.reduce((sum, sign) => 2 * sum + Number(sign), 0);
  return {
    units: [
      {
        run_id,
        train,
        vehicle,
        line,
        start_ms,
        end_ms,
        pk_start,
        pk_end,
        km,
        top_kmh: journey.topKmh,
        hauled: mostlyHauled,
        rank,
      },
    ],
    hauled: hauled.map(({ from, to }) => ({ run_id, from_ms: journey.time[from], to_ms: journey.time[to - 1] })),
  };
}

const near = (a: number | null, b: number | null) => a === null || b === null || Math.abs(a - b) <= APART_KM;

/** One train number at one time and place, or a hauled unit that started and stopped with the other. */
function ranWith(unit: UnitJourney, other: UnitJourney): boolean {
  const sharedMs =
    Math.min(unit.end_ms, other.end_ms + CLOCKS_APART_MS) - Math.max(unit.start_ms, other.start_ms - CLOCKS_APART_MS);
  if (unit.vehicle === other.vehicle || sharedMs <= COVERED * (unit.end_ms - unit.start_ms)) return false;
  const together = (at: "start" | "end") =>
    Math.abs(unit[`${at}_ms`] - other[`${at}_ms`]) <= CLOCKS_APART_MS && near(unit[`pk_${at}`], other[`pk_${at}`]);
  const sameWay = Math.abs(unit.km - other.km) <= 0.05 * other.km && unit.line === other.line;
  if (unit.train === null || unit.train !== other.train)
    return unit.hauled && !other.hauled && sameWay && together("start") && together("end");
  const during = unit.start_ms < other.end_ms && other.start_ms < unit.end_ms;
  return during && (together("start") || together("end") || unit.hauled);
}

/** Negative when `a` leads `b`. With nothing else to go by, the unit that is further on does, and then the one that read faster. */
function byLead(a: UnitJourney, b: UnitJourney): number {
  const way = Math.sign((a.pk_end ?? 0) - (a.pk_start ?? 0));
  const aheadKm = a.pk_end === null || b.pk_end === null ? 0 : (a.pk_end - b.pk_end) * way;
  return (
    b.rank - a.rank ||
    (Math.abs(aheadKm) > 0.02 ? -aheadKm : 0) ||
    b.top_kmh - a.top_kmh ||
    (a.vehicle < b.vehicle ? -1 : 1)
  );
}

export function leaderOf(unit: UnitJourney, others: UnitJourney[]): UnitJourney | undefined {
  return others
    .filter((other) => ranWith(unit, other) && byLead(other, unit) < 0)
    .sort(byLead)
    .at(0);
}

interface Judged {
  run: Run;
  reference: Reference;
  judgement: Judgement;
}

const isViolation = ({ kind }: Judgement["findings"][number]) => kind === "violation";

/** What is left of one unit's judgement where another's cab judges the train. */
function leftWith(judgement: Judgement, elsewhere: (ms: number) => boolean): Judgement {
  const stands = ({ rule, start }: { rule: string; start?: string }) =>
    !start || OWN_RULES.includes(rule) || !elsewhere(Date.parse(start));
  const findings = judgement.findings.filter(stands);
  const not_assessed = judgement.not_assessed.filter(stands);
  const blind =
    judgement.assessed_km < judgement.distance_km &&
    not_assessed.some(({ rule, start }) => rule === "overspeed" && start);
  const verdict = verdictOf(findings.filter(isViolation).length, !blind);
  return {
    ...judgement,
    findings,
    not_assessed,
    verdict,
    assessed_km: blind ? judgement.assessed_km : judgement.distance_km,
  };
}

/** For runs that are checked together, with no store. A trailing unit keeps only what is its own, and no kilometres. */
export function asOneTrain<T extends Judged>(all: T[]): T[] {
  if (new Set(all.map(({ run }) => run.vehicle)).size < 2) return all;
  const facts = all.map(({ run, reference }) => unitFactsOf(run, journeyOnPath(run, reference)));
  const units = facts.flatMap((one) => one.units);
  const leaders = facts.map(({ units: [unit] }) => unit && leaderOf(unit, units));
  return all.map((one, i) => {
    const leader = leaders[i];
    const leading = leader ? facts.findIndex(({ units: [unit] }) => unit === leader) : i;
    const leaderHauled = (ms: number) =>
      facts[leading].hauled.some(({ from_ms, to_ms }) => from_ms <= ms && ms <= to_ms);
    if (!leader) {
      const swapped = facts[i].hauled.length > 0 && leaders.includes(facts[i].units[0]);
      return swapped ? { ...one, judgement: leftWith(one.judgement, leaderHauled) } : one;
    }
    const covered = (ms: number) => ms >= leader.start_ms - CLOCKS_APART_MS && ms <= leader.end_ms + CLOCKS_APART_MS;
    const left = leftWith(one.judgement, (ms) => covered(ms) && !leaderHauled(ms));
    const note = phrase(
      "This unit ran coupled to {vehicle}. The train is judged, and its kilometres are counted, in that vehicle's run.",
      "Esta unidad circuló acoplada a {vehicle}. El tren se juzga, y sus kilómetros se cuentan, en la circulación de ese vehículo.",
      { vehicle: leader.vehicle },
    );
    const quality = [noteOf("trailing-unit", note), ...left.quality];
    return { ...one, judgement: { ...left, quality, distance_km: 0, assessed_km: 0, lines: [] } };
  });
}
