/** Writes docs/rules.md from the rules themselves. */
import { ASPECTS, EVENTS } from "../../model/channels.ts";
import { ORDER_MEANINGS } from "../../model/order.ts";
import { describeRulebook, RULE_SUMMARIES, RULEBOOK_IDS } from "../../rules/catalogue.ts";
import { figureLines } from "../../rules/figure-text.ts";

const books = RULEBOOK_IDS.map((id) => describeRulebook(id));
const code = (text) => `\`${text}\``;
const table = (headings, rows) =>
  [headings, headings.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
const ruleIn = (book, id) => book.rules.find((rule) => rule.id === id);

const INTRODUCTION = `# Rules

<!-- Generated from rules/. Update it with: npx vitest run tests/rules/manual.test.ts -u -->

\`\`\`sh
baliza rules rcf                           # list a rulebook
baliza rules nec-1997 asfa-acknowledge     # explain a rule; --lang es for Spanish, --json for a program
\`\`\`

A value equal to its limit complies. A figure marked † is in no regulation: it is Baliza's default. [Your own rulebook](rulebooks.md) can change any figure.`;

const EVIDENCE = `## What counts as evidence

| situation | result |
| --- | --- |
| A rule lacks a channel, a document or the orders | Not assessed, with what to supply |
| A deadline runs into a gap, or past the end of the recording | Not assessed |
| A value is flagged as suspect | It is read as missing, so it neither accuses nor clears |
| Speed is above a limit that only may apply: an LTV with a condition, a limit on one track when the track is unknown, an uncertain position | An advisory, and the run is \`incomplete\` |
| Speed is above the lowest limit that an unknown regime, track, ASFA state or direction of push could set | The run is \`incomplete\`. It is a violation only above the highest |
| The train moves through a gap, beyond the speed table, with no position, or under BCA with no \`cab_limit\` | The run is \`incomplete\` |
| Nothing shows shunting, a degraded block, or unusual traction | They are taken to be absent |
| One cause of overspeed has no data, such as signal aspects or a braking table | That cause is listed as not assessed, and the verdict rests on the others |
| A limit lies wholly between two samples, both above it | A finding marked as inferred, at the lower speed |

The regime and the track come from the recording, else from \`regime\` and \`track\` orders, else from the line's \`default_regime\` and \`default_track\`. Under \`nec-1997\`, a \`cab_limit\` with none of these and no balises means BCA. A train at 1 km/h† or less is at rest. Night is from the end of civil twilight†, and twilight counts as unknown. A run starts at its origin when it starts at rest within 500 m† of the station that the train document gives as \`origin\`; with no \`origin\`, a finding that depends on it is an advisory.`;

function figuresOf(id) {
  const rows = new Map();
  for (const book of books) {
    for (const figure of ruleIn(book, id)?.figures.filter(({ value }) => value !== undefined) ?? []) {
      for (const [name, value] of figureLines(figure)) {
        const cells = `${code(name)} | ${code(value)}${figure.ours ? " †" : ""}`;
        rows.set(cells, [...(rows.get(cells) ?? []), book.id]);
      }
    }
  }
  const having = books.filter((book) => ruleIn(book, id));
  const { figures } = ruleIn(having[0], id);
  if (figures.length === 0) return [];
  const values = [...rows].map(([cells, ids]) => [
    cells,
    ids.length === having.length && ids.length > 1 ? "all" : ids.join(", "),
  ]);
  const place = ([cells]) => figures.findIndex(({ name }) => name === cells.match(/\w+/)[0]);
  return [
    figures.map(({ name, meaning }) => `- ${code(name)}: ${meaning}.`).join("\n"),
    table(
      ["figure", "value", "rulebook"],
      values.toSorted((a, b) => place(a) - place(b)),
    ),
  ];
}

function section({ id, title, explanation, responsible, needs }) {
  const needed = needs.length > 0 ? ` It needs ${needs.map(code).join(", ")}.` : "";
  const answers = responsible === "undetermined" ? "" : ` The ${responsible} answers for it.`;
  return [`### ${id}`, `**${title.en}** (${title.es}). ${explanation.en}${answers}${needed}`, ...figuresOf(id)];
}

export function manual() {
  const parts = [
    INTRODUCTION,
    "## Rulebooks",
    table(
      ["rulebook", "text", "scope"],
      books.map(({ id, title, scope }) => [code(id), title.en, scope.en]),
    ),
    table(
      ["rule", ...RULEBOOK_IDS],
      RULE_SUMMARIES.map(({ id }) => [`[${id}](#${id})`, ...books.map((book) => ruleIn(book, id)?.article ?? "")]),
    ),
    EVIDENCE,
    "## What Baliza does not yet check",
    "A recorder could prove these. `compliant` says nothing of them.",
    table(
      ["articles", "subject"],
      books.flatMap((book) => book.not_yet_checked.map(({ articles, en }) => [articles, en])),
    ),
    "## What no recorder can check",
    "`compliant` says nothing of these either.",
    table(
      ["articles", "subject"],
      books.flatMap((book) => book.out_of_reach.map(({ articles, en }) => [articles, en])),
    ),
    "## Each rule",
    ...RULE_SUMMARIES.flatMap(section),
    "## Events and aspects",
    table(
      ["`event`", "meaning"],
      Object.entries(EVENTS).map(([name, meaning]) => [code(name), meaning]),
    ),
    `The \`aspect\` channel names the signal passed on its row, and \`aspect_speed\` the figure on its screen: ${ASPECTS.map(code).join(", ")}.`,
    "## Orders",
    "An order with no `train` is for every train. With no `until`, a restriction for every train lasts until further order, and any other order 12 hours†.",
    table(
      ["`kind`", "meaning"],
      Object.entries(ORDER_MEANINGS).map(([kind, meaning]) => [code(kind), meaning]),
    ),
  ];
  return `${parts.join("\n\n")}\n`;
}
