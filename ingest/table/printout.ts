import { InputError } from "../../model/errors.ts";
import { checkTableSize, MAX_LINE_BYTES, MAX_TEXT_BYTES, tooLarge } from "../limits.ts";
import { lineTooLong } from "./delimited.ts";
import { gridOf, type Table } from "./grid.ts";
import type { Candidate, Expected } from "./header.ts";

interface Word {
  text: string;
  from: number;
  to: number;
}

const WORD = /\S+(?: [([][^\s()[\]]+[)\]])?/g;
const PHRASE = /\S+(?: \S+)*/g;
const DATE = String.raw`\d{1,4}[/.-]\d{1,2}[/.-]\d{2,4}`;
const CLOCK = String.raw`\d{1,2}:\d\d[\d:.,+Z-]{0,20}(?: [AP]M)?`;
const CELL = new RegExp(String.raw`${CLOCK}(?!\S)|\S+`, "gi");
/** A date and a time side by side are one cell. */
const JOINED_CELL = new RegExp(String.raw`(?:${DATE} ${CLOCK}|${CLOCK} ${DATE}|${CLOCK})(?!\S)|\S+`, "gi");
const SAMPLE_LINES = 2000;

function wordsOf(line: string, pattern: RegExp): Word[] {
  return Array.from(line.matchAll(pattern), ({ 0: text, index }) => ({ text, from: index, to: index + text.length }));
}

const textsOf = (line: string, pattern: RegExp): string[] => line.match(pattern) ?? [];

/** The two ways to read a header: its headings are parted by wide gaps, or by any gap. */
export function printoutHeadings(line: string): string[][] {
  return [textsOf(line, PHRASE), textsOf(line, WORD)].filter((headings) => headings.length > 1);
}

/** Page titles and messages such as "Power-up" are mostly words. */
function isData(line: string): boolean {
  const words = textsOf(line, WORD);
  const numeric = words.filter((word) => /\d/.test(word)).length;
  return numeric > 1 && (/\d/.test(words[0]) || numeric >= words.length / 2);
}

/** Cells by the heading that each stands under, so that some may be empty. Undefined when the line is out of step. */
function cutByPlace(line: string, headings: Word[]): string[] | undefined {
  const cells = headings.map(() => "");
  let next = 0;
  let last: { column: number; to: number } | undefined;
  for (const word of wordsOf(line, CELL)) {
    while (headings[next]?.to <= word.from) next++;
    const [under, alsoUnder] = [next, next + 1].map((k) => headings[k]?.from < word.to);
    const follows = last && word.from === last.to + 1 ? last.column : -1;
    const column = under ? next : follows;
    if (alsoUnder || column < 0 || (cells[column] && column !== follows)) return undefined;
    cells[column] = cells[column] ? `${cells[column]} ${word.text}` : word.text;
    last = { column, to: word.to };
  }
  return cells;
}

type Cut = (line: string) => string[] | undefined;

function byOrder(pattern: RegExp, width: number): Cut {
  return (line) => {
    const cells = textsOf(line, pattern);
    return cells.length === width ? cells : undefined;
  };
}

function usualWidth(sample: string[]): number {
  const widths = sample.map((line) => textsOf(line, JOINED_CELL).length).sort((a, b) => a - b);
  return widths[widths.length >> 1] ?? 0;
}

function cutsFor(headerLine: string | undefined, names: string[], sample: string[]): Cut[] {
  const inOrder = [CELL, JOINED_CELL, PHRASE].map((pattern) => byOrder(pattern, names.length));
  if (headerLine === undefined) {
    const all = byOrder(JOINED_CELL, Math.max(names.length, usualWidth(sample)));
    return [...inOrder, (line) => all(line)?.slice(0, names.length)];
  }
  const places = [PHRASE, WORD].map((pattern) => wordsOf(headerLine, pattern));
  const headings = places.find((words) => words.length === names.length) ?? [];
  return [(line) => cutByPlace(line, headings), ...inOrder];
}

/** Reads columns that are laid out with spaces. A line that is not a row of the table becomes one cell. */
export function readPrintout(
  text: Buffer,
  file: string,
  header: Candidate,
  expected: Expected,
): Pick<Table, "grid" | "headings" | "headerRow"> {
  if (text.length > MAX_TEXT_BYTES) throw tooLarge("the printout", MAX_TEXT_BYTES, { file });
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text[at] === 10) count++;
  checkTableSize(file, { rows: count });
  const lines = text.toString().replaceAll("\f", "").replace(/\n$/, "").split("\n");
  const long = lines.findIndex((line) => line.length > MAX_LINE_BYTES);
  if (long >= 0) throw lineTooLong(file, long + 1);
  const { headings, row: headerRow } = header;
  const sample = lines.slice(headerRow + 1, headerRow + 1 + SAMPLE_LINES).filter(isData);
  const [best] = cutsFor(lines[headerRow], headings, sample)
    .map((cut) => ({ cut, fits: sample.filter(cut).length }))
    .sort((a, b) => b.fits - a.fits);
  if (best.fits < sample.length * 0.8 && expected.recognise(headings).known > 0) {
    throw new InputError(
      `the printout's ${headings.length} headings do not line up with its ${usualWidth(sample)} columns`,
      `Name the columns from the left in a profile, as header: [${headings.slice(0, 5).join(", ")}].`,
      { file, at: headerRow < 0 ? undefined : `line ${headerRow + 1}` },
    );
  }
  function* rows(): Generator<[number, string[]]> {
    for (const [row, line] of lines.entries()) {
      const isHeader = row === headerRow || line.trim() === lines[headerRow]?.trim();
      yield [row + 1, isHeader ? headings : (row > headerRow && isData(line) && best.cut(line)) || [line]];
    }
  }
  return { grid: gridOf(rows(), file), headings, headerRow };
}
