/** A line's kilometre points are labels, which skip or repeat at a break. Its scale measures along it without a break. */
import { perObject } from "../cache.ts";
import type { Line } from "../line.ts";

/** Between two breaks, the distance along the line is the kilometre point plus `offsetKm`. */
interface Section {
  lowPk: number;
  highPk: number;
  offsetKm: number;
}

type Break = NonNullable<Line["kilometre_breaks"]>[number];

/** A recorder's kilometre points are rounded, so the last before a break may read just past it. */
const ROUNDING_KM = 0.0005;

/** To the tenth of a metre, as a recorded kilometre point is. */
export const tidyKm = (km: number): number => Math.round(km * 1e4) / 1e4;

/** As listed, where each break lies beyond the one before it. */
function inOrder(breaks: Break[]): Break[] {
  return breaks.every(({ from }, k) => k === 0 || from > breaks[k - 1].to)
    ? breaks
    : breaks.toSorted((a, b) => a.from - b.from);
}

export class Scale {
  readonly sections: Section[] = [{ lowPk: -Infinity, highPk: Infinity, offsetKm: 0 }];

  constructor(breaks: Break[] = []) {
    for (const { from, to } of inOrder(breaks)) {
      const last = this.sections[this.sections.length - 1];
      last.highPk = from;
      this.sections.push({ lowPk: to, highPk: Infinity, offsetKm: last.offsetKm + from - to });
    }
  }

  get broken(): boolean {
    return this.sections.length > 1;
  }

  /** Every place with this label, in order: two where the kilometres repeat. A skipped kilometre is at its break. */
  placesOf(pk: number): number[] {
    const { sections } = this;
    if (sections.length === 1) return [pk];
    const places = sections
      .filter(({ lowPk, highPk }) => pk >= lowPk - ROUNDING_KM && pk <= highPk + ROUNDING_KM)
      .map(({ offsetKm }) => tidyKm(pk + offsetKm));
    if (places.length > 0) return places;
    const before = sections.findLast(({ highPk }) => highPk < pk) ?? sections[0];
    return [tidyKm(before.highPk + before.offsetKm)];
  }

  /** The same for what a line file lists, where a break's own two figures mean that break. */
  listedAt(pk: number): number[] {
    const own = this.sections.find(({ lowPk, highPk }) => pk === lowPk || pk === highPk);
    return own ? [tidyKm(pk + own.offsetKm)] : this.placesOf(pk);
  }

  /** The place with this label that is nearest to another place. */
  nearest(pk: number, toKm: number): number {
    let best = Number.NaN;
    for (const { lowPk, highPk, offsetKm } of this.sections) {
      if (pk < lowPk - ROUNDING_KM || pk > highPk + ROUNDING_KM) continue;
      if (!(Math.abs(best - toKm) <= Math.abs(pk + offsetKm - toKm))) best = pk + offsetKm;
    }
    return Number.isNaN(best) ? this.placesOf(pk)[0] : best;
  }

  pkAt(km: number): number {
    const { sections } = this;
    let k = 0;
    while (k < sections.length - 1 && km > sections[k].highPk + sections[k].offsetKm) k++;
    return km - sections[k].offsetKm;
  }
}

export const UNBROKEN = new Scale();
export const scaleOf = perObject(({ kilometre_breaks }: Line) =>
  kilometre_breaks?.length ? new Scale(kilometre_breaks) : UNBROKEN,
);

/** The first and last place on its scale of which a line's file says anything. */
export const extentOf = perObject((line: Line): [lowKm: number, highKm: number] => {
  const scale = scaleOf(line);
  let [lowKm, highKm] = [Infinity, -Infinity];
  const reach = (pk: number): void => {
    const places = scale.listedAt(pk);
    lowKm = Math.min(lowKm, places[0]);
    highKm = Math.max(highKm, places[places.length - 1]);
  };
  for (const { from, to } of line.speeds) [from, to].forEach(reach);
  for (const list of [line.stations, line.junctions ?? [], line.balises]) for (const { pk } of list) reach(pk);
  let [lowPk, highPk] = [Infinity, -Infinity];
  for (const { pk } of line.geometry) {
    if (pk < lowPk) lowPk = pk;
    if (pk > highPk) highPk = pk;
  }
  if (lowPk <= highPk) [lowPk, highPk].forEach(reach);
  return [lowKm, highKm];
});
