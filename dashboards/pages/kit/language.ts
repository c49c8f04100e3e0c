import { type Language, phrase, type Sentence } from "../../../model/phrase.ts";

let current: Language = "en";

export const language = (): Language => current;

export function setLanguage(wanted: string): void {
  current = wanted.toLowerCase().startsWith("es") ? "es" : "en";
  document.documentElement.lang = current;
}

export const say = (sentence: Sentence): string => sentence[current];

/** A published field in English, and its `_es` twin where it has one. */
export const twin = (en: string, es?: string | null): string => (current === "en" ? en : (es ?? en));

/** A phrase in the reader's language. Both wordings stand where they are used, so neither can be forgotten. */
export function t<En extends string, Es extends string>(...written: Parameters<typeof phrase<En, Es>>): string {
  return say(phrase(...written));
}
