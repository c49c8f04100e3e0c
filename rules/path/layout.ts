/** Where each line's kilometres fall along a path. */
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import type { Part } from "../../model/network/path.ts";
import { scaleOf, tidyKm } from "../../model/network/scale.ts";
import type { Span } from "../kernels/limit-table.ts";

/** A part, and the stretch of the path that is its own. The first and last go on along their lines. */
export interface Laid extends Part {
  fromKm: number;
  toKm: number;
}

/** A part whose line is known. */
export type Known = Laid & { line: Line };

/** Two parts meet at their junction. Where none is listed, each ends at its last row. */
function border(before: Part, after: Part): [number, number] {
  const [lowKm, highKm] = [before.highKm, after.lowKm];
  if (lowKm >= highKm) return [tidyKm((lowKm + highKm) / 2), tidyKm((lowKm + highKm) / 2)];
  const junctionKm = before.junctionsKm.find((km) => after.junctionsKm.includes(km));
  if (junctionKm === undefined) return [lowKm, highKm];
  const km = Math.min(highKm, Math.max(lowKm, junctionKm));
  return [km, km];
}

export function layOut(parts: Part[]): Laid[] {
  const sorted = parts.toSorted((a, b) => a.lowKm + a.highKm - b.lowKm - b.highKm);
  return sorted.map((part, k) => ({
    ...part,
    fromKm: k === 0 ? -Infinity : border(sorted[k - 1], part)[1],
    toKm: k === sorted.length - 1 ? Infinity : border(part, sorted[k + 1])[0],
  }));
}

export const isKnown = (part: Laid): part is Known => part.line !== undefined && !part.foreign;
export const isOn = ({ line }: Known, id: string): boolean => labelKey(line.id) === labelKey(id);

/** Every place that a label may mean, inside the part or not. */
export function placesOf({ line, sign, offsetKm }: Known, pk: number): number[] {
  return scaleOf(line)
    .listedAt(pk)
    .map((km) => tidyKm(offsetKm + sign * km));
}

/** A point in repeated kilometres is at neither place for sure, and is left out. */
export function pointOn(part: Known, pk: number): number | undefined {
  const [km, other] = placesOf(part, pk);
  return other === undefined && km >= part.fromKm && km <= part.toKm ? km : undefined;
}

export function clipTo({ fromKm, toKm }: Laid, a: number, b: number): Span | undefined {
  const [from, to] = [Math.max(fromKm, Math.min(a, b)), Math.min(toKm, Math.max(a, b))];
  return from < to || (from === to && a === b) ? { from, to } : undefined;
}

/** Where a span surely lies, and where else it may, since an end in repeated kilometres has two readings. */
export function spanOn(part: Known, { from, to }: Span): { sure?: Span; possible: Span[] } {
  const [starts, ends] = [placesOf(part, Math.min(from, to)), placesOf(part, Math.max(from, to))];
  const [latestStart, earliestEnd] = [starts[starts.length - 1], ends[0]];
  const clipped = (a: number, b: number) => (a === b ? [] : [clipTo(part, a, b) ?? []].flat());
  if (starts.length > 1 && ends.length > 1 && (earliestEnd - latestStart) * part.sign < 0) {
    return { possible: starts.flatMap((start, k) => clipped(start, ends[Math.min(k, ends.length - 1)])) };
  }
  return {
    // A span that lies wholly in skipped kilometres is nowhere.
    sure: latestStart === earliestEnd && from !== to ? undefined : clipTo(part, latestStart, earliestEnd),
    possible: [...clipped(starts[0], latestStart), ...clipped(earliestEnd, ends[ends.length - 1])],
  };
}
