import { addDays, periodStart } from "./calendar.ts";
import { phrase, type Sentence } from "./phrase.ts";

export interface DatePreset {
  name: Sentence;
  from: string;
  to: string;
}

/** The usual periods, up to `latest`. A month, quarter or year is the last one that had ended by the end of that day. */
export function datePresets(latest: string): DatePreset[] {
  const next = addDays(latest, 1);
  const ended = (unit: "month" | "quarter" | "year") => ({
    from: periodStart(unit, next, -1),
    to: addDays(periodStart(unit, next), -1),
  });
  return [
    { name: phrase("7 days", "7 días"), from: addDays(next, -7), to: latest },
    { name: phrase("30 days", "30 días"), from: addDays(next, -30), to: latest },
    { name: phrase("Last month", "Mes anterior"), ...ended("month") },
    { name: phrase("Last quarter", "Trimestre anterior"), ...ended("quarter") },
    { name: phrase("This year", "Este año"), from: periodStart("year", latest), to: latest },
    { name: phrase("Last year", "Año anterior"), ...ended("year") },
  ];
}
