/** What the train did and what it was allowed, in order. */
import { setImmediate } from "node:timers/promises";
import { CODE_NAMES, valueOfCode } from "../../model/channels.ts";
import type { Finding } from "../../model/finding.ts";
import { aspectName, shortChannelName, valueName } from "../../model/glossary/channels.ts";
import { articleTerm } from "../../model/glossary/pages.ts";
import { ORDER_NAMES } from "../../model/glossary/reference.ts";
import { causeTerm, TERMS } from "../../model/glossary/terms.ts";
import { labelKey } from "../../model/label.ts";
import { asSentence, joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { bisect } from "../../rules/kernels/stretches.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { RunTrace } from "../charts/trace.ts";
import { BOOKKEEPING } from "../charts/trace-of.ts";
import { CHART_WORDS } from "../charts/words.ts";
import { iso, momentAt, type Period, passagesOfEach, placed, rowAt, speedAt } from "./moments.ts";
import type { TimelineEntry } from "./shapes.ts";
import type { Subject } from "./subject.ts";

type Entry = Pick<TimelineEntry, "kind" | "text" | "finding"> & { ms: number; limit?: number };

const ENTRIES_AT_ONCE = 2000;

const labelled = (label: Sentence, value: Sentence | string): Sentence => joinPhrases([label, asSentence(value)], ": ");
const reading = (channel: string, value: string): Sentence =>
  labelled(shortChannelName(channel), valueName(channel, value));

function* recorded(run: Run, { fromMs, toMs }: Period, lens: Lens): Generator<Entry> {
  const { samples } = run;
  const states = CODE_NAMES.filter((name) => samples[name] && name !== "fix_quality");
  let moving: boolean | undefined;
  for (let row = rowAt(run, fromMs); row < samples.length && samples.time[row] <= toMs; row++) {
    const ms = samples.time[row];
    for (const name of states) {
      const codes = samples[name] as Uint8Array;
      const value = row > 0 && codes[row - 1] !== codes[row] && valueOfCode(name, codes[row]);
      if (value) yield { ms, kind: "state", text: reading(name, value) };
    }
    for (const name of ["event", "aspect"] as const) {
      const word = textAt(samples[name], row);
      if (word && !BOOKKEEPING.test(word)) yield { ms, kind: "event", text: reading(name, lens.word(word)) };
    }
    const speed = speedAt(run, row);
    if (Number.isNaN(speed)) continue;
    if (moving === (speed === 0)) {
      yield { ms, kind: "motion", text: moving ? phrase("Stops", "Se detiene") : phrase("Starts", "Arranca") };
    }
    moving = speed > 0;
  }
  yield { ms: samples.time[0], kind: "gap", text: phrase("The recording begins", "Empieza el registro") };
  const end = phrase("The recording ends", "Termina el registro");
  yield { ms: samples.time[samples.length - 1], kind: "gap", text: end };
}

function* limits({ ceiling }: RunTrace, { fromMs }: Period): Generator<Entry> {
  for (const [place, { start, end, kmh, cause, source, article }] of ceiling.entries()) {
    if (end < fromMs || (start > fromMs && ceiling[place - 1]?.kmh === kmh)) continue;
    const why = joinPhrases([causeTerm(cause), !!source && aspectName(source), articleTerm(article)], ", ");
    const text = phrase("Limit of {kmh} km/h ({why})", "Límite de {kmh} km/h ({why})", { kmh, why });
    yield { ms: Math.max(start, fromMs), kind: "limit", text, limit: kmh };
  }
}

/** Orders and the signalling's log go by the signalling's clock. */
function* fromOutside(
  { orders = [], aspects = [] }: Reference,
  { signals }: RunTrace,
  offsetMs: number,
): Generator<Entry> {
  for (const { time, kind, speed, reference } of orders) {
    const details = [speed !== undefined && asSentence(`${speed} km/h`), !!reference && asSentence(reference)];
    const text = labelled(causeTerm("order"), joinPhrases([ORDER_NAMES[kind], ...details], ", "));
    yield { ms: Date.parse(time) - offsetMs, kind: "order", text };
  }
  const met = new Set(signals.map(({ id }) => labelKey(id)));
  for (const { time, signal, aspect } of aspects.filter((change) => met.has(labelKey(change.signal)))) {
    const text = phrase(
      "Signal {signal} changes to {aspect}, by the signalling's log",
      "La señal {signal} pasa a {aspect}, según el registro de señalización",
      { signal, aspect: aspectName(aspect) },
    );
    yield { ms: Date.parse(time) - offsetMs, kind: "signal", text };
  }
}

function* surroundings(run: Run, trace: RunTrace): Generator<Entry> {
  const places = [
    ...trace.stations.map(({ name, pk }) => ({ pk, text: asSentence(name) })),
    ...trace.signals.map(({ id, pk }) => ({ pk, text: phrase("Signal {id}", "Señal {id}", { id }) })),
  ].sort((a, b) => a.pk - b.pk);
  const kms = places.map(({ pk }) => pk);
  for (const [i, passages] of passagesOfEach(run, kms).entries()) {
    for (const { time } of passages) yield { ms: Date.parse(time), kind: "place", text: places[i].text };
  }
  for (const { start, value, from } of trace.states.line ?? []) {
    if (from > 0)
      yield { ms: start, kind: "place", text: phrase("Enters line {value}", "Entra en la línea {value}", { value }) };
  }
  for (const { start, end } of trace.gaps) {
    yield { ms: start, kind: "gap", text: labelled(CHART_WORDS.gap, `${Math.round((end - start) / 1000)} s`) };
  }
  for (const { start, reason } of trace.unassessed)
    yield { ms: start, kind: "gap", text: labelled(TERMS.not_assessed, reason) };
}

export function limitAt({ ceiling }: RunTrace, ms: number): number | null {
  const span = ceiling[bisect(0, ceiling.length, (i) => ceiling[i].start > ms) - 1];
  return span && ms <= span.end ? span.kmh : null;
}

interface Setting {
  trace: RunTrace;
  findings: Finding[];
  period: Period;
  lens: Lens;
  offsetMs: number;
}

export async function timelineOf(
  { run, reference, way }: Subject,
  { trace, findings, period, lens, offsetMs }: Setting,
): Promise<TimelineEntry[]> {
  const { fromMs, focusMs, toMs } = period;
  const entries: Entry[] = [
    ...limits(trace, period),
    ...fromOutside(reference, trace, offsetMs),
    ...recorded(run, period, lens),
    ...surroundings(run, trace),
    ...findings.map(({ id, kind, start, end, sentence, article }) => ({
      ms: Math.min(Math.max(Date.parse(start), fromMs), Date.parse(end)),
      kind,
      finding: id,
      text: phrase("{sentence} ({article})", "{sentence} ({article})", { sentence, article: articleTerm(article) }),
    })),
    { ms: focusMs, kind: "focus", text: phrase("The moment investigated", "El instante investigado") },
  ];
  const shown = entries.filter(({ ms }) => ms >= fromMs && ms <= toMs).sort((a, b) => a.ms - b.ms);
  const timeline: TimelineEntry[] = [];
  for (const { ms, limit, ...entry } of shown) {
    if (timeline.length % ENTRIES_AT_ONCE === 0) await setImmediate();
    timeline.push({
      ...placed(way, momentAt(run, ms)),
      ...(offsetMs !== 0 && { signalling_time: iso(ms + offsetMs) }),
      ...entry,
      limit: limit ?? limitAt(trace, ms),
    });
  }
  return timeline;
}
