/** What an investigator writes into a case, checked against the run that it is about. */
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { instant } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { validate } from "../../model/validate.ts";
import { addCaseEntry } from "../../store/cases.ts";
import type { Store } from "../../store/core/store.ts";
import { prose } from "../../store/reviews.ts";
import { incidentSchema } from "./incident.ts";
import { investigate } from "./investigate.ts";
import { iso } from "./moments.ts";
import type { Case, Incident } from "./shapes.ts";
import { findSubject } from "./subject.ts";

const caseSchema = z.strictObject({ title: z.string().trim().min(1).max(200), incident: z.looseObject({}) });
const entrySchema = z.discriminatedUnion("entry", [
  z.strictObject({ entry: z.literal("note"), time: instant, text: prose.min(1).max(2000) }),
  z.strictObject({ entry: z.literal("withdrawal"), note: z.int().min(1) }),
  z.strictObject({ entry: z.literal("conclusion"), text: prose.min(1) }),
  z.strictObject({ entry: z.literal("reopening") }),
]);

export type NewCase = { title: string; incident: Incident };
export type NewCaseEntry = z.input<typeof entrySchema>;

/** Starts a case, or changes the title and the view of an earlier one. Gives its id. */
export async function saveCase(store: Store, actor: string, input: unknown, earlier?: Case): Promise<string> {
  const given = validate(
    caseSchema,
    earlier ? { title: earlier.title, incident: {}, ...(input as object) } : input,
    "case",
  );
  if (earlier && Object.keys(given.incident).some((name) => !["minutes", "km", "offset"].includes(name)))
    throw new InputError(
      phrase("A case keeps its run and its moment", "Un caso conserva su circulación y su instante"),
      phrase("Save another case for another incident.", "Guarde otro caso para otro suceso."),
    );
  const { run, focus, nearby, incident } = await investigate(store, { ...earlier?.incident, ...given.incident });
  return addCaseEntry(store, actor, earlier?.id, {
    entry: "saved",
    text: given.title,
    incident: JSON.stringify({ ...incident, run: run.id, time: focus.time }),
    runs: [run.id, ...nearby.map((other) => other.run.id)],
  });
}

export async function writeInCase(
  store: Store,
  actor: string,
  { id, incident }: Case,
  input: unknown,
): Promise<string> {
  const given = validate(entrySchema, input, "entry");
  if (given.entry !== "note") return addCaseEntry(store, actor, id, given);
  const { time } = (await findSubject(store, validate(incidentSchema, incident, "case"))).run.samples;
  const ms = Date.parse(given.time);
  if (ms < time[0] || ms > time[time.length - 1])
    throw new InputError(
      phrase("The run was not recorded at that time", "La circulación no tiene registro a esa hora"),
      phrase("Pin the note to a moment of the run.", "Fije la nota a un instante de la circulación."),
    );
  return addCaseEntry(store, actor, id, { entry: "note", text: given.text, moment: iso(ms) });
}
