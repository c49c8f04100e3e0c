import { InputError } from "../../model/errors.ts";
import { label } from "../../model/fields.ts";
import { asSentence, phrase, type Sentence } from "../../model/phrase.ts";
import type { RulebookFile } from "../../model/rulebook.ts";
import { validate } from "../../model/validate.ts";
import { RULES } from "../checks/all.ts";
import type { Entry } from "../rule.ts";
import { operatorRule } from "./operator-rule.ts";
import type { Rulebook } from "./rulebook.ts";

const isGroup = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isOff = (value: unknown) => value === "off" || value === null;

/** Groups of figures merge, so that a file changes one figure and keeps the rest. `off` removes one. */
function merge(base: Record<string, unknown>, changes: Record<string, unknown>): Record<string, unknown> {
  const merged = new Map(Object.entries(base));
  for (const [name, change] of Object.entries(changes)) {
    const old = merged.get(name);
    // In a condition, `asfa: off` is a value, and the conditions stand or fall together.
    if (isOff(change) && merged.has(name)) merged.delete(name);
    else merged.set(name, isGroup(old) && isGroup(change) && name !== "when" ? merge(old, change) : change);
  }
  return Object.fromEntries(merged);
}

export function extend(base: Rulebook, file: RulebookFile, fileName: string): Rulebook {
  const refuse = (at: string, problem: Sentence, remedy: Sentence) =>
    new InputError(problem, remedy, { file: fileName, at: asSentence(at) });
  const entries = new Map(base.entries.map((one): [string, Entry] => [one.rule.id, one]));
  for (const [id, change] of Object.entries(file.rules ?? {})) {
    const at = `rules.${id}`;
    const rule = RULES.find((one) => one.id === id);
    if (!rule)
      throw refuse(
        at,
        phrase('there is no rule "{id}"', "no existe la regla «{id}»", { id }),
        phrase(
          "`baliza rules` lists them. Put a rule of your own under new_rules.",
          "Corrija su nombre, o defínala entre las reglas nuevas.",
        ),
      );
    if (!isGroup(change)) {
      if (id === "overspeed")
        throw refuse(
          at,
          phrase("every verdict rests on overspeed", "todo veredicto se apoya en la regla de exceso de velocidad"),
          phrase("Change its figures, but leave it on.", "Cambie sus cifras, pero no la desactive."),
        );
      entries.delete(id);
      continue;
    }
    const old = entries.get(id);
    const { article = old?.article, ...figures } = change;
    if (article === undefined)
      throw refuse(
        at,
        phrase("{book} does not have this rule", "el reglamento {book} no tiene esta regla", { book: base.id }),
        phrase("To add it, give its article and figures.", "Para añadirla, indique su artículo y sus cifras."),
      );
    entries.set(id, {
      rule,
      article: validate(label, article, fileName, `${at}.article`),
      figures: merge(old?.figures ?? {}, figures),
    });
  }
  file.new_rules?.forEach((definition, i) => {
    const { id, article } = definition;
    if (entries.has(id) || RULES.some((rule) => rule.id === id)) {
      throw refuse(
        `new_rules[${i}].id`,
        phrase('there is already a rule "{id}"', "ya existe la regla «{id}»", { id }),
        phrase("Give it an id of its own.", "Dele un identificador propio."),
      );
    }
    entries.set(id, { rule: operatorRule(definition), article, figures: {} });
  });
  const title = asSentence(file.title ?? file.id);
  const scope = phrase("An operator's rulebook, which extends {book}.", "Reglamento del operador, que amplía {book}.", {
    book: base.id,
  });
  return { ...base, id: file.id, title, scope, entries: [...entries.values()] };
}
