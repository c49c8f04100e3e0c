/** The words and number formats of the charts. */
import { causeTerm } from "../../model/glossary/terms.ts";
import { type Language, phrase, type Sentence } from "../../model/phrase.ts";
import { linesOn, placeOn, type Way } from "./way.ts";

export const CHART_WORDS = {
  speedChart: phrase("Speed and limit", "Velocidad y límite"),
  graph: phrase("Time and distance", "Tiempo y distancia"),
  tail: phrase("tail", "cola"),
  gap: phrase("No recording", "Sin registro"),
  overview: phrase("Overview", "Vista general"),
  limits: phrase("Limits of the line", "Límites de la línea"),
} as const satisfies Record<string, Sentence>;

/** Many LTVs have a bare number for an id. */
export const ltvName = (id: string): string => (/^LTV/i.test(id) ? id : `LTV ${id}`);

/** What sets a limit: an LTV by its name, and anything else by its cause. */
export const limitName = (cause: string, source: string | null | undefined, language: Language): string =>
  cause === "ltv" && source ? ltvName(source) : causeTerm(cause)[language];

export const LOCALES: Record<Language, string> = phrase("en-GB", "es-ES");

const formats = new Map<string, Intl.NumberFormat>();

export function numberText(value: number, language: Language, mostDecimals = 0, leastDecimals = 0): string {
  const key = `${language} ${mostDecimals} ${leastDecimals}`;
  const digits = { maximumFractionDigits: mostDecimals, minimumFractionDigits: leastDecimals };
  const format = formats.get(key) ?? new Intl.NumberFormat(LOCALES[language], { ...digits, useGrouping: true });
  formats.set(key, format);
  return format.format(value);
}

/** As the kilometre posts write it: 84+413. */
export function pkLabel(pk: number): string {
  const metres = Math.round(Math.abs(pk) * 1000);
  return `${pk < 0 ? "-" : ""}${Math.floor(metres / 1000)}+${String(metres % 1000).padStart(3, "0")}`;
}

/** A kilometre point, with its line where the way has several: 84+413 (N2). */
export function placeLabel(way: Way, { line, pk }: { line?: string | null; pk: number }): string {
  return line && linesOn(way).length > 1 ? `${pkLabel(pk)} (${line})` : pkLabel(pk);
}

export const kmLabel = (way: Way, km: number): string => placeLabel(way, placeOn(way, km));

/** A, B … Z, AA: notes have letters, since findings have numbers. */
export const letterOf = (index: number): string =>
  (index >= 26 ? letterOf(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
