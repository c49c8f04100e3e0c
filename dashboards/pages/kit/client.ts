/** The JSON API, typed by its table of routes. */
import { sentenceOf } from "../../../model/errors.ts";
import { inBoth, phrase, type Sentence } from "../../../model/phrase.ts";
import type { ApiError, Routes } from "../../api.ts";
import { address } from "./address.ts";
import { say } from "./language.ts";

type Part<R extends keyof Routes, Name extends string> = Routes[R] extends Record<Name, infer T> ? T : never;

interface Call<R extends keyof Routes> {
  /** The values of the route's `:names`, in order. */
  path?: (string | number)[];
  query?: Part<R, "query"> | Record<string, string>;
  body?: Part<R, "body">;
  signal?: AbortSignal;
}

export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly sentence: Sentence,
  ) {
    super(say(sentence));
  }
}

export const failureText = (error: unknown): string =>
  say(error instanceof Refusal ? error.sentence : sentenceOf(error));

/** Says when the session has ended, and when something was written. */
export const clientEvents = new EventTarget();

export function urlOf<R extends keyof Routes>(route: R, { path = [], query }: Call<R> = {}): string {
  const values = [...path];
  const pattern = route.split(" ")[1];
  return address(
    pattern.replace(/:\w+/g, () => encodeURIComponent(values.shift() ?? "")),
    query as object,
  );
}

export async function call<R extends keyof Routes>(route: R, options: Call<R> = {}): Promise<Part<R, "response">> {
  const [method] = route.split(" ");
  const { signal } = options;
  const body: unknown = options.body;
  const content =
    body === undefined || body instanceof Blob || body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { "content-type": "application/json" } };
  const response = await fetch(urlOf(route, options), { method, signal, ...content }).catch((error) => {
    if (signal?.aborted) throw error;
    throw new Refusal(
      0,
      phrase(
        "The server does not answer. Check that it is running.",
        "El servidor no responde. Compruebe que está en marcha.",
      ),
    );
  });
  if (!response.ok) {
    if (response.status === 401 && !route.endsWith("/session")) clientEvents.dispatchEvent(new Event("ended"));
    const refusal = (await response.json().catch(() => undefined)) as ApiError | undefined;
    const { status } = response;
    const unexplained = phrase(
      "The server failed, with the status {status}.",
      "El servidor ha fallado, con el estado {status}.",
      { status },
    );
    const error = refusal?.error;
    throw new Refusal(
      status,
      error ? inBoth((language) => (language === "en" ? error.message : error.message_es)) : unexplained,
    );
  }
  if (method !== "GET") clientEvents.dispatchEvent(new Event("written"));
  const json = response.headers.get("content-type")?.includes("json") && !response.headers.has("content-disposition");
  return json ? response.json() : (response.blob() as never);
}
