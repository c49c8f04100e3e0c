/** Reading a request's parameters and body, within limits. */
import { buffer } from "node:stream/consumers";
import type { Context } from "hono";
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { day } from "../../model/fields.ts";
import { validate } from "../../model/validate.ts";
import { Refusal } from "./refusal.ts";

export const MB = 2 ** 20;

export const text = z.string().max(300);
export const number = z
  .string()
  .regex(/^-?\d{1,15}(\.\d+)?$/, "Give a number.")
  .transform(Number);
export const whole = (least: number, most: number) => number.pipe(z.int().min(least).max(most));
export const date = day.refine((it) => it >= "1900" && it < "2200", "Give a date from 1900 to 2199.");
export const paging = { limit: whole(1, 1000), offset: whole(0, 100_000_000) };
export const runFilter = { from: date, to: date, line: text, train: text, vehicle: text, driver: text };

export function several(values: readonly string[]): z.ZodString {
  const remedy = `Give any of these, with commas: ${values.join(", ")}.`;
  return text.refine((list) => list.split(",").every((it) => values.includes(it)), remedy);
}

/** The parameters that have a value. */
export function parametersOf(c: Context): Record<string, string> {
  return Object.fromEntries(Object.entries(c.req.query()).filter(([, value]) => value !== ""));
}

/** Every parameter is optional. An unknown one is refused, since a misspelt filter would pass everything. */
export function queryOf<S extends z.ZodRawShape>(c: Context, shape: S): Partial<z.output<z.ZodObject<S>>> {
  return validate(z.strictObject(shape).partial(), parametersOf(c), "query") as Partial<z.output<z.ZodObject<S>>>;
}

export async function* chunksOf(c: Context, mostBytes: number): AsyncGenerator<Uint8Array> {
  const limit = mostBytes < MB ? `${mostBytes / 1024} kB` : `${mostBytes / MB} MB`;
  const tooLarge = new Refusal(
    "too_large",
    `The request is over this server's limit of ${limit}. Send less at a time.`,
  );
  if (Number(c.req.header("content-length")) > mostBytes) throw tooLarge;
  const reader = c.req.raw.body?.getReader();
  for (let bytes = 0; reader; ) {
    const { done, value } = await reader.read().catch(() => {
      throw new InputError("The request was cut short", "Send it again.");
    });
    if (done) return;
    bytes += value.length;
    if (bytes > mostBytes) throw tooLarge;
    yield value;
  }
}

export function bytesOf(c: Context, mostBytes: number): Promise<Buffer<ArrayBuffer>> {
  return buffer(chunksOf(c, mostBytes)) as Promise<Buffer<ArrayBuffer>>;
}

/** The type is required because no form on another site can send it. */
export async function jsonOf(c: Context, mostBytes = MB): Promise<unknown> {
  const refusal = new InputError("The body is not JSON", "Send JSON, with Content-Type: application/json.");
  if (!/^application\/json\b/i.test(c.req.header("content-type") ?? "")) throw refusal;
  const body = (await bytesOf(c, mostBytes)).toString();
  try {
    // Half of a surrogate pair is no text that the store could keep.
    return JSON.parse(body, (_, value) => (typeof value === "string" ? Buffer.from(value).toString() : value));
  } catch {
    throw refusal;
  }
}
