import { perObject } from "../../model/cache.ts";
import { digestOf } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import type { Line } from "../../model/line.ts";
import { asSentence, phrase } from "../../model/phrase.ts";
import type { Reference } from "../../model/reference.ts";
import type { RulebookFile } from "../../model/rulebook.ts";
import { localDay } from "../../model/time-zone.ts";
import { validate } from "../../model/validate.ts";
import type { Assumptions } from "../journey/witness.ts";
import type { OverspeedFigures } from "../limits/figures.ts";
import type { RuleInForce } from "../rule.ts";
import { extend } from "./extend.ts";
import { generic } from "./generic.ts";
import { nav } from "./nav.ts";
import { nec } from "./nec.ts";
import { pto } from "./pto.ts";
import { rcf } from "./rcf.ts";
import type { Rulebook } from "./rulebook.ts";

export const BUILT_IN: Rulebook[] = [nec, pto, nav, rcf, generic];

export interface ResolvedRulebook extends Rulebook {
  version: string;
  assumptions: Assumptions;
  rules: RuleInForce[];
  overspeed: OverspeedFigures;
}

function resolve(book: Rulebook, file?: RulebookFile, fileName = `rulebook ${book.id}`): ResolvedRulebook {
  const entries = book.entries.map((one) => ({
    ...one,
    figures: validate(one.rule.figures, one.figures, fileName, `rules.${one.rule.id}`),
  }));
  const content = [entries.map(({ rule, article, figures }) => [rule.id, article, figures]), book.unrecorded, file];
  const version = `${book.edition}.${digestOf(content).slice(0, 10)}`;
  const overspeed = entries.find(({ rule }) => rule.id === "overspeed")?.figures as OverspeedFigures;
  return {
    ...book,
    version,
    overspeed,
    assumptions: { gapSeconds: overspeed.gap_seconds, unrecorded: book.unrecorded },
    rules: entries.map((one) => ({ ...one, rulebook: book.id, version })),
  };
}

function builtIn(id: string, file?: string, at?: string): Rulebook {
  const book = BUILT_IN.find((one) => one.id === id.toLowerCase());
  if (book) return book;
  const ids = BUILT_IN.map((one) => one.id).join(", ");
  const remedy = at
    ? phrase("Give one of: {ids}.", "Indique uno de estos: {ids}.", { ids })
    : phrase(
        "Give one of: {ids}, or a rulebook file of your own.",
        "Indique uno de estos: {ids}; o un reglamento propio.",
        { ids },
      );
  const problem = phrase('there is no rulebook "{id}"', "no existe el reglamento «{id}»", { id });
  throw new InputError(problem, remedy, { file, at: at && asSentence(at) });
}

const resolvedBuiltIn = perObject((book: Rulebook) => resolve(book));
const resolvedFiles = new WeakMap<RulebookFile, ResolvedRulebook>();

/** Throws an `InputError` for an unknown id, or for a file that names a rule or figure that does not exist. */
export function resolveRulebook(source: string | RulebookFile, fileName?: string): ResolvedRulebook {
  if (typeof source === "string") return resolvedBuiltIn(builtIn(source));
  let resolved = resolvedFiles.get(source);
  if (!resolved) {
    const name = fileName ?? `rulebook ${source.id}`;
    if (BUILT_IN.some(({ id }) => id === source.id.toLowerCase())) {
      throw new InputError(
        phrase('"{id}" is a built-in rulebook', "«{id}» es un reglamento de los incluidos", { id: source.id }),
        phrase("Give yours an id of its own.", "Dé al suyo un identificador propio."),
        {
          file: name,
          at: phrase("id", "identificador"),
        },
      );
    }
    resolved = resolve(extend(builtIn(source.extends, name, "extends"), source, name), source, name);
    resolvedFiles.set(source, resolved);
  }
  return resolved;
}

/** The id that a line names for an instant. Its dates are days in the line's zone, both included. */
export function rulebookIdAt(line: Line, ms: number): string {
  if (line.rulebooks.length === 0) return line.rulebook;
  const day = localDay(line.timezone ?? "UTC", ms);
  return line.rulebooks.find(({ from = day, to = day }) => from <= day && day <= to)?.rulebook ?? line.rulebook;
}

export function rulebookFor({ rulebook, line }: Pick<Reference, "rulebook" | "line">, ms: number): ResolvedRulebook {
  return resolveRulebook(rulebook ?? rulebookIdAt(line, ms));
}
