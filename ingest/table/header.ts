import { isUnitCell } from "../cells/words.ts";

/** What the reader of one kind of table knows about its headings. */
export interface Expected {
  /** How many of these headings it knows, and whether they are enough to read the table. */
  recognise(headings: string[]): { known: number; enough: boolean };
  sheet?: string;
  separator?: string;
  /** The columns' names, where the file's own cannot be used. */
  header?: string[];
  /** Where several sheets fit, take the likeliest instead of asking. */
  anySheet?: boolean;
}

/** Titles and title pages may take this many rows above the header. */
export const MAX_TITLE_ROWS = 500;

export interface Candidate {
  row: number;
  headings: string[];
  /** The cells of the next row, each at the place of the heading above it. */
  below?(): string[];
  /** The headings run on into the next row, and have been joined. */
  twoLines?: boolean;
}

export const isNumeric = (cell: string): boolean => /^[-+]?\d[\d\s.,:/+TZ-]*$/.test(cell);

/** The candidate with its next row joined to it, where the two say more than either. A row of units is read later. */
function withSecondLine<C extends Candidate>(candidate: C, known: number, expected: Expected): C {
  const below = candidate.below?.() ?? [];
  const filled = below.filter((cell) => /[\p{L}\d]/u.test(cell));
  if (filled.length === 0 || filled.some((cell) => /^[-+]?\d/.test(cell))) return candidate;
  const width = Math.max(below.length, candidate.headings.length);
  const headings = Array.from({ length: width }, (_, k) => `${candidate.headings[k] ?? ""} ${below[k] ?? ""}`.trim());
  const joined = expected.recognise(headings).known;
  const continues = joined > known || (joined === known && filled.length > 1 && !filled.every(isUnitCell));
  return continues && joined > expected.recognise(below).known ? { ...candidate, headings, twoLines: true } : candidate;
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
  for (const row of candidates) {
    const filled = row.headings.filter(Boolean);
    if (filled.length === 0) continue;
    const numbers = filled.some(isNumeric);
    const alone = expected.recognise(row.headings);
    const candidate = numbers ? row : withSecondLine(row, alone.known, expected);
    const { known, enough } = candidate === row ? alone : expected.recognise(candidate.headings);
    const score = (enough ? 1000 : 0) + (numbers ? known / 2 : known + 1) + Math.min(filled.length, 99) / 100;
    if (enough && !numbers) return { ...candidate, enough, score };
    if (!best || score > best.score) best = { ...candidate, enough, score };
  }
  return best;
}
