import type { z } from "zod";
import type { Sentence } from "../../model/phrase.ts";
import type { Assumptions } from "../journey/witness.ts";
import type { Entry, Rule } from "../rule.ts";

type Chapter = Sentence & { articles: string };

/** A rulebook is data: it picks rules, and gives them their articles and figures. */
export interface Rulebook {
  id: string;
  title: Sentence;
  /** The text it follows, and where that applies. */
  scope: Sentence;
  /** Raise it when a rule's code changes what it finds. A change of figures changes the version by itself. */
  edition: number;
  unrecorded: Assumptions["unrecorded"];
  entries: Entry[];
  /** What a recorder could prove, and Baliza does not yet check. */
  notYetChecked: Chapter[];
  /** What the text governs and no recorder can see. */
  outOfReach: Chapter[];
}

type Given<F extends z.ZodObject> =
  Record<string, never> extends z.input<F> ? [figures?: z.input<F>] : [figures: z.input<F>];

export function entry<F extends z.ZodObject>(rule: Rule<F>, article: string, ...[figures]: Given<F>): Entry {
  return { rule, article, figures: figures ?? {} };
}
