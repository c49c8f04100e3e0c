/** Between a distance along a run's way, which charts are drawn against, and the line and kilometre point there. */
import { labelKey } from "../../model/label.ts";
import { tidyKm } from "../../model/network/scale.ts";
import type { Section } from "../../rules/path/unroll.ts";

export interface Way {
  /** The first line. */
  line: string;
  /** Empty on one line with no break, where the distances are the kilometre points themselves. */
  sections: Section[];
}

export interface Place {
  line: string;
  pk: number;
}

export interface LineSpan {
  line: string;
  pk_from: number;
  pk_to: number;
}

/** Kilometre points are rounded, and a junction's may be a little off. */
const SLACK_KM = 0.01;

const signOf = ({ fromPk, toPk }: Section): number => (toPk < fromPk ? -1 : 1);
export const pkIn = (section: Section, km: number): number =>
  tidyKm(section.fromPk + signOf(section) * (km - section.fromKm));
export const kmIn = (section: Section, pk: number): number =>
  tidyKm(section.fromKm + signOf(section) * (pk - section.fromPk));

export function placeOn({ line, sections }: Way, km: number): Place {
  const section = sections.findLast(({ fromKm }) => fromKm <= km) ?? sections[0];
  return section ? { line: section.line, pk: pkIn(section, km) } : { line, pk: km };
}

/** Null off the way. It goes on along its first and last lines, beyond where the run began and ended. */
export function kmOn(way: Way, { line, pk }: Place): number | null {
  const { sections } = way;
  const isOn = (other: string) => other === line || labelKey(other) === labelKey(line);
  if (sections.length === 0) return isOn(way.line) ? pk : null;
  for (const [i, section] of sections.entries()) {
    const km = kmIn(section, pk);
    const after = i === 0 || km >= section.fromKm - SLACK_KM;
    if (after && (i === sections.length - 1 || km <= section.toKm + SLACK_KM) && isOn(section.line)) return km;
  }
  return null;
}

/** A stretch of the way, as the kilometres that it takes of each line. */
export function spansOn({ line, sections }: Way, fromKm: number, toKm: number): LineSpan[] {
  if (sections.length === 0) return [{ line, pk_from: fromKm, pk_to: toKm }];
  return sections.flatMap((section) => {
    const low = Math.max(section.fromKm, Math.min(fromKm, toKm));
    const high = Math.min(section.toKm, Math.max(fromKm, toKm));
    return low <= high ? { line: section.line, pk_from: pkIn(section, low), pk_to: pkIn(section, high) } : [];
  });
}

export const linesOn = ({ line, sections }: Way): string[] => [...new Set([line, ...sections.map((it) => it.line)])];
