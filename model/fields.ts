/** Pieces that several reference files share. */
import { z } from "zod";
import { phrase } from "./phrase.ts";
import { remedy } from "./validate.ts";

export const kmh = z.number().min(0).max(600).describe("km/h");
export const direction = z.enum(["increasing", "decreasing"]);
export type Direction = z.output<typeof direction>;

/** Text that YAML or a spreadsheet may have turned into a number, as in `track: 1`. */
export const label = z
  .union([z.string().trim().min(1).max(200), z.number()], {
    error: remedy(phrase("Give a name or a number.", "Indique un nombre o un número.")),
  })
  .transform(String);

const PK_REMEDY = remedy(
  phrase("Give a kilometre point, as 84.413 or 84+413.", "Indique un punto kilométrico, como 84.413 o 84+413."),
);
export const pk = z
  .union([z.number(), z.string().regex(/^\d+\+\d{3}$/, PK_REMEDY)], { error: PK_REMEDY })
  .transform((value) => (typeof value === "number" ? value : Number(value.replace("+", "."))));

/** Its kilometres may be in either order. */
export const span = { from: pk, to: pk };

export const instant = z.iso.datetime({
  offset: true,
  error: remedy(
    phrase(
      "Give a date and time, as 2024-03-12T10:00:00+01:00.",
      "Indique una fecha con su hora, como 2024-03-12T10:00:00+01:00.",
    ),
  ),
});
export const day = z.iso.date({
  error: remedy(phrase("Give a date, as 2024-03-12.", "Indique una fecha, como 2024-03-12.")),
});
export const dateOrder = z.enum(["dmy", "mdy"]);

function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone: name }));
  } catch {
    return false;
  }
}

export const timeZone = z
  .string()
  .refine(
    isTimeZone,
    remedy(phrase("Give an IANA time zone, as Europe/Madrid.", "Indique una zona horaria, como Europe/Madrid.")),
  );
