/** What a file leaves open, as a plain question whose answer is one setting of the profile. */
import { InputError, type Place } from "./errors.ts";
import { asSentence, type Sentence } from "./phrase.ts";
import type { Profile } from "./profile.ts";
import type { Route } from "./route.ts";

export type Answer = string | number | boolean | string[] | Route;

export interface Option {
  value: Answer;
  label: Sentence;
}

export interface Question {
  about:
    | "line"
    | "limits"
    | "column"
    | "day"
    | "unit"
    | "zone"
    | "date_order"
    | "decimal"
    | "sheet"
    | "header"
    | "per_row"
    | "value"
    | "on_change"
    | "route";
  text: Sentence;
  /** Where the answer goes in the profile, as ["columns", "speed", "unit"]. */
  setting: string[];
  /** Empty where the answer is typed: a day as 2024-03-12, or a route. Any zone will do besides those listed. */
  options: Option[];
  /** What the file's values point to. It is never taken without being confirmed. */
  suggested?: Answer;
}

/** Options that are called the same in both languages, such as headings and units. */
export const optionsOf = (values: readonly string[]): Option[] =>
  values.map((value) => ({ value, label: asSentence(value) }));

/** A refusal that an answer would lift. */
export class Unanswered extends InputError {
  constructor(
    problem: Sentence,
    remedy: Sentence,
    place: Place<Sentence>,
    readonly question: Question,
  ) {
    super(problem, remedy, place);
  }
}

function withSetting(group: unknown, [key, ...rest]: string[], answer: Answer): unknown {
  if (key === undefined) return answer;
  // A column may be given by its heading alone.
  const own = (typeof group === "string" ? { column: group } : (group ?? {})) as Record<string, unknown>;
  return { ...own, [key]: withSetting(Object.hasOwn(own, key) ? own[key] : undefined, rest, answer) };
}

/** The profile with this answer in it. */
export function answered(profile: Profile, { setting }: Pick<Question, "setting">, answer: Answer): Profile {
  return withSetting(profile, setting, answer) as Profile;
}
