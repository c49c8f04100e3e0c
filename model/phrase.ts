/** The notes on a recording, in both languages. */
import type { Language, Sentence } from "./finding.ts";
import type { QualityNote } from "./run.ts";

type Value = number | string | Sentence;
type NamesIn<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;
/** A name with no value does not compile. */
type ValuesFor<Text> = [NamesIn<Text>] extends [never] ? [] : [values: Record<NamesIn<Text>, Value>];

function written(value: Value, language: Language): string {
  if (typeof value === "number") return language === "es" ? String(value).replace(".", ",") : String(value);
  return typeof value === "string" ? value : value[language];
}

/** Fills each `{name}`. A value is never searched for more of them, since it may be a user's text. */
export function phrase<En extends string, Es extends string>(en: En, es: Es, ...given: ValuesFor<En | Es>): Sentence {
  const values = given[0] as Record<string, Value>;
  const fill = (text: string, language: Language): string =>
    text.replace(/\{(\w+)\}/g, (_, name: string) => written(values[name], language));
  return { es: fill(es, "es"), en: fill(en, "en") };
}

export function joinPhrases(parts: (Sentence | undefined | false)[], between: Value = " "): Sentence {
  const inOne = (language: Language): string =>
    parts.flatMap((part) => (part ? part[language] : [])).join(written(between, language));
  return { es: inOne("es"), en: inOne("en") };
}

/** With trailing zeros, which a number would lose. */
export function fixed(value: number, places: number): Sentence {
  const en = value.toFixed(places);
  return { es: en.replace(".", ","), en };
}

export function noteOf(kind: string, { es, en }: Sentence): QualityNote {
  return { kind, message: en, message_es: es };
}

/** A note that came in a stream's message may have no Spanish. */
export function messageIn(language: Language, { message, message_es = message }: QualityNote): string {
  return language === "es" ? message_es : message;
}
