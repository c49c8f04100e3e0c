import { InputError } from "../../model/errors.ts";
import { asSentence, phrase, type Sentence } from "../../model/phrase.ts";
import { type Question, Unanswered } from "../../model/question.ts";
import { HOUR_MS } from "../../model/time-zone.ts";
import { areSpanish, quote } from "./words.ts";

export type DateOrder = "dmy" | "mdy";

/** A table's dates, each read both ways. NaN where that reading is no date. */
export interface Dates {
  dmy: ArrayLike<number>;
  mdy: ArrayLike<number>;
  /** Whether they are the times of rows that follow one another closely. */
  continuous?: boolean;
  describe(index: number): { text: string; at: string | Sentence };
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

const whichOrder = (text: string, suggested?: DateOrder): Question => ({
  about: "date_order",
  text: phrase("In {text}, does the day or the month come first?", "En {text}, ¿va primero el día o el mes?", { text }),
  setting: ["date_order"],
  options: [
    { value: "dmy", label: phrase("The day", "El día") },
    { value: "mdy", label: phrase("The month", "El mes") },
  ],
  suggested,
});

/** Whether the day or the month comes first. Refuses to guess. */
export function settleDateOrder(dates: Dates, { file, headings, stated, usual }: Hints): DateOrder {
  const only = { dmy: -1, mdy: -1 };
  let differs = -1;
  for (let i = dates.dmy.length - 1; i >= 0; i--) {
    if (Number.isNaN(dates.mdy[i])) only.dmy = i;
    else if (Number.isNaN(dates.dmy[i])) only.mdy = i;
    else if (dates.dmy[i] !== dates.mdy[i]) differs = i;
  }
  const textAt = (index: number): string => quote(dates.describe(index).text);
  const placeOf = (index: number) => ({ file, at: asSentence(dates.describe(index).at) });
  if (only.dmy >= 0 && only.mdy >= 0) {
    throw new InputError(
      phrase(
        "{mdy} has the month first, but {dmy} has the day first",
        "{mdy} empieza por el mes, pero {dmy} empieza por el día",
        { mdy: textAt(only.mdy), dmy: textAt(only.dmy) },
      ),
      phrase(
        "Write all the dates one way, best as 2024-03-25.",
        "Escriba todas las fechas de la misma forma, mejor como 2024-03-25.",
      ),
      placeOf(only.mdy),
    );
  }
  const shown = only.dmy >= 0 ? "dmy" : only.mdy >= 0 ? "mdy" : undefined;
  if (shown && stated && shown !== stated) {
    throw new Unanswered(
      phrase(
        "{text} is no date when date_order is {stated}",
        "{text} no es una fecha con el orden de día y mes que indica el perfil",
        { text: textAt(only[shown]), stated },
      ),
      phrase("Set date_order: {shown} in the profile.", "Cambie ese orden en el perfil del registrador.", { shown }),
      placeOf(only[shown]),
      whichOrder(textAt(only[shown]), shown),
    );
  }
  const order = stated ?? shown ?? (dates.continuous ? orderAtMidnight(dates) : undefined) ?? usual;
  if (order || differs < 0 || areSpanish(headings)) return order ?? "dmy";
  throw new Unanswered(
    phrase(
      "{text} is ambiguous, since its day and month could swap",
      "{text} es ambiguo, porque el día y el mes podrían intercambiarse",
      { text: textAt(differs) },
    ),
    dates.continuous
      ? phrase(
          "Set date_order to dmy (day first) or mdy in the profile or the line.",
          "Indique en el perfil del registrador o en la línea si va primero el día o el mes.",
        )
      : phrase(
          "Set date_order to dmy (day first) or mdy in the line.",
          "Indique en la línea si va primero el día o el mes.",
        ),
    placeOf(differs),
    whichOrder(textAt(differs)),
  );
}
