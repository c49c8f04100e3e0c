/** Reading a request's parameters and body, within limits. */

import { buffer } from "node:stream/consumers";
import type { Context } from "hono";
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { day } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { remedy, validate } from "../../model/validate.ts";
import { Refusal } from "./refusal.ts";
import type { Env } from "./route.ts";

export const MB = 2 ** 20;

export const text = z.string().max(300);
export const number = z
  .string()
  .regex(/^-?\d{1,15}(\.\d+)?$/, remedy(phrase("Give a number.", "Indique un número.")))
  .transform(Number);
export const whole = (least: number, most: number) => number.pipe(z.int().min(least).max(most));
export const date = day.refine(
  (it) => it >= "1900" && it < "2200",
  remedy(phrase("Give a date from 1900 to 2199.", "Indique una fecha entre 1900 y 2199.")),
);
export const paging = { limit: whole(1, 1000), offset: whole(0, 100_000_000) };
export const runFilter = { from: date, to: date, line: text, train: text, vehicle: text, driver: text };

export function several(values: readonly string[]): z.ZodString {
  const choose = phrase("Give any of these, with commas: {values}.", "Elija entre los valores de la lista.", {
    values: values.join(", "),
  });
  return text.refine((list) => list.split(",").every((it) => values.includes(it)), remedy(choose));
}

/** The parameters that have a value. */
export function parametersOf(c: Context): Record<string, string> {
  return Object.fromEntries(Object.entries(c.req.query()).filter(([, value]) => value !== ""));
}

/** Every parameter is optional. An unknown one is refused, since a misspelt filter would pass everything. */
export function queryOf<S extends z.ZodRawShape>(c: Context, shape: S): Partial<z.output<z.ZodObject<S>>> {
  return validate(z.strictObject(shape).partial(), parametersOf(c), "query") as Partial<z.output<z.ZodObject<S>>>;
}

function tooLarge(mostBytes: number): Refusal {
  const limit = mostBytes < MB ? `${mostBytes / 1024} kB` : `${mostBytes / MB} MB`;
  return new Refusal(
    "too_large",
    phrase(
      "The request is over this server's limit of {limit}. Send less at a time.",
      "El envío supera el límite de {limit} de este servidor. Envíe menos de una vez.",
      { limit },
    ),
  );
}

export async function* chunksOf(c: Context<Env>, mostBytes: number): AsyncGenerator<Uint8Array> {
  if (Number(c.req.header("content-length")) > mostBytes) throw tooLarge(mostBytes);
  let bytes = 0;
  try {
    // A refusal must leave the connection open, or the caller would never read it.
    for await (const chunk of c.env.incoming.iterator({ destroyOnReturn: false })) {
      bytes += chunk.length;
      if (bytes > mostBytes) break;
      yield chunk;
    }
  } catch {
    throw new InputError(
      phrase("The request was cut short", "El envío se ha interrumpido"),
      phrase("Send it again.", "Envíelo de nuevo."),
    );
  }
  if (bytes > mostBytes) throw tooLarge(mostBytes);
}

export function bytesOf(c: Context<Env>, mostBytes: number): Promise<Buffer<ArrayBuffer>> {
  return buffer(chunksOf(c, mostBytes)) as Promise<Buffer<ArrayBuffer>>;
}

/** The type is required because no form on another site can send it. */
export async function jsonOf(c: Context<Env>, mostBytes = MB): Promise<unknown> {
  const refusal = new InputError(
    phrase("The body is not JSON", "El contenido del envío no es JSON"),
    phrase("Send JSON, with Content-Type: application/json.", "Envíe JSON, con Content-Type: application/json."),
  );
  if (!/^application\/json\b/i.test(c.req.header("content-type") ?? "")) throw refusal;
  const body = (await bytesOf(c, mostBytes)).toString();
  try {
    // Half of a surrogate pair is no text that the store could keep.
    return JSON.parse(body, (_, value) => (typeof value === "string" ? Buffer.from(value).toString() : value));
  } catch {
    throw refusal;
  }
}

export async function bodyOf<S extends z.ZodType>(c: Context<Env>, schema: S, mostBytes = MB): Promise<z.output<S>> {
  return validate(schema, await jsonOf(c, mostBytes), "");
}
