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
| A button is missing from a recorder that is not known to log it, or is late by less than the sampling step | Not assessed, unless the equipment bears it out by braking as the time runs out |
| The speed is uncertain | The driver is accused on the least that it could have been, and cleared on the greatest. [Runs](runs.md) says how both are found |
| Something that an order could allow, with no list of orders | Never a violation. A pass of a signal, a rollback, a missed stop or a place of stabling is an advisory, and anything else is not assessed. A test run and an exceptional composition are the two exceptions: they are judged as ordinary trains until their orders are supplied |
| Speed is above a limit that only may apply: an LTV with a condition, a limit on one track when the track is unknown, an uncertain position | An advisory, and the run is \`incomplete\` |
| Speed is above the lowest limit that an unknown regime, track, ASFA state or direction of push could set | The run is \`incomplete\`. It is a violation only above the highest |
| The train moves through a gap, beyond the speed table, with no position, or under BCA with no \`cab_limit\` | The run is \`incomplete\` |
| Nothing shows shunting, a degraded block, or unusual traction | They are taken to be absent |
| One cause of overspeed has no data, such as signal aspects or a braking table | That cause is listed as not assessed, and the verdict rests on the others |
| A limit lies wholly between two samples, both above it | A finding marked as inferred, at the lower speed |

The regime and the track come from the recording, else from \`regime\` and \`track\` orders, else from the line's \`default_regime\` and \`default_track\`. Under \`nec-1997\`, a \`cab_limit\` with none of these and no balises means BCA. A train at 1 km/h† or less is at rest. Night is from the end of civil twilight†, and twilight counts as unknown. A run starts at its origin when it starts at rest within 500 m† of the station that the train document gives as \`origin\`; with no \`origin\`, a finding that depends on it is an advisory.`;

const WHAT_WENT_ON = `## What was going on

Each run is first read as movements, and as passages of signals. The rules then judge those. Figures in this section are Baliza's†, unless an article is named.

| movement | what shows it | what follows |
| --- | --- | --- |
| Hauled | The vehicle moves with no active cab, with its reverser in neutral or with ETCS asleep, and gains more speed than the slope could give | Its own equipment is not judged. An excess of speed is only an advisory, until the leading cab's recording is supplied |
| Coupled | Two vehicles have one train number at one time and place, or a hauled one starts and stops with another | The train is judged from the leading cab, and its kilometres and violations count once. The leading cab is the one that was driven, else the one with ASFA at work, else the one further on |
| Shunting | The \`movement\` channel; else ASFA in MBRA mode, ETCS in SH mode, or going to and fro inside a shunting zone | The shunting speeds apply, and setting back is allowed |
| Turn-back | The direction changes, and so does the cab, the driver or the train number; or the reverser is forward again; or the train is within 1 km of a station | Nothing, unless it is between two stations |
| Setting back | The reverser is in reverse, or the direction changes with no time to change ends | It needs an order. A locomotive that sets back with its train is propelling |
| Rollback | The train moves backwards with no sign of power, for up to 50 m or down a known slope | It is a finding of [reversing](#reversing) |
| Runaway | The train moves from rest with nobody driving, no faster than the slope could make it | It is the one violation. An excess or a signal passed on the way is an advisory |

A signal's aspect comes from the \`aspect\` channel, else from its ASFA balise, else from the signalling's own log (\`--aspects\`). The log counts only where it shows one aspect for 30 s either side of the train, and it proves a pass at danger only where that holds for 200 s, because the two clocks differ.

| a signal at stop is passed | result |
| --- | --- |
| By an order for that signal: the one that it names, or the listed signal nearest to its kilometre | Lawful after a stop |
| At a \`permissive\` signal, after a stop | Lawful. The wait, the 40 km/h to the next signal and the 30 km/h over its switches are checked (RCF 2.1.2.7) |
| At an \`intermediate\` signal, under degraded BT or while setting back by order | The signal is ignored (RCF 4.4.2.3, 3.6.2.3) |
| Under BCA, or ETCS in full supervision | The cab prevails, except on release speed (RCF 5AN1.1.1.2) |
| After a clear previa, or with no warning and no room to stop | An advisory against the infrastructure, with no regulator code (RD 929/2020 annex IV) |
| With the override, where the aspect is not known | An advisory, since some aspects allow that. It is a violation above 50 km/h, or with no stop at an intermediate signal |
| With the override, where the aspect is known to be stop | A violation |
| After a stop, with no list of orders | An advisory. With no stop it is a violation, since no order allows that |
| By a bare L8, within 5 km of listed signals and at none of them | Not assessed, since some recorders print L8 for other things |

ASFA Digital's controls are worked out from the balises, the mode and the type, where the recording has no curves. Their final speeds are those of RCF 5AP1.1.4.2. The slopes of the curves and most speeds after aumento come from the public simulator cesarBLG/ASFA, since Adif's specification is not public, and they never ground a violation by themselves. A recorder that logs one of ASFA's buttons is taken to log aumento too.

## Who answers

Each rule names who usually answers for it. The driver answers only with the warning and the means, so these take its place.

| situation | who answers |
| --- | --- |
| A full brake does not slow the train. This covers whatever starts from the driver's first braking until the stop | The equipment |
| The train has gained 5 km/h over 30 s under a service brake whose pressure is not recorded | Undetermined |
| The vehicle is hauled, or has run away | Undetermined |
| A previa is passed too fast after a clear signal | Undetermined |
| A signal changes too late | The infrastructure |
| An emergency brake, by itself | Undetermined |`;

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
    WHAT_WENT_ON,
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
