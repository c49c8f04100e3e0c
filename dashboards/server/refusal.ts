import { InputError } from "../../model/errors.ts";
import { fieldLabel } from "../../model/glossary/pages.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";

const STATUS = {
  invalid: 400,
  login_needed: 401,
  wrong_login: 401,
  role_needed: 403,
  wrong_host: 403,
  wrong_origin: 403,
  not_found: 404,
  too_large: 413,
  too_many: 429,
  internal: 500,
} as const;

/** An answer from 400 up. Its code is part of the API. */
export class Refusal extends Error {
  constructor(
    readonly code: keyof typeof STATUS,
    readonly sentence: Sentence,
    readonly headers: Record<string, string> = {},
  ) {
    super(sentence.en);
  }

  get response(): Response {
    const { code, message, headers } = this;
    return Response.json({ error: { code, message, message_es: this.sentence.es } }, { status: STATUS[code], headers });
  }
}

const THIS_VALUE = phrase("A value", "Un dato");

/**
 * A fault in a request, unlike one in a file, is placed by a path such as `ltvs[0].speed`. A program needs that path,
 * so the English keeps it. The Spanish is read on a page, and names the field as its form does.
 */
export function invalid({ sentence, place: { file = "", at = "" }, parts }: InputError): Refusal {
  const field = /^[a-z]*$/.test(file) && /^(?:[\w[\]]+\.)*(\w+)(?:\[\d+\])?$/.exec(at)?.[1];
  if (!field) return new Refusal("invalid", sentence);
  const labelled = new InputError(parts.problem, parts.remedy, { at: fieldLabel(field) ?? THIS_VALUE });
  return new Refusal("invalid", { ...labelled.sentence, en: sentence.en });
}

const CHECK_ADDRESS = phrase("Check the address.", "Compruebe la dirección.");

/** `what` is the English name of what was looked for. The Spanish says only that it does not exist. */
export function found<T>(value: T | undefined, what: string, remedy = CHECK_ADDRESS): T {
  if (value !== undefined) return value;
  throw new Refusal(
    "not_found",
    phrase("There is no such {what}. {remedy}", "No existe lo que ha pedido. {remedy}", { what, remedy }),
  );
}
