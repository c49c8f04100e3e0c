import type { CAUSES, Fact } from "../limits/figures.ts";

type Row = [kmh: number, article: string, when: Partial<Record<Fact, string | string[]>>];

/** A rulebook's limits of one cause, one to a line. Where several match, the lowest holds. */
export function limitsOf(cause: (typeof CAUSES)[number], table: Record<string, Row>) {
  return Object.fromEntries(
    Object.entries(table).map(([name, [kmh, article, when]]) => [name, { kmh, article, cause, when }]),
  );
}
