import { z } from "zod";
import { assemblySettingsSchema } from "./assembly-settings.ts";
import { CHANNEL_NAMES, type ChannelName } from "./channels.ts";
import { dateOrder, label, timeZone } from "./fields.ts";
import { phrase } from "./phrase.ts";
import { remedy } from "./validate.ts";

/** What a column can be: a channel, a part of the time, or a part of a table with one row per variable. */
export type Role = ChannelName | "time" | "date" | "variable" | "value" | "unit";
export const ROLES: Role[] = ["time", "date", ...CHANNEL_NAMES, "variable", "value", "unit"];

const columnSettings = z.strictObject({
  column: label.optional().describe("Its heading, where that is not a usual one"),
  unit: z.string().optional().describe("As mph, m/s, mi, psi or bar; for the time, s, ms, min or excel"),
  scale: z.number().positive().optional().describe("Multiplies each value first: 0.1 for tenths"),
  per_row: z.boolean().optional().describe("For the odometer: each value is the distance since the row before"),
  values: z
    .record(z.string(), z.union([z.literal(""), label]))
    .optional()
    .describe('What the recorder writes, and what it means; "" for an empty cell, and "L8+override" for two events'),
});

const settings = {
  sheet: label.optional().describe("The sheet of a workbook"),
  separator: z
    .string()
    .regex(
      /^[\t !#-/:-@[-`{-~]$/,
      remedy(
        phrase(
          "Give one punctuation mark, a tab or a space.",
          "Indique un solo signo de puntuación, un tabulador o un espacio.",
        ),
      ),
    )
    .optional()
    .describe("Between cells; a space for a printout"),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark, where 1.234 could be read both ways"),
  header: z.array(label).min(1).optional().describe("The columns' names in order, where the file's cannot be used"),
  timezone: timeZone.optional().describe("Of times with no offset; without it, the line's"),
  date_order: dateOrder.optional().describe("Whether 03/04/2024 has the day or the month first"),
  on_change: z.boolean().optional().describe("The recorder writes a row only when something changes"),
  ...assemblySettingsSchema.shape,
  columns: z
    .partialRecord(
      z.enum(ROLES),
      z.union([label, columnSettings], {
        error: remedy(
          phrase("Give a heading, or {example}.", "Indique un encabezado, solo o con su unidad.", {
            example: "{ column, unit }",
          }),
        ),
      }),
    )
    .optional()
    .describe("Columns that are not named here are found by their headings"),
  constants: z
    .partialRecord(z.enum(["date", ...CHANNEL_NAMES]), label)
    .optional()
    .describe("Values for what the file has no column for"),
  ignore: z.array(label).optional().describe("Headings of columns that must not be read"),
};

/** How one recorder's export maps to the channels. */
export const profileSchema = z.strictObject({
  $schema: z.string().optional(),
  ...settings,
  files: z
    .array(z.strictObject({ match: label.describe("A file name, in which * and ? are wildcards"), ...settings }))
    .max(1000)
    .optional()
    .describe("Settings for some files only, laid over the others"),
});

export type Profile = z.output<typeof profileSchema>;
export type ColumnSettings = z.output<typeof columnSettings>;

/** Wildcards without a regular expression, which many stars would make slow. */
function matches(pattern: string, name: string): boolean {
  let [p, n, star, resume] = [0, 0, -1, 0];
  while (n < name.length) {
    if (pattern[p] === "*") [star, resume] = [++p, n];
    else if (pattern[p] === "?" || pattern[p] === name[n]) [p, n] = [p + 1, n + 1];
    else if (star >= 0) [p, n] = [star, ++resume];
    else return false;
  }
  return /^\**$/.test(pattern.slice(p));
}

/** The profile as it applies to one file, with every entry of `files` that matches its name laid over it. */
export function profileFor(profile: Profile, path: string): Profile {
  const { files = [], ...common } = profile;
  const name = path.replace(/^.*[\\/]/, "").toLowerCase();
  let result: Profile = common;
  for (const { match, ...own } of files) {
    if (!matches(match.toLowerCase(), name)) continue;
    const columns = { ...result.columns, ...own.columns };
    result = { ...result, ...own, columns, constants: { ...result.constants, ...own.constants } };
  }
  return result;
}
