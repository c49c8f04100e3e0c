/** Pieces that several reference files share. */
import { z } from "zod";

export const kmh = z.number().min(0).max(600).describe("km/h");
export const direction = z.enum(["increasing", "decreasing"]);
export type Direction = z.output<typeof direction>;

/** Text that YAML or a spreadsheet may have turned into a number, as in `track: 1`. */
export const label = z
  .union([z.string().trim().min(1).max(200), z.number()], { error: "Give a name or a number." })
  .transform(String);

const PK_REMEDY = "Give a kilometre point, as 84.413 or 84+413.";
export const pk = z
  .union([z.number(), z.string().regex(/^\d+\+\d{3}$/, PK_REMEDY)], { error: PK_REMEDY })
  .transform((value) => (typeof value === "number" ? value : Number(value.replace("+", "."))));

/** Its kilometres may be in either order. */
export const span = { from: pk, to: pk };

export const instant = z.iso.datetime({ offset: true, error: "Give a date and time, as 2024-03-12T10:00:00+01:00." });
export const day = z.iso.date({ error: "Give a date, as 2024-03-12." });
export const dateOrder = z.enum(["dmy", "mdy"]);

function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone: name }));
  } catch {
    return false;
  }
}

export const timeZone = z.string().refine(isTimeZone, "Give an IANA time zone, as Europe/Madrid.");
