/** What `baliza rules` prints. */
import type { Language } from "../model/phrase.ts";
import type { RulebookSummary } from "../rules/catalogue.ts";
import { figureLines } from "../rules/figure-text.ts";
import { tableText } from "./table.ts";
import { count, folded, printable } from "./text.ts";

type Listed = RulebookSummary["rules"][number];

export function rulebooksText(books: RulebookSummary[], language: Language): string {
  const rows = books.map(({ id, title, rules }) => [id, rules.length, title[language]]);
  return `${tableText(["rulebook", "rules", "title"], rows)}\n\`baliza rules RULEBOOK\` lists its rules, and \`baliza rules RULE\` explains one.\n`;
}

export function rulebookText(
  { id, version, title, scope, rules, out_of_reach }: RulebookSummary,
  language: Language,
): string {
  const table = tableText(
    ["rule", "title", "article"],
    rules.map((rule) => [rule.id, rule.title[language], rule.article]),
  );
  const beyond = out_of_reach.map((chapter) => folded(`${chapter.articles}: ${chapter[language]}`, 2));
  const parts = [
    `${printable(title[language])}\n${id}, version ${version}, ${count(rules.length, "rule")}\n${folded(scope[language], 0)}`,
    table.trimEnd(),
    ...(beyond.length > 0 ? [`No recorder can check\n${beyond.join("\n")}`] : []),
  ];
  return `${parts.join("\n\n")}\n`;
}

function figuresText({ figures }: Listed, withUnset: boolean): string[] {
  return figures.flatMap((figure) => {
    if (figure.value === undefined && !withUnset) return [];
    const lines = figure.value === undefined ? [[figure.name, "not set"]] : figureLines(figure);
    const values = lines.map(([name, value]) => printable(`  ${name}: ${value}${figure.ours ? " †" : ""}`));
    return [...values, folded(figure.meaning, 6)];
  });
}

/** One rule, with its article and figures in each rulebook given. */
export function ruleText(uses: { book: string; rule: Listed }[], language: Language): string {
  const { id, title, explanation, responsible, needs } = uses[0].rule;
  const parts = [
    `${printable(`${id}: ${title[language]}`)}\n${folded(explanation[language], 0)}`,
    `Answers for it: ${responsible}${needs.length > 0 ? `\nNeeds: ${needs.join(", ")}` : ""}`,
    ...uses.map(({ book, rule }) =>
      [printable(`${book}: ${rule.article}`), ...figuresText(rule, uses.length === 1)].join("\n"),
    ),
  ];
  if (uses.some(({ rule }) => rule.figures.some(({ ours }) => ours)))
    parts.push("† Baliza's default, which is in no regulation.");
  return `${parts.join("\n\n")}\n`;
}
