import { asSentence, inBoth, type Sentence } from "./phrase.ts";

/** Where the user should look: the file, and the row or setting inside it. */
export interface Place<Text = string> {
  file?: string;
  at?: Text;
}

/** A fault that the user can mend. It is shown as it is, with no stack trace. Its plain fields are in English. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problem: string;
  readonly remedy: string;
  readonly place: Place;
  /** The same three in both languages. */
  readonly parts: { problem: Sentence; remedy: Sentence; place: Place<Sentence> };
  /** `message` in both languages. */
  readonly sentence: Sentence;

  constructor(problem: string | Sentence, remedy: string | Sentence, { file, at }: Place<string | Sentence> = {}) {
    const place = { ...(file !== undefined && { file }), ...(at !== undefined && { at: asSentence(at) }) };
    const parts = { problem: asSentence(problem), remedy: asSentence(remedy), place };
    const sentence = inBoth((language) => {
      const where = [file, place.at?.[language]].filter(Boolean).join(", ");
      return `${where ? `${where}: ` : ""}${parts.problem[language].replace(/\.$/, "")}. ${parts.remedy[language]}`.trim();
    });
    super(sentence.en);
    this.problem = parts.problem.en;
    this.remedy = parts.remedy.en;
    this.place = { ...(file !== undefined && { file }), ...(place.at && { at: place.at.en }) };
    this.parts = parts;
    this.sentence = sentence;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Only a fault that the user can mend has a Spanish text. */
export function sentenceOf(error: unknown): Sentence {
  return error instanceof InputError ? error.sentence : asSentence(messageOf(error));
}
