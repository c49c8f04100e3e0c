/** What the reader of one kind of table knows about its headings. */
export interface Expected {
  /** How many of these headings it knows, and whether they are enough to read the table. */
  recognise(headings: string[]): { known: number; enough: boolean };
  sheet?: string;
  separator?: string;
  /** The columns' names, where the file's own cannot be used. */
  header?: string[];
}

/** Titles and title pages may take this many rows. */
export const HEADER_SEARCH_ROWS = 500;

export interface Candidate {
  row: number;
  headings: string[];
}

/**
 * The first row whose headings are enough, else the one most like a header, so that a refusal can
 * list its columns. A title such as "Fecha;25/03/2024;Velocidad;160" gives itself away by its numbers.
 */
export function findHeader<C extends Candidate>(
  candidates: Iterable<C>,
  expected: Expected,
): (C & { enough: boolean; score: number }) | undefined {
  let best: (C & { enough: boolean; score: number }) | undefined;
  for (const candidate of candidates) {
    const filled = candidate.headings.filter(Boolean);
    if (filled.length === 0) continue;
    const { known, enough } = expected.recognise(candidate.headings);
    const numbers = filled.filter((heading) => /^[-+]?\d[\d\s.,:/+TZ-]*$/.test(heading)).length;
    const score = (enough ? 1000 : 0) + (numbers > 0 ? known / 2 : known + 1) + Math.min(filled.length, 99) / 100;
    if (enough && numbers === 0) return { ...candidate, enough, score };
    if (!best || score > best.score) best = { ...candidate, enough, score };
  }
  return best;
}
