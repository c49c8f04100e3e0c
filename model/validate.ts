import { config, type z } from "zod";
import { InputError } from "./errors.ts";
import { asSentence, joinPhrases, phrase, type Sentence } from "./phrase.ts";

type Issue = z.core.$ZodIssue;

/** Compiling a parser for each schema pays only over many values. It holds for the schemas that are made afterwards. */
export const validateWithoutCompiling = (): void => void config({ jitless: true });

const remedies = new Map<string, Sentence>();

/** For the message of a schema's own check. zod takes only text, so `validate` looks the Spanish up by the English. */
export function remedy(sentence: Sentence): string {
  remedies.set(sentence.en, sentence);
  return sentence.en;
}

const GIVE_A_GROUP = phrase("Give a group of settings.", "Indique un grupo de ajustes.");
const GIVE: Record<string, Sentence> = {
  number: phrase("Give a number.", "Indique un número."),
  int: phrase("Give a whole number.", "Indique un número entero."),
  string: phrase("Give text.", "Indique un texto."),
  boolean: phrase("Give true or false.", "Indique sí o no."),
  array: phrase("Give a list.", "Indique una lista."),
  object: GIVE_A_GROUP,
  record: GIVE_A_GROUP,
};
const CHECK_IT = phrase("Check its value.", "Revise su valor.");

function pathText(path: PropertyKey[]): string {
  return path
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`))
    .join("")
    .replace(/^\./, "");
}

function amount(origin: string, bound: number | bigint): number | Sentence {
  const count = Number(bound);
  if (origin === "number" || origin === "int") return count;
  return origin === "string"
    ? phrase("{count} character(s)", "{count} carácter(es)", { count })
    : phrase("{count} item(s)", "{count} elemento(s)", { count });
}

function remedyFor(issue: Issue, nameOf: (value: string) => Sentence): Sentence {
  switch (issue.code) {
    case "invalid_type":
      return GIVE[issue.expected] ?? CHECK_IT;
    case "invalid_value": {
      const values = joinPhrases(issue.values.map(String).map(nameOf), ", ");
      return phrase("Give one of: {values}.", "Indique uno de estos: {values}.", { values });
    }
    case "too_small": {
      const least = amount(issue.origin, issue.minimum);
      return issue.inclusive === false
        ? phrase("Give more than {least}.", "Indique más de {least}.", { least })
        : phrase("Give at least {least}.", "Indique al menos {least}.", { least });
    }
    case "too_big":
      return phrase("Give at most {most}.", "Indique como máximo {most}.", {
        most: amount(issue.origin, issue.maximum),
      });
    case "unrecognized_keys":
      return phrase("Check its spelling, or remove it.", "Revise cómo está escrito, o quítelo.");
    default:
      return remedies.get(issue.message) ?? { ...CHECK_IT, en: issue.message };
  }
}

function problemOf(issue: Issue): Sentence {
  if (issue.code === "unrecognized_keys") {
    const keys = issue.keys.map((key) => `"${key}"`).join(", ");
    return phrase("unknown setting {keys}", "ajuste desconocido {keys}", { keys });
  }
  if (issue.input === undefined) return phrase("it is missing", "falta");
  return phrase("found {value}", "contiene {value}", { value: JSON.stringify(issue.input).slice(0, 60) });
}

/** Parses `value`, or throws an error that names the file, the place in it and the remedy. */
export function validate<S extends z.ZodType>(
  schema: S,
  value: unknown,
  file: string,
  within?: string | Sentence,
  nameOf: (value: string) => Sentence = asSentence,
): z.output<S> {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const [first, ...others] = result.error.issues;
  const count = others.length;
  const more = count > 0 && phrase("({count} more after this one)", "(hay {count} más después de este)", { count });
  const at = joinPhrases([within ?? "", pathText(first.path)].filter(Boolean).map(asSentence), ", ");
  throw new InputError(problemOf(first), joinPhrases([remedyFor(first, nameOf), more]), { file, at });
}
