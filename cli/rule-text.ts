/** What `baliza rules` prints. */

import { TERMS } from "../model/glossary/terms.ts";
import type { Language } from "../model/phrase.ts";
import { joinPhrases, phrase, type Sentence } from "../model/phrase.ts";
import type { RulebookSummary } from "../rules/catalogue.ts";
import { figureLines } from "../rules/figure-text.ts";
import { tableText } from "./table.ts";
import { folded, printable } from "./text.ts";

type Listed = RulebookSummary["rules"][number];

const RULEBOOK = phrase("rulebook", "reglamento");
const TITLE = phrase("title", "título");
const OURS = phrase(
  "† Baliza's default, which is in no regulation.",
  "† Valor por defecto de Baliza, que no está en ningún reglamento.",
);

export function rulebooksText(books: RulebookSummary[], language: Language): string {
  const rows = books.map(({ id, title, rules }) => [id, rules.length, title[language]]);
  const more = phrase(
    "`baliza rules RULEBOOK` lists its rules, and `baliza rules RULE` explains one.",
    "`baliza rules REGLAMENTO` muestra sus reglas, y `baliza rules REGLA` explica una.",
  );
  return `${tableText(
    [RULEBOOK, phrase("rules", "reglas"), TITLE].map((heading) => heading[language]),
    rows,
  )}\n${more[language]}\n`;
}

export function rulebookText(
  { id, version, title, scope, rules, not_yet_checked, out_of_reach }: RulebookSummary,
  language: Language,
): string {
  const table = tableText(
    [phrase("rule", "regla"), TITLE, phrase("article", "artículo")].map((heading) => heading[language]),
    rules.map((rule) => [rule.id, rule.title[language], rule.article]),
  );
  const listed = (heading: Sentence, chapters: typeof out_of_reach) =>
    chapters.length > 0
      ? [[heading[language], ...chapters.map((one) => folded(`${one.articles}: ${one[language]}`, 2))].join("\n")]
      : [];
  const about = phrase("{id}, version {version}, {count} rules", "{id}, versión {version}, {count} reglas", {
    id,
    version,
    count: rules.length,
  });
  const parts = [
    `${printable(title[language])}\n${about[language]}\n${folded(scope[language], 0)}`,
    table.trimEnd(),
    ...listed(
      phrase(
        "A recorder could prove, and Baliza does not yet check",
        "Un registrador podría probarlo, y Baliza aún no lo comprueba",
      ),
      not_yet_checked,
    ),
    ...listed(phrase("No recorder can check", "Ningún registrador puede comprobarlo"), out_of_reach),
  ];
  return `${parts.join("\n\n")}\n`;
}

function figuresText({ figures }: Listed, withUnset: boolean, language: Language): string[] {
  return figures.flatMap((figure) => {
    if (figure.value === undefined && !withUnset) return [];
    const lines =
      figure.value === undefined ? [[figure.name, phrase("not set", "sin valor")[language]]] : figureLines(figure);
    const values = lines.map(([name, value]) => printable(`  ${name}: ${value}${figure.ours ? " †" : ""}`));
    // The meaning of a figure is written only in English.
    return language === "en" ? [...values, folded(figure.meaning, 6)] : values;
  });
}

/** One rule, with its article and figures in each rulebook given. */
export function ruleText(uses: { book: string; rule: Listed }[], language: Language): string {
  const { id, title, explanation, responsible, needs } = uses[0].rule;
  const parts = [
    `${printable(`${id}: ${title[language]}`)}\n${folded(explanation[language], 0)}`,
    joinPhrases(
      [
        phrase("Answers for it: {responsible}", "Responde: {party}", { responsible, party: TERMS[responsible] }),
        needs.length > 0 && phrase("Needs: {needs}", "Necesita: {needs}", { needs: needs.join(", ") }),
      ],
      "\n",
    )[language],
    ...uses.map(({ book, rule }) =>
      [printable(`${book}: ${rule.article}`), ...figuresText(rule, uses.length === 1, language)].join("\n"),
    ),
  ];
  if (uses.some(({ rule }) => rule.figures.some(({ ours }) => ours))) parts.push(OURS[language]);
  return `${parts.join("\n\n")}\n`;
}
