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
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }

  get response(): Response {
    const { code, message, headers } = this;
    return Response.json({ error: { code, message } }, { status: STATUS[code], headers });
  }
}

export function found<T>(value: T | undefined, what: string, remedy = "Check the address."): T {
  if (value === undefined) throw new Refusal("not_found", `There is no such ${what}. ${remedy}`);
  return value;
}
