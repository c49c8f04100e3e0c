/** Reads written values by what their schema asks for, so that a field added to a schema needs nothing here. */
import { z } from "zod";
import { day, instant, pk } from "../../model/fields.ts";
import { isDoubtful, parseNumber, parsePk } from "../cells/number.ts";
import { booleanOf, meaningOf } from "../cells/values.ts";

type Schema = z.core.$ZodType;

/** A schema without its wrappers: optional, default, transform and the like. */
export function bare(schema: Schema): Schema {
  const def = schema._zod.def as { innerType?: Schema; in?: Schema; getter?: () => Schema };
  const inner = def.innerType ?? def.in ?? def.getter?.();
  return inner ? bare(inner) : schema;
}

export function kindOf(schema: Schema): "instant" | "day" | "other" {
  const { format } = bare(schema)._zod.def as { format?: string };
  return format === instant.def.format ? "instant" : format === day.def.format ? "day" : "other";
}

const isNumber = (schema: Schema): boolean => schema._zod.def.type === "number";

/** What a text means to a schema. Where it means nothing it stays text, for validation to name. */
export function valueFor(schema: Schema, text: string, unit?: string, isNamed?: (code: string) => boolean): unknown {
  const inner = bare(schema);
  const orText = (number: number): number | string => (Number.isNaN(number) ? text : number);
  if (inner === bare(pk)) return orText(parsePk(text));
  if (isNumber(inner))
    return isDoubtful(text) && text.includes(",") ? text : orText(parseNumber(text, undefined, unit));
  if (inner instanceof z.ZodBoolean) return booleanOf(text) ?? text;
  if (inner instanceof z.ZodEnum) {
    const codes = inner.options.map(String);
    return meaningOf(text, codes) ?? (isNamed && codes.find(isNamed)) ?? text;
  }
  if (inner instanceof z.ZodLiteral) return [...inner.values].find((value) => String(value) === text) ?? text;
  if (!(inner instanceof z.ZodUnion)) return text;
  for (const option of inner.options) {
    const value = valueFor(option, text, unit);
    if (z.safeParse(option, value).success) return value;
  }
  return text;
}
