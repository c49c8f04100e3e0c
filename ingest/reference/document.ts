/** Line, train, profile and rulebook files, in YAML or JSON. */
import { createRequire } from "node:module";
import { z } from "zod";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { validate } from "../../model/validate.ts";
import { trackOf } from "../cells/values.ts";
import { quote } from "../cells/words.ts";
import { unpack } from "../input.ts";
import { MAX_DOCUMENT_BYTES, MAX_YAML_BYTES, tooLarge } from "../limits.ts";
import { toUtf8 } from "../table/encoding.ts";
import { isRecord } from "../table/json.ts";
import { bare, valueFor } from "./shape.ts";

const DEEPEST = 40;

/** A YAML number whose spelling may matter: line 010 is not line 10. */
class Spelt {
  constructor(
    readonly text: string,
    readonly value: number,
  ) {}
}

function parseYaml(text: string, file: string): unknown {
  if (text.length > MAX_YAML_BYTES) throw tooLarge("as it is not plain JSON, the file", MAX_YAML_BYTES, { file });
  // Loaded here, since a JSON file does not need it and it is slow to load.
  const yaml: typeof import("yaml") = createRequire(import.meta.url)("yaml");
  try {
    const document = yaml.parseDocument(text, { stringKeys: true, merge: true, uniqueKeys: false });
    if (document.errors.length > 0) throw document.errors[0];
    yaml.visit(document, {
      // The library's own check for this compares every pair of keys.
      Map(_, { items }) {
        const seen = new Set<string>();
        for (const { key } of items) {
          if (seen.has(String(key)))
            throw new InputError(
              phrase("the setting {key} is given twice", "el ajuste {key} aparece dos veces", {
                key: quote(String(key)),
              }),
              phrase("Keep one.", "Deje uno."),
              { file },
            );
          seen.add(String(key));
        }
      },
      Scalar(_, node) {
        const { value, source } = node;
        if (typeof value === "number" && source && source !== String(value)) node.value = new Spelt(source, value);
      },
    });
    return document.toJS();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = messageOf(error).split("\n")[0].replace(/:$/, "");
    const row = /line (\d+)/.exec(cause)?.[1] ?? 1;
    throw new InputError(
      phrase("it is neither YAML nor JSON ({cause})", "no es YAML ni JSON (fila {row})", { cause, row }),
      phrase(
        "Check its indentation, quotes and brackets there.",
        "Revise ahí la sangría, las comillas y los corchetes.",
      ),
      { file },
    );
  }
}

/** Whether JSON text gives one key twice, which JSON.parse would settle silently. */
function repeatsKey(text: string, value: unknown): boolean {
  const keysIn = (json: string): number => json.replace(/"(?:[^"\\]|\\.)*"/g, "").split(":").length;
  return keysIn(text) !== keysIn(JSON.stringify(value));
}

export function parseText(text: string, file: string): unknown {
  try {
    const value = JSON.parse(text);
    if (!repeatsKey(text, value)) return value;
  } catch {
    // YAML reads JSON too, and says where a fault is.
  }
  return parseYaml(text, file);
}

function schemaOfChild(schema: z.core.$ZodType, key: string | undefined): z.core.$ZodType {
  const inner = bare(schema);
  if (inner instanceof z.ZodArray && key === undefined) return inner.element;
  if (inner instanceof z.ZodRecord && key !== undefined) return inner.valueType;
  if (inner instanceof z.ZodObject && key !== undefined && Object.hasOwn(inner.shape, key)) return inner.shape[key];
  const options = inner instanceof z.ZodUnion ? inner.options.map((option) => schemaOfChild(option, key)) : [];
  const known = options.filter((option) => option !== ANYTHING);
  return known.length > 1 ? z.union(known) : (known[0] ?? ANYTHING);
}

const ANYTHING = z.unknown();

/** Gives each value the type that its schema asks for, where that loses nothing. A key with no value is left out. */
function conform(schema: z.core.$ZodType, value: unknown, path: string[], file: string): unknown {
  if (path.length > DEEPEST)
    throw new InputError(
      phrase("its settings nest without end", "sus ajustes se anidan sin fin"),
      phrase("Remove the loop.", "Quite el bucle."),
      { file },
    );
  const open = bare(schema) instanceof z.ZodUnknown || bare(schema) instanceof z.ZodAny;
  if (value instanceof Spelt) return open ? value.value : valueFor(schema, value.text);
  if (typeof value === "string") {
    const isTrack = path.slice(-2).some((key) => /^(|default_|preferred_)track$/.test(key));
    return isTrack ? trackOf(value.trim()) : valueFor(schema, value.trim() || value);
  }
  if (typeof value === "boolean" && path.at(-2) === "values") return String(value);
  if (Array.isArray(value))
    return value.map((item) => conform(schemaOfChild(schema, undefined), item, [...path, ""], file));
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(
    ([key, item]) => item !== null || schemaOfChild(schema, key) === ANYTHING,
  );
  return Object.fromEntries(
    entries.map(([key, item]) => [key, conform(schemaOfChild(schema, key), item, [...path, key], file)]),
  );
}

export function parseDocument<S extends z.ZodType>(schema: S, bytes: Uint8Array, file: string): z.output<S> {
  const content = unpack(bytes, file, MAX_DOCUMENT_BYTES);
  if (content.length > MAX_DOCUMENT_BYTES) throw tooLarge("the file", MAX_DOCUMENT_BYTES, { file });
  const value = parseText(toUtf8(content, file).text.toString(), file);
  if (value === null)
    throw new InputError(
      phrase("the file is empty", "el fichero está vacío"),
      phrase("Write its settings in it, as YAML or JSON.", "Escriba en él sus ajustes, en YAML o JSON."),
      { file },
    );
  if (typeof value === "string") {
    const remedy = phrase(
      'Give YAML or JSON. "baliza import line" makes a line from a table of speeds.',
      "Aporte YAML o JSON. Un cuadro de velocidades se importa antes como línea.",
    );
    throw new InputError(
      phrase("it holds text or a table, not settings", "contiene texto o una tabla, y no ajustes"),
      remedy,
      { file },
    );
  }
  return validate(schema, conform(schema, value, [], file), file);
}
