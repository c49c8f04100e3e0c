/** What is amiss in a line's limits. */
import type { Line } from "../../model/line.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { roundedKm } from "./material.ts";

const LEAST_KM = 0.0015;
const shared = <T>(a: T | undefined, b: T | undefined): boolean => a === undefined || b === undefined || a === b;

export function speedRemarks({ speeds, geometry, kilometre_breaks = [] }: Line): Sentence[] {
  if (speeds.length === 0) {
    return [
      phrase(
        "It has no speed limits yet, so speed cannot be assessed on it. Add its speed table.",
        "Aún no tiene límites de velocidad, así que en ella no puede evaluarse la velocidad. Añada su cuadro de velocidades.",
      ),
    ];
  }
  const spans = speeds
    .map((it) => ({ ...it, from: Math.min(it.from, it.to), to: Math.max(it.from, it.to) }))
    .sort((a, b) => a.from - b.from);
  const remarks: Sentence[] = [];
  const gap = (from: number, to: number, leastKm: number): void => {
    const skipped = kilometre_breaks.some((it) => it.from <= from + leastKm && it.to >= to - leastKm);
    if (!(to - from > leastKm) || skipped) return;
    remarks.push(
      phrase(
        "No limit from km {from} to {to}: speed will not be assessed there.",
        "No hay límite del km {from} al {to}: ahí no se evaluará la velocidad.",
        { from: roundedKm(from), to: roundedKm(to) },
      ),
    );
  };
  gap(geometry[0]?.pk, spans[0].from, 0.05);
  let reached = spans[0].from;
  let open: typeof spans = [];
  for (const span of spans) {
    gap(reached, span.from, LEAST_KM);
    reached = Math.max(reached, span.to);
    open = open.filter(({ to }) => to - span.from > LEAST_KM).slice(-50);
    const rival = open.find(
      (it) => it.limit !== span.limit && shared(it.direction, span.direction) && shared(it.track, span.track),
    );
    open.push(span);
    if (!rival) continue;
    remarks.push(
      phrase(
        "Two limits overlap from km {from} to {to}, {one} and {other} km/h: the lower one applies.",
        "Dos límites se solapan del km {from} al {to}, {one} y {other} km/h: rige el menor.",
        { from: span.from, to: Math.min(span.to, rival.to), one: rival.limit, other: span.limit },
      ),
    );
  }
  gap(reached, geometry[geometry.length - 1]?.pk, 0.05);
  return remarks;
}
