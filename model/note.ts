import type { Language, Sentence } from "./phrase.ts";
import type { QualityNote } from "./run.ts";

export function noteOf(kind: string, { es, en }: Sentence): QualityNote {
  return { kind, message: en, message_es: es };
}

/** A note that came in a stream's message may have no Spanish. */
export function messageIn(language: Language, { message, message_es = message }: QualityNote): string {
  return language === "es" ? message_es : message;
}
