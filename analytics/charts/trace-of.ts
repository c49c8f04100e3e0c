import { FLAG, valueOfCode } from "../../model/channels.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { asfaCurvesOf } from "../../rules/asfa-view.ts";
import { type CeilingStep, ceilingOf } from "../../rules/ceiling-view.ts";
import { bisect, type Step, type Stretch, stepsOfCodes } from "../../rules/kernels/stretches.ts";
import { unroll } from "../../rules/path/unroll.ts";
import { extent, type Range } from "./axis.ts";
import { evidenceLanes } from "./evidence.ts";
import { loggedAspects, mapAround, tracksideOf } from "./surroundings.ts";
import { keptSamples } from "./thin.ts";
import {
  type LimitSpan,
  type RunTrace,
  TRACE_NUMBERS,
  TRACE_STATES,
  type TracePoints,
  type TraceStretch,
} from "./trace.ts";

export interface TraceWindow {
  /** The part of the run to give. The whole run without them. */
  fromMs?: number;
  toMs?: number;
  /** Each gives up to four points of a channel. */
  buckets?: number;
}

const DEFAULT_BUCKETS = 2000;
/** Places this far beyond the run's ends are still drawn, as a train stops short of its station's kilometre. */
const MARGIN_KM = 0.5;

/** Events that only tell assembly where the train is, or that a value has lapsed. */
export const BOOKKEEPING = /^(balise|unknown):/;

const tenths = (value: number): number => Math.round(value * 10) / 10;
const known = (value: number | undefined) => (value === undefined || Number.isNaN(value) ? null : value);

function spanOf(
  { samples }: Run,
  { from, to }: Stretch,
  first = from,
  last = Math.min(to, samples.length - 1),
): TraceStretch {
  const { time, pk } = samples;
  // A stretch with no position reaches to the known ones on either side, so that it still shows along the line.
  let [head, tail] = [first, last];
  while (pk && head > 0 && Number.isNaN(pk[head])) head--;
  while (pk && tail < pk.length - 1 && Number.isNaN(pk[tail])) tail++;
  const located = pk?.subarray(head, tail + 1);
  const [pk_start, pk_end] = [known(located?.find(Number.isFinite)), known(located?.findLast(Number.isFinite))];
  return { from, to, start: time[first], end: time[last], pk_start, pk_end };
}

/**
 * A limit changes somewhere between two samples. It is drawn at its posted kilometre when one lies there;
 * otherwise the higher limit takes the interval, so that the chart shows no excess that was not recorded.
 */
function limitSpans(run: Run, steps: CeilingStep[], { line, ltvs = [] }: Reference): LimitSpan[] {
  const { time, pk } = run.samples;
  const posted = new Map<number, number[]>();
  const post = (kmh: number, ...pks: number[]) => posted.get(kmh)?.push(...pks) ?? posted.set(kmh, pks);
  for (const { limit, from, to } of line.speeds) post(limit, from, to);
  for (const { speed, pk_from, pk_to } of ltvs) post(speed, pk_from, pk_to);

  const spans = steps.map((step) => ({ ...step, ...spanOf(run, step, step.from, step.to - 1) }));
  spans.forEach((after, i) => {
    const before = spans[i - 1];
    if (before?.to !== after.from) return;
    const [a, b] = [after.from - 1, after.from];
    const lower = after.kmh < before.kmh ? after : before;
    const shareOf = (place: number) => (pk ? (place - pk[a]) / (pk[b] - pk[a]) : Number.NaN);
    const boards = lower.tail || !["line", "ltv"].includes(lower.cause) ? [] : (posted.get(lower.kmh) ?? []);
    const share = boards.map(shareOf).find((part) => part >= 0 && part <= 1) ?? (lower === after ? 1 : 0);
    before.end = after.start = Math.round(time[a] + share * (time[b] - time[a]));
    const place = known(pk && pk[a] + share * (pk[b] - pk[a]));
    if (place !== null) before.pk_end = after.pk_start = Number(place.toFixed(4));
  });
  return spans;
}

function gapsOf(run: Run): TraceStretch[] {
  const { time, length } = run.samples;
  return run.quality.flatMap(({ kind, start, end }) => {
    if (kind !== "gap" || !start || !end) return [];
    const [startMs, endMs] = [Date.parse(start), Date.parse(end)];
    const first = bisect(0, length, (i) => time[i] > startMs) - 1;
    const last = bisect(0, length, (i) => time[i] >= endMs);
    return first >= 0 && last < length ? spanOf(run, { from: first, to: last }) : [];
  });
}

function pointsOf({ samples }: Run, curves: Record<string, Float64Array>, kept: number[]): TracePoints {
  const pick = (values?: Float64Array) => kept.map((i) => known(values?.[i]));
  const doubt = FLAG.suspectSpeed | FLAG.suspectPosition;
  const points: TracePoints = {
    sample: kept,
    time: kept.map((i) => samples.time[i]),
    pk: pick(samples.pk),
    speed: pick(samples.speed),
    suspect: kept.flatMap((sample, i) => ((samples.flags?.[sample] ?? 0) & doubt ? i : [])),
  };
  return { ...points, ...Object.fromEntries(Object.entries(curves).map(([name, values]) => [name, pick(values)])) };
}

