import type { z } from "zod";
import { InputError } from "./errors.ts";

type Issue = z.core.$ZodIssue;

const WORDS: Record<string, string> = {
  number: "a number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "a group of settings",
  record: "a group of settings",
};

function pathText(path: PropertyKey[]): string {
  return path
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`))
    .join("")
    .replace(/^\./, "");
}

function explain(issue: Issue): [problem: string, remedy: string] {
  const found = issue.input === undefined ? "it is missing" : `found ${JSON.stringify(issue.input).slice(0, 60)}`;
  switch (issue.code) {
    case "invalid_type":
      return [found, `Give ${WORDS[issue.expected] ?? issue.expected}.`];
    case "invalid_value":
      return [found, `Give one of: ${issue.values.join(", ")}.`];
    case "too_small":
      if (issue.origin !== "number") return [found, `Give at least ${issue.minimum} ${unitOf(issue.origin)}.`];
      return [found, `Give ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}.`];
    case "too_big":
      return [found, `Give at most ${issue.maximum}${issue.origin === "number" ? "" : ` ${unitOf(issue.origin)}`}.`];
    case "unrecognized_keys":
      return [`unknown setting ${issue.keys.map((key) => `"${key}"`).join(", ")}`, "Check its spelling, or remove it."];
    default:
      // Our own refinements carry their remedy as the message.
      return [found, issue.message];
  }
}

function unitOf(origin: string): string {
  return origin === "string" ? "character(s)" : "item(s)";
}

/** Parses `value`, or throws an error that names the file, the place in it and the remedy. */
export function validate<S extends z.ZodType>(schema: S, value: unknown, file: string, within?: string): z.output<S> {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const [first, ...others] = result.error.issues;
  const [problem, remedy] = explain(first);
  const more = others.length > 0 ? ` (${others.length} more after this one)` : "";
  const at = [within, pathText(first.path)].filter(Boolean).join(", ");
  throw new InputError(problem, remedy + more, { file, at });
}
