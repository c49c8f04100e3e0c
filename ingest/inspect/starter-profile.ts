import { stringify } from "yaml";
import type { Profile } from "../../model/profile.ts";
import { type Answer, answered, type Question } from "../../model/question.ts";
import type { InspectedColumn, Inspection } from "./inspect.ts";

const flow = (value: unknown): string =>
  stringify(value, { collectionStyle: "flow", lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true }).trim();
const EXAMPLES: Partial<Record<Question["about"], Answer>> = {
  day: "2024-03-12",
  route: { from: 0, direction: "increasing" },
};
const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, " ");

/** A question's likeliest answer, or else an example of one, as a line of a profile. */
export function settingText(question: Question, given: Profile = {}): string {
  const answer =
    question.suggested ??
    EXAMPLES[question.about] ??
    (question.about === "column" ? "HEADING" : question.options[0].value);
  const key = question.setting[0] as keyof Profile;
  return `${key}: ${flow(answered(given, question, answer)[key])}`;
}

function columnLine(column: InspectedColumn, given: Profile): string {
  const { heading, role, unit, per_row, examples, suggested_role } = column;
  const name = oneLine(heading);
  const shown = `# ${oneLine(examples.join(" | "))}`.trimEnd();
  if (!role) return `  # ${suggested_role ?? "CHANNEL"}: ${flow(name)}  ${shown}`;
  const stated = given.columns?.[role];
  const settings = {
    column: name,
    unit: unit ?? undefined,
    per_row: per_row || undefined,
    ...(typeof stated === "object" && stated),
  };
  const plain = Object.values(settings).filter((value) => value !== undefined).length === 1;
  return `  ${role}: ${flow(plain ? name : settings)}  ${shown}`;
}

/** What a profile can add, in comments. A setting of a column is offered on that column's own line. */
function suggestions({ columns, channels, refusal, questions }: Inspection, given: Profile): string[] {
  const asked = questions.filter(({ setting }) => setting[0] !== "columns");
  const offers: [needed: unknown, key: keyof Profile, line: string][] = [
    [
      columns.length === 0 && refusal,
      "header",
      "header: [time, speed]  # the columns in order, where the file's own header fails",
    ],
    [
      !channels.includes("vehicle"),
      "constants",
      "constants: { vehicle: 100-012 }  # for what the file has no column for",
    ],
    [true, "on_change", "on_change: true  # if the recorder writes a row only when something changes"],
  ];
  const isOpen = (key: keyof Profile): boolean =>
    given[key] === undefined && !asked.some(({ setting }) => setting[0] === key);
  return [
    ...asked.map((question) => {
      const replaces =
        question.setting[0] in given ? " Put this in the place of the line above with the same key." : "";
      return `# ${settingText(question, given)}  # ${oneLine(question.text.en)}${replaces}`;
    }),
    ...offers.flatMap(([needed, key, line]) => (needed && isOpen(key) ? [`# ${line}`] : [])),
  ];
}

/** The questions about a column that is read, each with the line to put in the place of the column's own. */
function alternatives({ heading, role }: InspectedColumn, { questions }: Inspection, given: Profile): string[] {
  return questions.flatMap((question) => {
    const { setting, suggested, text } = question;
    if (!role || setting[0] !== "columns" || setting[1] !== role || suggested === undefined) return [];
    const named = answered(given, { setting: ["columns", role, "column"] }, oneLine(heading));
    const settings = answered(named, question, suggested).columns?.[role];
    return [`  # ${oneLine(text.en)} Then change the line above to`, `  # ${role}: ${flow(settings)}`];
  });
}

/** A profile that reads the file just as it was read, with what else could be said in comments. */
export function starterProfile(inspection: Inspection, given: Profile = {}): string {
  const { columns: stated = {}, ...rest } = given;
  const settings = { ...rest, date_order: rest.date_order ?? inspection.date_order ?? undefined };
  const shown = new Set<string | null>(inspection.columns.map(({ role }) => role));
  return [
    "# To read a column that is in a comment, remove its # and, where it says CHANNEL, put a channel.",
    "# To give a unit: speed: { column: Vel, unit: mph }",
    ...Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : [`${key}: ${flow(value)}`])),
    ...suggestions(inspection, given),
    "columns:",
    ...Object.entries(stated).flatMap(([role, value]) => (shown.has(role) ? [] : [`  ${role}: ${flow(value)}`])),
    ...inspection.columns
      .filter(({ heading }) => heading)
      .flatMap((column) => [columnLine(column, given), ...alternatives(column, inspection, given)]),
    "",
  ].join("\n");
}