/** The rows on which a channel of words has one. */
function wordsOf({ samples }: Run, name: "event" | "aspect", { from, to }: Stretch) {
  const column = samples[name];
  const words: (Omit<RunTrace["events"][number], "event"> & { word: string })[] = [];
  for (let sample = from; column && sample < to; sample++) {
    const word = column.values[column.codes[sample]];
    if (word && !BOOKKEEPING.test(word))
      words.push({ sample, time: samples.time[sample], pk: known(samples.pk?.[sample]), word });
  }
  return words;
}

/** Of stretches that overlap, given in order, the one that began last. */
function latestOf<S extends Stretch>(stretches: S[], rows: number): S[] {
  const owners = new Uint32Array(stretches.length > 0 ? rows : 0);
  for (const [i, { from, to }] of stretches.entries()) owners.fill(i + 1, from, to);
  return stepsOfCodes(owners, (owner) => stretches[owner - 1]).flatMap(({ value, ...part }) =>
    value ? { ...value, ...part } : [],
  );
}

/** A run and its ceiling, thinned for drawing. */
export function traceOf(given: Run, givenReference: Reference, window: TraceWindow = {}): RunTrace {
  const along = unroll(given, givenReference);
  const { run, reference } = along;
  const { samples } = run;
  const { fromMs = Number.NEGATIVE_INFINITY, toMs = Number.POSITIVE_INFINITY, buckets = DEFAULT_BUCKETS } = window;
  // One sample more on either side carries the line to the chart's edge.
  const from = Math.max(0, bisect(0, samples.length, (i) => samples.time[i] >= fromMs) - 1);
  const to = Math.min(samples.length, bisect(from, samples.length, (i) => samples.time[i] > toMs) + 1);
  const shown = <S extends Stretch>(stretches: S[]) => stretches.filter((one) => one.from < to && one.to >= from);
  const placed = <S extends Stretch>(stretches: S[]) => shown(stretches).map((it) => ({ ...it, ...spanOf(run, it) }));

  const view = ceilingOf(given, givenReference);
  const asfa = asfaCurvesOf(run, reference);
  const gaps = gapsOf(run);
  const curves: Record<string, Float64Array> = {
    ...Object.fromEntries(TRACE_NUMBERS.flatMap((name) => (samples[name] ? [[name, samples[name]]] : []))),
    ...(asfa && { asfa_control: asfa.control.map(tenths), asfa_intervention: asfa.intervention.map(tenths) }),
  };
  const cuts = [view.steps, view.possible, view.unassessed, gaps, asfa?.controls ?? []].flatMap((stretches) =>
    stretches.flatMap((one) => [one.from, one.to]),
  );
  const points = pointsOf(run, curves, keptSamples([samples.speed, ...Object.values(curves)], from, to, buckets, cuts));

  const way = { line: givenReference.line.id, sections: along.sections };
  const lines = new Set(along.onLines.map(({ line }) => line)).size > 1 ? along.onLines : [];
  const judged = { ...view, line: lines.map(({ line, ...rows }) => ({ ...rows, value: line })) };
  const states: RunTrace["states"] = {};
  for (const name of TRACE_STATES) {
    const steps: Step[] =
      name === "regime" || name === "track" || name === "line"
        ? judged[name]
        : stepsOfCodes(samples[name] ?? new Uint8Array(), (code) => valueOfCode(name, code));
    const spans = shown(steps).flatMap(({ value, ...rows }) => (value ? { ...spanOf(run, rows), value } : []));
    if (spans.length > 0) states[name] = spans;
  }

  const [lowKm, highKm] = extent(points.pk);
  const stretch: Range = [lowKm - MARGIN_KM, highKm + MARGIN_KM];
  const sign = (points.pk.findLast((km) => km !== null) ?? 0) < (points.pk.find((km) => km !== null) ?? 0) ? -1 : 1;
  const met = new Set(view.ltvs);
  const trackside = tracksideOf(reference.line, stretch, [sign]);
  return {
    ...way,
    time_zone: reference.line.timezone ?? "UTC",
    samples: samples.length,
    thinned: points.sample.length < to - from,
    sign,
    train_length_m: view.trainLengthM,
    points,
    ceiling: shown(limitSpans(run, view.steps, reference)),
    possible: placed(view.possible),
    passed: shown(view.passed).map((step) => ({ ...step, ...spanOf(run, step, step.from, step.to - 1) })),
    gaps: shown(gaps),
    unassessed: placed(view.unassessed),
    states,
    events: wordsOf(run, "event", { from, to }).map(({ word, ...row }) => ({ ...row, event: word })),
    aspects: [
      ...wordsOf(run, "aspect", { from, to }).map(({ word, ...row }) => ({ ...row, aspect: word })),
      ...loggedAspects(points, trackside.signals, reference),
    ],
    asfa_controls: placed(latestOf(asfa?.controls ?? [], samples.length)),
    ltvs: (reference.ltvs ?? [])
      .filter((ltv) => met.has(along.asGiven([ltv])[0]))
      .map(({ id, code, pk_from, pk_to, speed }) => ({ id, code, pk_from, pk_to, speed })),
    ...trackside,
    evidence: evidenceLanes(givenReference, samples.time[0]),
    map: lowKm <= highKm ? mapAround([givenReference.line, ...(givenReference.lines ?? [])], way, stretch) : [],
  };
}
