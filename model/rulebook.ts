import { z } from "zod";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES } from "./channels.ts";
import { kmh, label, pk } from "./fields.ts";
import { PARTIES, SEVERITIES } from "./finding.ts";
import { phrase } from "./phrase.ts";
import { remedy } from "./validate.ts";

const id = z
  .string()
  .regex(
    /^[a-z0-9][a-z0-9._-]{0,63}$/,
    remedy(phrase("Give lower-case letters, digits and hyphens.", "Use letras minúsculas, cifras y guiones.")),
  );
const words = z.string().trim().min(1).max(2000);
const sentence = z.union([words, z.strictObject({ es: words, en: words })], {
  error: remedy(
    phrase("Give text, or its `es` and `en`.", "Indique un texto, o sus versiones en español y en inglés."),
  ),
});
const seconds = z.number().min(0).max(86_400);
const events = z.array(label).min(1).max(50);

const states = z
  .partialRecord(z.enum(CODE_NAMES), z.union([label, z.array(label).min(1)]))
  .superRefine((given, context) => {
    for (const name of CODE_NAMES) {
      const known: readonly string[] = CODE_CHANNELS[name];
      const input = [given[name] ?? []].flat().find((value) => !known.includes(value));
      if (input)
        context.addIssue({
          code: "custom",
          path: [name],
          input,
          message: remedy(
            phrase("Give one of: {values}.", "Indique uno de estos valores: {values}.", { values: known.join(", ") }),
          ),
        });
    }
  })
  .describe("State channels, and the value or values each must have");

const bounds = { channel: z.enum(NUMBER_NAMES), at_least: z.number().optional(), at_most: z.number().optional() };
const bounded = (given: { at_least?: number; at_most?: number }) => (given.at_least ?? given.at_most) !== undefined;
const BOUND_REMEDY = remedy(phrase("Give at_least, at_most or both.", "Indique un mínimo, un máximo o ambos."));

const kernels = {
  ceiling: z
    .strictObject({
      kmh,
      from: pk.optional(),
      to: pk.optional(),
      before: z.enum(["stop", "booked_stop", "station", "signal"]).optional(),
      within_m: z.number().positive().max(100_000).optional(),
    })
    .refine(
      ({ from, to }) => (from === undefined) === (to === undefined),
      remedy(phrase("Give both from and to, or neither.", "Indique los dos puntos kilométricos, o ninguno.")),
    )
    .refine(
      ({ before, within_m }) => !before === !within_m,
      remedy(
        phrase(
          "Give both before and within_m, or neither.",
          "Indique ante qué rige y a qué distancia, o ninguna de las dos cosas.",
        ),
      ),
    )
    .refine(
      ({ from, before }) => from === undefined || !before,
      remedy(
        phrase(
          "Give kilometres or before, not both.",
          "Indique los puntos kilométricos o ante qué rige, pero no ambas cosas.",
        ),
      ),
    )
    .describe("A speed not to exceed: everywhere, between two kilometres, or on the approach to something"),
  episode: z
    .strictObject({ ...bounds, for_seconds: seconds.default(0) })
    .refine(bounded, BOUND_REMEDY)
    .describe("A channel that must stay within bounds while the train moves"),
  deadline: z
    .strictObject({ after: events, expect: label, within_seconds: seconds })
    .describe("An event that must follow another in time"),
  at_event: z
    .strictObject({ events, after_seconds: seconds.default(0), ...bounds })
    .refine(bounded, BOUND_REMEDY)
    .describe("A channel that must be within bounds at an event, or some seconds later"),
};

const newRule = z
  .strictObject({
    id,
    title: sentence,
    article: words.describe("The operator's own instruction that sets it"),
    kind: z.enum(["violation", "advisory"]).default("violation"),
    severity: z.enum(SEVERITIES).default("medium"),
    responsible: z.enum(PARTIES).default("driver"),
    when: states.optional(),
    ...z.object(kernels).partial().shape,
  })
  .refine(
    (rule) => Object.keys(kernels).filter((name) => name in rule).length === 1,
    remedy(
      phrase(
        "Give exactly one of: {kinds}.",
        "Indique una sola clase de regla: un techo de velocidad, un episodio, un plazo o un valor en un evento.",
        { kinds: Object.keys(kernels).join(", ") },
      ),
    ),
  );

/** An operator's rulebook file, which extends a built-in one. It is data: nothing in it is evaluated. */
export const rulebookFileSchema = z.strictObject({
  $schema: z.string().optional(),
  id,
  extends: z.string(),
  title: sentence.optional(),
  rules: z
    .record(
      z.string(),
      z.union([z.literal(["off", false]), z.record(z.string(), z.unknown())], {
        error: remedy(
          phrase("Give off, or the figures to change.", "Desactive la regla, o indique las cifras que cambian."),
        ),
      }),
    )
    .optional()
    .describe("By rule id: off, or the figures and article that differ. `baliza rules` lists them"),
  new_rules: z.array(newRule).max(200).optional(),
});

export type RulebookFile = z.output<typeof rulebookFileSchema>;
export type NewRule = z.output<typeof newRule>;
