/** The JSON API, typed by its table of routes. */
import type { ApiError, Routes } from "../../api.ts";
import { address } from "./address.ts";
import { t } from "./language.ts";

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
    message: string,
  ) {
    super(message);
  }
}

/** Says when the session has ended, and when something was written. */
export const clientEvents = new EventTarget();

/** The server explains in English. These refusals say little more than their code, so they can be put in Spanish. */
const IN_SPANISH: Record<string, string> = {
  wrong_login: "El usuario o la contraseña no son correctos.",
  role_needed: "Su perfil no permite hacer esto.",
  too_many: "Demasiados intentos. Espere un poco y vuelva a probar.",
};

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
      t(
        "The server does not answer. Check that it is running.",
        "El servidor no responde. Compruebe que está en marcha.",
      ),
    );
  });
  if (!response.ok) {
    if (response.status === 401 && !route.endsWith("/session")) clientEvents.dispatchEvent(new Event("ended"));
    const refusal = (await response.json().catch(() => undefined)) as ApiError | undefined;
    const { code = "", message = `${response.status} ${response.statusText}` } = refusal?.error ?? {};
    throw new Refusal(response.status, t(message, IN_SPANISH[code] ?? message));
  }
  if (method !== "GET") clientEvents.dispatchEvent(new Event("written"));
  const json = response.headers.get("content-type")?.includes("json") && !response.headers.has("content-disposition");
  return json ? response.json() : (response.blob() as never);
}
