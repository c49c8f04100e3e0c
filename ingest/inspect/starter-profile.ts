import { stringify } from "yaml";
import type { Profile } from "../../model/profile.ts";
import type { InspectedColumn, Inspection } from "./inspect.ts";

const flow = (value: unknown): string =>
  stringify(value, { collectionStyle: "flow", lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true }).trim();
const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, " ");

function columnLine({ heading, role, unit, per_row, examples }: InspectedColumn, given: Profile): string {
  const name = oneLine(heading);
  const shown = `# ${oneLine(examples.join(" | "))}`.trimEnd();
  if (!role) return `  # CHANNEL: ${flow(name)}  ${shown}`;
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

/** What a profile can add, offered where the file seems to need it. */
function suggestions(
  { timezone_assumed, columns, channels, refusal, date_order }: Inspection,
  given: Profile,
): string[] {
  const clockOnly = columns.some(({ role, examples }) => role === "time" && /^\d\d?:[\d:.,]+$/.test(examples[0]));
  const needsDate = clockOnly && !columns.some(({ role }) => role === "date");
  const constants = [needsDate && "date: 2024-03-12", !channels.includes("vehicle") && "vehicle: 100-012"].filter(
    Boolean,
  );
  const offers: [needed: unknown, key: keyof Profile, line: string][] = [
    [
      timezone_assumed || refusal,
      "timezone",
      "timezone: Europe/Madrid  # of times with no offset; without it, the line's",
    ],
    [refusal && !date_order, "date_order", "date_order: dmy  # or mdy, where 03/04/2024 could be either"],
    [
      columns.length === 0 && refusal,
      "header",
      "header: [time, speed]  # the columns in order, where the file's own header fails",
    ],
    [
      constants.length > 0,
      "constants",
      `constants: { ${constants.join(", ")} }  # for what the file has no column for`,
    ],
    [true, "on_change", "on_change: true  # if the recorder writes a row only when something changes"],
  ];
  return offers.flatMap(([needed, key, line]) => (needed && given[key] === undefined ? [`# ${line}`] : []));
}

/** A profile that reads the file just as it was read, with what else could be said in comments. */
export function starterProfile(inspection: Inspection, given: Profile = {}): string {
  const { columns: stated = {}, ...rest } = given;
  const settings = { ...rest, date_order: rest.date_order ?? inspection.date_order ?? undefined };
  const shown = new Set<string | null>(inspection.columns.map(({ role }) => role));
  return [
    "# To read a column that is in a comment, remove its # and put a channel for CHANNEL.",
    "# To give a unit: speed: { column: Vel, unit: mph }",
    ...Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : [`${key}: ${flow(value)}`])),
    ...suggestions(inspection, given),
    "columns:",
    ...Object.entries(stated).flatMap(([role, value]) => (shown.has(role) ? [] : [`  ${role}: ${flow(value)}`])),
    ...inspection.columns.filter(({ heading }) => heading).map((column) => columnLine(column, given)),
    "",
  ].join("\n");
}
