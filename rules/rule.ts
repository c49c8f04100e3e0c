import type { z } from "zod";
import type { Finding, Party, Severity } from "../model/finding.ts";
import { phrase, type Sentence } from "../model/phrase.ts";
import type { Journey } from "./journey/journey.ts";
import type { Stretch } from "./kernels/stretches.ts";
import type { Need } from "./needs.ts";

/** A finding's `phrase`. Its values come later: `{limit}`, `{observed}`, `{source}` and the names of `details`. */
export const wording = (en: string, es: string): Sentence => phrase(en, es);

/** What a rule found, with its `wording`. Whatever it leaves out is taken from the rule and the rulebook. */
export interface Breach extends Sentence {
  rows: Stretch;
  kind?: Finding["kind"];
  /** What keeps it from being proven. It makes the finding an advisory. */
  doubt?: Sentence;
  cause?: string;
  article?: string;
  limit?: number;
  observed?: number;
  unit?: string;
  source?: string;
  inferred?: boolean;
  severity?: Severity;
  responsible?: Party;
  regulatorCode?: string;
  details?: Finding["details"];
}

/** What a rule could not judge, and what to supply. */
export interface Unassessed {
  missing: Sentence;
  cause?: string;
  /** Without it, the whole run. */
  rows?: Stretch;
  /** Speed could not be assessed here, so the run cannot be called compliant. */
  blocksVerdict?: boolean;
}

export type Outcome = Breach | Unassessed;

export interface Rule<Figures extends z.ZodObject = z.ZodObject> {
  id: string;
  title: Sentence;
  explanation: Sentence;
  responsible: Party;
  severity: Severity;
  /** Its code in RD 929/2020 annex III. Without it, "other rules". */
  regulatorCode?: string;
  /** Without one of these the rule is not assessed. */
  needs: Need[];
  /** About lineside signals or ASFA, which have no force under BCA or the full supervision of ETCS. */
  lineside?: true;
  /** About running under BCA, so that a run known never to be under it lacks nothing. */
  bca?: true;
  /** Rules whose advisories, when they start during this rule's finding or just after, are part of its story. */
  absorbs?: string[];
  /** A figure with a default is in no regulation: it is ours. The rulebook gives all the others. */
  figures: Figures;
  /** A rule over several runs has none: the store answers it. */
  check?(run: Journey, figures: z.output<Figures>): Iterable<Outcome>;
}

export function defineRule<Figures extends z.ZodObject>(rule: Rule<Figures>): Rule<Figures> {
  return rule;
}

export interface Entry {
  rule: Rule;
  article: string;
  figures: Record<string, unknown>;
}

/** A rule with all its figures, ours included. */
export interface RuleInForce extends Entry {
  rulebook: string;
  version: string;
}
