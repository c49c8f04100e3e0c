import { InputError } from "../../model/errors.ts";
import { HOUR_MS } from "../../model/time-zone.ts";
import { areSpanish, quote } from "./words.ts";

export type DateOrder = "dmy" | "mdy";

/** A table's dates, each read both ways. NaN where that reading is no date. */
export interface Dates {
  dmy: ArrayLike<number>;
  mdy: ArrayLike<number>;
  /** Whether they are the times of rows that follow one another closely. */
  continuous?: boolean;
  describe(index: number): { text: string; at: string };
}

interface Hints {
  file: string;
  headings: string[];
  /** The profile's, which is for this very recorder and must agree with the dates. */
  stated?: DateOrder;
  /** The line's, which gives way to what the dates show. */
  usual?: DateOrder;
}

/** A run that passes midnight steps into the next day one way, and into the next month the other. */
function orderAtMidnight({ dmy, mdy }: Dates): DateOrder | undefined {
  for (let i = 1; i < dmy.length; i++) {
    const [dayFirst, monthFirst] = [dmy, mdy].map((times) => Math.abs(times[i] - times[i - 1]) < HOUR_MS);
    if (dayFirst !== monthFirst) return dayFirst ? "dmy" : "mdy";
  }
  return undefined;
}

/** Whether the day or the month comes first. Refuses to guess. */
export function settleDateOrder(dates: Dates, { file, headings, stated, usual }: Hints): DateOrder {
  const only = { dmy: -1, mdy: -1 };
  let differs = -1;
  for (let i = dates.dmy.length - 1; i >= 0; i--) {
    if (Number.isNaN(dates.mdy[i])) only.dmy = i;
    else if (Number.isNaN(dates.dmy[i])) only.mdy = i;
    else if (dates.dmy[i] !== dates.mdy[i]) differs = i;
  }
  const refuse = (index: number, problem: string, remedy: string): InputError => {
    const { text, at } = dates.describe(index);
    return new InputError(`${quote(text)} ${problem}`, remedy, { file, at });
  };
  if (only.dmy >= 0 && only.mdy >= 0) {
    const problem = `has the month first, but ${quote(dates.describe(only.dmy).text)} has the day first`;
    throw refuse(only.mdy, problem, "Write all the dates one way, best as 2024-03-25.");
  }
  const shown = only.dmy >= 0 ? "dmy" : only.mdy >= 0 ? "mdy" : undefined;
  if (shown && stated && shown !== stated) {
    throw refuse(only[shown], `is no date when date_order is ${stated}`, `Set date_order: ${shown} in the profile.`);
  }
  const order = stated ?? shown ?? (dates.continuous ? orderAtMidnight(dates) : undefined) ?? usual;
  if (order || differs < 0 || areSpanish(headings)) return order ?? "dmy";
  const remedy = `Set date_order to dmy (day first) or mdy in the ${dates.continuous ? "profile or the " : ""}line.`;
  throw refuse(differs, "is ambiguous, since its day and month could swap", remedy);
}
