/** Where a train was and how fast it went, at a row, a time or a place. Suspect values count as not recorded. */
import { FLAG } from "../../model/channels.ts";
import { labelKey } from "../../model/label.ts";
import type { Run } from "../../model/run.ts";
import { rounded } from "../../rules/finding.ts";
import { bisect } from "../../rules/kernels/stretches.ts";
import { kmOn, linesOn, placeOn, type Way } from "../charts/way.ts";
import type { Moment } from "./shapes.ts";

/** By the investigated train's recorder. */
export interface Period {
  fromMs: number;
  focusMs: number;
  toMs: number;
}

/** The milliseconds to add to a run's times to give the signalling's. */
export type Clocks = (runId: string) => number;

/** Nothing is interpolated across a longer silence, unless the train stood still. */
const LONGEST_STEP_MS = 120_000;

export const iso = (ms: number): string => new Date(ms).toISOString();

/** Another run with each `pk` as a distance along a way, and with none where it was off that way. */
export function onWay(way: Way, run: Run, firstLine: string | null): Run {
  const { pk, line } = run.samples;
  const known = new Map(linesOn(way).map((id) => [labelKey(id), id]));
  // The first line stands for whatever the first rows call it.
  const lines = (line?.values ?? [""]).map((name) =>
    known.get(labelKey(!name || name === run.line ? (firstLine ?? "") : name)),
  );
  if (!pk || (way.sections.length === 0 && lines.every(Boolean))) return run;
  const kms = pk.map((at, row) => {
    const id = lines[line?.codes[row] ?? 0];
    return (id === undefined || Number.isNaN(at) ? null : kmOn(way, { line: id, pk: at })) ?? Number.NaN;
  });
  return { ...run, samples: { ...run.samples, pk: kms } };
}

/** A moment along a way, with the line and kilometre point that people know it by. */
export function placed<M extends Moment>(way: Way, moment: M): M {
  if (moment.pk === null) return moment;
  const { line, pk } = placeOn(way, moment.pk);
  return { ...moment, line, pk: rounded(pk, 3) };
}

export function pkAt({ samples }: Run, row: number): number {
  return (samples.flags?.[row] ?? 0) & FLAG.suspectPosition ? Number.NaN : (samples.pk?.[row] ?? Number.NaN);
}

export function speedAt({ samples }: Run, row: number): number {
  return (samples.flags?.[row] ?? 0) & FLAG.suspectSpeed ? Number.NaN : samples.speed[row];
}

/** The last row at or before an instant, or the first. */
export function rowAt({ samples }: Run, ms: number): number {
  return Math.max(0, bisect(0, samples.length, (row) => samples.time[row] > ms) - 1);
}

function valueAt(run: Run, read: typeof pkAt, ms: number, places: number): number | null {
  const { time, length } = run.samples;
  let before = rowAt(run, ms);
  let after = time[before] === ms ? before : before + 1;
  while (before >= 0 && Number.isNaN(read(run, before))) if (ms - time[before--] > LONGEST_STEP_MS) return null;
  while (after < length && Number.isNaN(read(run, after))) if (time[after++] - ms > LONGEST_STEP_MS) return null;
  if (before < 0 || time[before] > ms) return null;
  if (time[before] === ms) return read(run, before);
  if (after >= length) return null;
  if (time[after] - time[before] > LONGEST_STEP_MS && pkAt(run, before) !== pkAt(run, after)) return null;
  const share = (ms - time[before]) / (time[after] - time[before]);
  return rounded(read(run, before) + share * (read(run, after) - read(run, before)), places);
}

export function momentAt(run: Run, ms: number): Moment {
  return { time: iso(ms), pk: run.samples.pk ? valueAt(run, pkAt, ms, 3) : null, speed: valueAt(run, speedAt, ms, 1) };
}

export interface Passage extends Moment {
  /** 1 towards higher kilometres. */
  sign: number;
  row: number;
}

/** For each of some places, given in rising order, each time that the head passed it. */
export function passagesOfEach(run: Run, places: number[]): Passage[][] {
  const { time, length } = run.samples;
  const passages = places.map((): Passage[] => []);
  let [last, from, first] = [-1, Number.NaN, 0];
  for (let row = 0; run.samples.pk && row < length; row++) {
    const to = pkAt(run, row);
    if (Number.isNaN(to)) continue;
    const low = last < 0 ? to : Math.min(from, to);
    const high = last < 0 ? to : Math.max(from, to);
    while (first > 0 && places[first - 1] >= low) first--;
    while (first < places.length && places[first] < low) first++;
    for (let k = first; k < places.length && places[k] <= high; k++) {
      const pk = places[k];
      if (pk === from) continue;
      const ms = to === pk ? time[row] : time[last] + ((pk - from) / (to - from)) * (time[row] - time[last]);
      passages[k].push({ ...momentAt(run, Math.round(ms)), pk, sign: Math.sign(to - from) || 0, row });
    }
    last = row;
    from = to;
  }
  return passages;
}

export const passagesOf = (run: Run, pk: number): Passage[] => passagesOfEach(run, [pk])[0];

/** The way that the train last moved before a row, or else next moved. */
export function directionAt(run: Run, row: number): number {
  const here = momentAt(run, run.samples.time[row]).pk ?? Number.NaN;
  for (const step of [-1, 1]) {
    for (let other = row; other >= 0 && other < run.samples.length; other += step) {
      const moved = pkAt(run, other) - here;
      if (Math.abs(moved) > 0.02) return step * Math.sign(moved);
    }
  }
  return 0;
}

export function nearest<T>(items: T[], distance: (item: T) => number): T | undefined {
  return items.reduce<T | undefined>((best, it) => (best && distance(best) <= distance(it) ? best : it), undefined);
}
