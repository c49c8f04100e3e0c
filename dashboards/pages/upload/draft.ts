/** The answers that the user is trying on one file. */
import type { Profile, Role } from "../../../model/profile.ts";
import { type Answer, answered, type Question } from "../../../model/question.ts";
import type { Inspection } from "../../api.ts";
import type { Item } from "../data/batch.ts";
import { answerIn } from "./question.tsx";

export interface Draft {
  profile: Profile;
  particulars: Profile;
}

/** These hold for one file, and so are never saved in its recorder's profile. */
export const isParticular = ({ about }: Question): boolean => about === "day" || about === "route";

export const answerOf = (draft: Draft, question: Question): Answer | undefined =>
  answerIn(draft.particulars, question) ?? answerIn(draft.profile, question);

const headingOf = (given: NonNullable<Profile["columns"]>[Role]): string | undefined =>
  typeof given === "string" ? given : given?.column;

export const roleIn = ({ columns = {} }: Profile, heading: string): Role | undefined =>
  (Object.keys(columns) as Role[]).find((role) => headingOf(columns[role]) === heading);

/** Without a role, the column is not read. */
export function withRole(profile: Profile, heading: string, role?: Role): Profile {
  const others = Object.entries(profile.columns ?? {}).filter(
    ([other, given]) => other !== role && headingOf(given) !== heading,
  );
  const ignore = [...(profile.ignore ?? []).filter((other) => other !== heading), ...(role ? [] : [heading])];
  return {
    ...profile,
    columns: Object.fromEntries(role ? [...others, [role, heading]] : others),
    ignore: ignore.length > 0 ? ignore : undefined,
  };
}

export function withAnswer(draft: Draft, question: Question, answer: Answer): Draft {
  const [group, role, part] = question.setting;
  if (group === "columns" && part === "column")
    return { ...draft, profile: withRole(draft.profile, String(answer), role as Role) };
  const where = isParticular(question) ? "particulars" : "profile";
  return { ...draft, [where]: answered(draft[where], question, answer) };
}

/** Fills in what the file's values point to, wherever the user has said nothing. It is the same draft when there is nothing. */
export function withProposals(draft: Draft, { questions, columns }: Inspection): Draft {
  let result = draft;
  for (const question of questions) {
    if (question.suggested !== undefined && answerOf(result, question) === undefined)
      result = withAnswer(result, question, question.suggested);
  }
  for (const { heading, suggested_role: role } of columns) {
    const { profile } = result;
    if (!role || !heading || profile.columns?.[role] || roleIn(profile, heading) || profile.ignore?.includes(heading))
      continue;
    result = { ...result, profile: withRole(profile, heading, role) };
  }
  return result;
}

/** Whether the file must be looked at before it is stored. */
export function hasQuestions({ state, reading, seen }: Item): boolean {
  if (state !== "read" || !reading || reading.already_stored) return false;
  const { questions, columns } = reading.inspection;
  if (questions.some(({ required }) => required)) return true;
  if (seen) return false;
  if (reading.inspection.refusal && columns.length > 1) return true;
  return reading.profile_name
    ? questions.some(isParticular)
    : questions.length > 0 || columns.some(({ suggested_role }) => suggested_role);
}

export const isReady = (item: Item): boolean =>
  item.state === "read" && item.reading?.refusal === null && !item.reading.already_stored && !hasQuestions(item);

/** Files with the same headings, or with none and of the same format, come from the same kind of recorder. */
export function areAlike({ reading: a }: Item, { reading: b }: Item): boolean {
  if (!a || !b || a.inspection.signature !== b.inspection.signature) return false;
  return (
    a.inspection.signature !== null ||
    (a.inspection.format === b.inspection.format && a.inspection.columns.length === b.inspection.columns.length)
  );
}
