import { FLAG, valueOfCode } from "../../model/channels.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { type CeilingStep, ceilingOf } from "../../rules/ceiling-view.ts";
import { bisect, type Step, type Stretch, stepsOfCodes } from "../../rules/kernels/stretches.ts";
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
const BOOKKEEPING = /^(balise|unknown):/;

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

function pointsOf({ samples }: Run, kept: number[]): TracePoints {
  const pick = (values?: Float64Array) => kept.map((i) => known(values?.[i]));
  const doubt = FLAG.suspectSpeed | FLAG.suspectPosition;
  const points: TracePoints = {
    sample: kept,
    time: kept.map((i) => samples.time[i]),
    pk: pick(samples.pk),
    speed: pick(samples.speed),
    suspect: kept.flatMap((sample, i) => ((samples.flags?.[sample] ?? 0) & doubt ? i : [])),
  };
  for (const name of TRACE_NUMBERS) if (samples[name]) points[name] = pick(samples[name]);
  return points;
}

function eventsOf({ samples }: Run, { from, to }: Stretch): RunTrace["events"] {
  const events: RunTrace["events"] = [];
  for (let sample = from; samples.event && sample < to; sample++) {
    const event = samples.event.values[samples.event.codes[sample]];
    if (event && !BOOKKEEPING.test(event))
      events.push({ sample, time: samples.time[sample], pk: known(samples.pk?.[sample]), event });
  }
  return events;
}

/** A run and its ceiling, thinned for drawing. */
export function traceOf(run: Run, reference: Reference, window: TraceWindow = {}): RunTrace {
  const { samples } = run;
  const { line } = reference;
  const { fromMs = Number.NEGATIVE_INFINITY, toMs = Number.POSITIVE_INFINITY, buckets = DEFAULT_BUCKETS } = window;
  // One sample more on either side carries the line to the chart's edge.
  const from = Math.max(0, bisect(0, samples.length, (i) => samples.time[i] >= fromMs) - 1);
  const to = Math.min(samples.length, bisect(from, samples.length, (i) => samples.time[i] > toMs) + 1);
  const shown = <S extends Stretch>(stretches: S[]) => stretches.filter((one) => one.from < to && one.to >= from);

  const view = ceilingOf(run, reference);
  const gaps = gapsOf(run);
  const cuts = [...view.steps, ...view.possible, ...view.unassessed, ...gaps].flatMap((one) => [one.from, one.to]);
  const series = [samples.speed, ...TRACE_NUMBERS.map((name) => samples[name])].filter((values) => !!values);
  const points = pointsOf(run, keptSamples(series, from, to, buckets, cuts));

  const states: RunTrace["states"] = {};
  for (const name of TRACE_STATES) {
    const steps: Step[] =
      name === "regime" || name === "track"
        ? view[name]
        : stepsOfCodes(samples[name] ?? new Uint8Array(), (code) => valueOfCode(name, code));
    const spans = shown(steps).flatMap(({ value, ...rows }) => (value ? { ...spanOf(run, rows), value } : []));
    if (spans.length > 0) states[name] = spans;
  }

  const pks = points.pk.filter((pk) => pk !== null);
  const lowKm = pks.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY) - MARGIN_KM;
  const highKm = pks.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY) + MARGIN_KM;
  const whole = spanOf(run, { from: 0, to: samples.length });
  const sign = (whole.pk_end ?? 0) < (whole.pk_start ?? 0) ? -1 : 1;
  const passed = ({ pk, direction }: { pk: number; direction?: string }) =>
    pk >= lowKm && pk <= highKm && direction !== (sign > 0 ? "decreasing" : "increasing");
  return {
    time_zone: line.timezone ?? "UTC",
    samples: samples.length,
    thinned: points.sample.length < to - from,
    sign,
    train_length_m: view.trainLengthM,
    points,
    ceiling: shown(limitSpans(run, view.steps, reference)),
    possible: shown(view.possible).map((step) => ({ ...step, ...spanOf(run, step) })),
    gaps: shown(gaps),
    unassessed: shown(view.unassessed).map((rows) => ({ ...spanOf(run, rows), reason: rows.reason })),
    states,
    events: eventsOf(run, { from, to }),
    ltvs: view.ltvs.map(({ id, pk_from, pk_to, speed }) => ({ id, pk_from, pk_to, speed })),
    stations: line.stations.filter(passed),
    signals: line.signals.filter(passed).map(({ id, pk }) => ({ id, pk })),
    balises: line.balises.filter(passed).map(({ id, pk }) => ({ id, pk })),
  };
}
