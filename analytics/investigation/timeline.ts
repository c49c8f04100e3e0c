/** What the train did and what it was allowed, in order. */

import { CODE_NAMES, valueOfCode } from "../../model/channels.ts";
import type { Sentence } from "../../model/phrase.ts";
import { inBoth, phrase } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { JudgedRun } from "../../store/runs.ts";
import type { RunTrace } from "../charts/trace.ts";
import { CHART_WORDS, causeName, numberText, valueName } from "../charts/words.ts";
import { momentAt, passagesOf, rowAt, speedAt } from "./moments.ts";
import type { TimelineEntry } from "./shapes.ts";

export interface Period {
  fromMs: number;
  focusMs: number;
  toMs: number;
}

type Note = Pick<TimelineEntry, "kind" | "text" | "finding"> & { ms: number; limit?: number };

const CHANNEL_WORDS: Record<string, Sentence> = {
  ...CHART_WORDS,
  reverser: phrase("Reverser", "Inversor"),
  propelling: phrase("Propelling", "Empujando"),
  bca: phrase("BCA", "BCA"),
  breaker: phrase("Breaker", "Disyuntor"),
  doors: phrase("Doors", "Puertas"),
  vigilance: phrase("Vigilance", "Vigilancia"),
  visibility: phrase("Visibility", "Visibilidad"),
  brake_origin: phrase("Brake demanded by", "Origen del frenado"),
  event: phrase("Event", "Evento"),
  aspect: phrase("Aspect", "Indicación"),
};
const BOOKKEEPING_EVENT = /^(balise|unknown):/;

const labelled = (channel: string, value: string): Sentence =>
  inBoth(
    (language) =>
      `${CHANNEL_WORDS[channel]?.[language] ?? channel}: ${valueName(value, language).replace(/(?<=[a-z])_/g, " ")}`,
  );

function* recorded(run: Run, { fromMs, toMs }: Period, lens: Lens): Generator<Note> {
  const { samples } = run;
  let moving: boolean | undefined;
  for (let row = rowAt(run, fromMs); row < samples.length && samples.time[row] <= toMs; row++) {
    const ms = samples.time[row];
    for (const name of CODE_NAMES) {
      const value = samples[name] && valueOfCode(name, samples[name][row]);
      const changed = row > 0 && samples[name]?.[row - 1] !== samples[name]?.[row];
      if (value && changed) yield { ms, kind: "state", text: labelled(name, value) };
    }
    for (const name of ["event", "aspect"] as const) {
      const word = textAt(samples[name], row);
      if (word && !BOOKKEEPING_EVENT.test(word)) yield { ms, kind: "event", text: labelled(name, lens.word(word)) };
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

function* allowed({ reference }: JudgedRun, { ceiling }: RunTrace, { fromMs }: Period): Generator<Note> {
  for (const [place, { start, end, kmh, cause, source, article }] of ceiling.entries()) {
    if (end < fromMs || (start > fromMs && ceiling[place - 1]?.kmh === kmh)) continue;
    const text = inBoth((language) => {
      const why = [causeName(cause, language), source, article].filter(Boolean).join(", ");
      return `${language === "es" ? "Límite de" : "Limit of"} ${numberText(kmh, language, 1)} km/h (${why})`;
    });
    yield { ms: Math.max(start, fromMs), kind: "limit", text, limit: kmh };
  }
  for (const { time, kind, speed, reference: number } of reference.orders ?? []) {
    const what = [kind, speed !== undefined && `${speed} km/h`, number].filter(Boolean).join(", ");
    yield { ms: Date.parse(time), kind: "order", text: { es: `Telefonema: ${what}`, en: `Order: ${what}` } };
  }
}

function* surroundings(run: Run, trace: RunTrace): Generator<Note> {
  const places = [
    ...trace.stations.map(({ name, pk }) => ({ pk, text: { es: name, en: name } })),
    ...trace.signals.map(({ id, pk }) => ({ pk, text: { es: `Señal ${id}`, en: `Signal ${id}` } })),
  ];
  for (const { pk, text } of places) {
    for (const { time } of passagesOf(run, pk)) yield { ms: Date.parse(time), kind: "place", text };
  }
  for (const { start, end } of trace.gaps) {
    const seconds = Math.round((end - start) / 1000);
    yield { ms: start, kind: "gap", text: inBoth((language) => `${CHART_WORDS.gap[language]}: ${seconds} s`) };
  }
  for (const { start, reason } of trace.unassessed) {
    const text = inBoth((language) => `${CHART_WORDS.unassessed[language]}: ${reason[language]}`);
    yield { ms: start, kind: "gap", text };
  }
}

export function limitAt({ ceiling }: RunTrace, ms: number): number | null {
  return ceiling.findLast(({ start, end }) => start <= ms && ms <= end)?.kmh ?? null;
}

export function timelineOf(judged: JudgedRun, trace: RunTrace, period: Period, lens: Lens): TimelineEntry[] {
  const { run, judgement } = judged;
  const { fromMs, focusMs, toMs } = period;
  const notes: Note[] = [
    ...allowed(judged, trace, period),
    ...recorded(run, period, lens),
    ...surroundings(run, trace),
    ...judgement.findings.map(({ id, kind, start, end, sentence, article }) => ({
      ms: Math.min(Math.max(Date.parse(start), fromMs), Date.parse(end)),
      kind,
      finding: id,
      text: inBoth((language) => `${sentence[language]} (${article})`),
    })),
    { ms: focusMs, kind: "focus", text: phrase("The moment investigated", "Momento investigado") },
  ];
  return notes
    .filter(({ ms }) => ms >= fromMs && ms <= toMs)
    .sort((a, b) => a.ms - b.ms)
    .map(({ ms, limit, ...note }) => ({ ...momentAt(run, ms), ...note, limit: limit ?? limitAt(trace, ms) }));
}
