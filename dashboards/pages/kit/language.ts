import type { Language, Sentence } from "../../../model/phrase.ts";

let current: Language = "en";

export const language = (): Language => current;

export function setLanguage(wanted: string): void {
  current = wanted.toLowerCase().startsWith("es") ? "es" : "en";
  document.documentElement.lang = current;
}

/** Both wordings stand side by side where they are used, so neither can be forgotten. */
export const t = (en: string, es: string): string => (current === "es" ? es : en);

export const say = (sentence: Sentence): string => sentence[current];
