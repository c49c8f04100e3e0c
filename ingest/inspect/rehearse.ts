/** A refusal stops at the first thing that is missing. Reading again with a stand-in for each answer finds them all. */
import { InputError } from "../../model/errors.ts";
import { type Profile, profileFor } from "../../model/profile.ts";
import { type Answer, answered, type Question, Unanswered } from "../../model/question.ts";
import type { Recording } from "../../model/run.ts";
import { type AssemblyOptions, assembleRuns } from "../assemble/assemble.ts";
import { readRecording } from "../read.ts";
import type { Understanding } from "../recording/from-table.ts";
import { whichColumn, whichZone } from "../recording/questions.ts";
import { suggestRoles } from "./guess.ts";

/** Another name of UTC, which tells the stand-in from a zone that was given. */
export const STAND_IN_ZONE = "Etc/Universal";
const STAND_IN_DAY = "2000-01-01";
const MOST_QUESTIONS = 12;
/** Each question reads the file again, so a large one gets fewer at a time. */
const MOST_BYTES_READ = 256 * 2 ** 20;

export interface Attempt {
  profile: Profile;
  understanding: Understanding;
  recording?: Recording;
  assembled?: ReturnType<typeof assembleRuns>;
  refusal?: InputError;
}

async function attempt(bytes: Uint8Array, file: string, options: AssemblyOptions, profile: Profile): Promise<Attempt> {
  const result: Attempt = { profile, understanding: {} };
  try {
    const { understanding } = result;
    const { lineOf } = options;
    result.recording = await readRecording(bytes, file, {
      profile,
      lineOf,
      understanding,
      lastResortZone: STAND_IN_ZONE,
    });
    result.assembled = assembleRuns([result.recording], options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    result.refusal = error;
  }
  return result;
}

/** What this attempt leaves open. A question about a column comes with the column whose values fit. */
function questionOf({ refusal, recording, understanding: { table, roles = {} } }: Attempt): Question | undefined {
  // A log with no speed can be read, since it may be merged with another. Alone, it is refused only at assembly.
  const noSpeed =
    refusal && table && recording && !recording.samples.speed ? whichColumn("speed", table.headings) : undefined;
  const question = refusal instanceof Unanswered ? refusal.question : noSpeed;
  if (question?.about !== "column" || !table) return question;
  const others = Object.entries(roles).filter(([role]) => role !== question.setting[1]);
  const fitting = [...suggestRoles(table, Object.fromEntries(others))].find(([, role]) => role === question.setting[1]);
  const heading = fitting && table.headings[fitting[0]];
  return {
    ...question,
    suggested: question.suggested ?? question.options.find(({ value }) => value === heading)?.value,
  };
}

/** Any of two or three will do to read on. Of all a table's columns, one picked blindly would not. */
function standInFor({ about, suggested, options }: Question): Answer | undefined {
  if (about === "day") return suggested ?? STAND_IN_DAY;
  return suggested ?? (about === "column" && options.length > 2 ? undefined : options[0]?.value);
}

/** A clock with no date, beside a column of dates whose heading is unknown, needs that column and not a day. */
function datesInstead(question: Question, { understanding: { table, roles = {} } }: Attempt): Question {
  const dates =
    question.about === "day" && table && [...suggestRoles(table, roles)].find(([, role]) => role === "date");
  return dates ? { ...whichColumn("date", table.headings), suggested: table.headings[dates[0]] } : question;
}

/** `first` is the file as the given profile reads it, and `last` as it would be read with the stand-ins. */
export async function rehearse(
  bytes: Uint8Array,
  file: string,
  options: AssemblyOptions & { profile?: Profile },
): Promise<{ first: Attempt; last: Attempt; questions: Question[] }> {
  const first = await attempt(bytes, file, options, profileFor(options.profile ?? {}, file));
  const questions: Question[] = [];
  let last = first;
  while (questions.length < MOST_QUESTIONS) {
    const open = questionOf(last);
    const question = open && datesInstead(open, last);
    if (!question || questions.some(({ setting }) => setting.join() === question.setting.join())) break;
    const standIn = standInFor(question);
    if (questions.push(question) * bytes.length > MOST_BYTES_READ || standIn === undefined) break;
    last = await attempt(bytes, file, options, answered(last.profile, question, standIn));
  }
  if (last.understanding.zone === STAND_IN_ZONE) questions.push(whichZone());
  return { first, last, questions };
}
