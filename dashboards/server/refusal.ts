import { asSentence, phrase, type Sentence } from "../../model/phrase.ts";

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
    readonly sentence: Sentence | string,
    readonly headers: Record<string, string> = {},
  ) {
    super(asSentence(sentence).en);
  }

  get response(): Response {
    const { code, message, headers } = this;
    return Response.json(
      { error: { code, message, message_es: asSentence(this.sentence).es } },
      { status: STATUS[code], headers },
    );
  }
}

const CHECK_ADDRESS = phrase("Check the address.", "Compruebe la dirección.");

/** `what` is the English name of what was looked for. The Spanish says only that it does not exist. */
export function found<T>(value: T | undefined, what: string, remedy: Sentence | string = CHECK_ADDRESS): T {
  if (value !== undefined) return value;
  throw new Refusal(
    "not_found",
    phrase("There is no such {what}. {remedy}", "No existe lo que ha pedido. {remedy}", { what, remedy }),
  );
}
