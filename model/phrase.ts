/** The one way to write text for a person: `phrase(english, spanish, values)`. */
import { remember } from "./cache.ts";

export type Language = "es" | "en";
export type Sentence = Record<Language, string>;

type Value = number | string | Sentence;
type NamesIn<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;
/** A name with no value does not compile. */
type ValuesFor<Text> = [NamesIn<Text>] extends [never] ? [] : [values: Record<NamesIn<Text>, Value>];

export const inBoth = (write: (language: Language) => string): Sentence => ({ es: write("es"), en: write("en") });

const withDecimalMark = (digits: string, language: Language): string =>
  language === "es" ? digits.replace(".", ",") : digits;

function written(value: unknown, language: Language): string {
  if (typeof value === "number") return withDecimalMark(String(value), language);
  return (value as Partial<Sentence>)[language] ?? String(value);
}

/** Each text as its literal parts, with the names between them at the odd places. */
const templates = new Map<string, string[]>();

function filled(text: string, values: Record<string, unknown>, language: Language): string {
  const parts = remember(templates, text, () => text.split(/\{(\w+)\}/));
  let result = parts[0];
  for (let i = 1; i < parts.length; i += 2) {
    const value = (Object.hasOwn(values, parts[i]) ? values[parts[i]] : undefined) ?? `{${parts[i]}}`;
    result += written(value, language) + parts[i + 1];
  }
  return result;
}

/** Puts values in the place of `{name}`, with a decimal comma in Spanish. A value, which may be a user's text, is left as it is. */
export function fill({ es, en }: Sentence, values: Record<string, unknown>): Sentence {
  return { es: filled(es, values, "es"), en: filled(en, values, "en") };
}

export function phrase<En extends string, Es extends string>(en: En, es: Es, ...given: ValuesFor<En | Es>): Sentence {
  return fill({ es, en }, given[0] ?? {});
}

export function joinPhrases(parts: (Sentence | undefined | false)[], between: Value = " "): Sentence {
  return inBoth((language) => parts.flatMap((part) => (part ? part[language] : [])).join(written(between, language)));
}

/** With trailing zeros, which a number would lose. */
export function fixed(value: number, places: number): Sentence {
  return inBoth((language) => withDecimalMark(value.toFixed(places), language));
}

/** Text that is the same in both languages, such as a name, or that came in only one. */
export const asSentence = (text: string | Sentence): Sentence => (typeof text === "string" ? inBoth(() => text) : text);

/** A whole number with its thousands marked. */
export const grouped = (count: number): Sentence => inBoth((language) => count.toLocaleString(language));
