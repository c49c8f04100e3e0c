/** What is asked of an investigation, as it is typed. */
import { z } from "zod";
import { label, pk } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { wallToUtc } from "../../model/time-zone.ts";
import { remedy } from "../../model/validate.ts";

const TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/;

export function instantIn(timeZone: string, text: string): number {
  const written = text.replace(" ", "T");
  if (TIME.exec(text)?.[1]) return Date.parse(written);
  const wallMs = Date.parse(`${written}Z`);
  return Number.isNaN(wallMs) ? wallMs : wallToUtc(timeZone, wallMs);
}

const isTime = (text: string): boolean =>
  TIME.test(text) && !Number.isNaN(instantIn("UTC", text)) && z.iso.date().safeParse(text.slice(0, 10)).success;

const asNumber = (value: unknown): unknown =>
  typeof value === "string" && /^\s*-?\d+([.,]\d+)?\s*$/.test(value) ? Number(value.replace(",", ".")) : value;
export const typedPk = z.preprocess(asNumber, pk);
export const typedNumber = (least: number, most: number) => z.preprocess(asNumber, z.number().min(least).max(most));

/** A run's id and its seconds. Seconds alone are those of the investigated run. */
const OFFSET = /^(?:(\w{8,64}):)?([+-]?\d+(?:\.\d{1,3})?)$/;
const MOST_OFFSET_S = 86_400;

const offsetsIn = (text: string): [run: string, seconds: number][] =>
  text.split(",").flatMap((part) => {
    const [, run = "", seconds] = OFFSET.exec(part.trim()) ?? [];
    return part.trim() ? [[run, Number(seconds)]] : [];
  });

const offset = z
  .preprocess((value) => (typeof value === "number" ? String(value) : value), z.string().max(2000))
  .transform(offsetsIn)
  .refine(
    // Two for one run are most likely one number with a decimal comma.
    (all) => all.every(([, seconds]) => Math.abs(seconds) <= MOST_OFFSET_S) && new Map(all).size === all.length,
    remedy(
      phrase(
        "Give the seconds to add to the recorder's time, as 12 or -3.5, up to a day. For another train, put its run's id and a colon first.",
        "Indique los segundos que hay que sumar a la hora del registrador, como 12 o -3.5, hasta un día.",
      ),
    ),
  );

const GIVE_A_TIME = phrase(
  "Give a date and time, as 2024-03-12T11:00 or 2024-03-12T10:00:41Z.",
  "Indique la fecha y la hora, como 2024-03-12T11:00 o 2024-03-12T10:00:41Z.",
);

export const incidentSchema = z.strictObject({
  case: label.optional(),
  run: label.optional(),
  train: label.optional(),
  vehicle: label.optional(),
  line: label.optional(),
  pk: typedPk.optional(),
  time: z.string().refine(isTime, remedy(GIVE_A_TIME)).optional(),
  minutes: typedNumber(0.1, 720).default(5),
  km: typedNumber(0.1, 200).default(10),
  offset: offset.optional(),
});
export type Wanted = z.output<typeof incidentSchema>;
