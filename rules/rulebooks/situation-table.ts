import type { CAUSES, Fact } from "../limits/figures.ts";

export type Conditions = Partial<Record<Fact, string | string[]>>;
export type SituationRow = [kmh: number, article: string, when: Conditions];

/** A rulebook's limits of one cause, one to a line. Where several match, the lowest holds. */
export function limitsOf(cause: (typeof CAUSES)[number], table: Record<string, SituationRow>) {
  return Object.fromEntries(
    Object.entries(table).map(([name, [kmh, article, when]]) => [name, { kmh, article, cause, when }]),
  );
}
