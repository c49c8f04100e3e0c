import { asSentence, phrase } from "../../model/phrase.ts";
import { Unanswered } from "../../model/question.ts";
import { atLine, fold, isBlank, isUnitCell } from "../cells/words.ts";
import { checkTableSize, MAX_LINE_BYTES, MAX_TEXT_BYTES, tooLarge } from "../limits.ts";
import { lineTooLong } from "./delimited.ts";
import { type Grid, gridOf } from "./grid.ts";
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

const startsAsNumber = (text: string): boolean => /^[-+]?[.,]?\d/.test(text);
/** What a recorder adds after a row's values, such as START. A unit belongs to the number before it. */
const isRemark = (text: string): boolean => !startsAsNumber(text) && !isBlank(text) && !isUnitCell(text);

function placesOf(headerLine: string, width: number): Word[] {
  return [PHRASE, WORD].map((pattern) => wordsOf(headerLine, pattern)).find((words) => words.length === width) ?? [];
}

/** The words of the line below a header, each put with the heading whose middle is nearest. */
export function cellsUnder(headerLine: string, width: number, line: string): string[] {
  const headings = placesOf(headerLine, width);
  const cells = headings.map(() => "");
  let column = 0;
  for (const word of headings.length > 0 ? wordsOf(line, WORD) : []) {
    const distance = ({ from, to }: Word): number => Math.abs(from + to - word.from - word.to);
    while (column + 1 < width && distance(headings[column + 1]) < distance(headings[column])) column++;
    cells[column] = `${cells[column]} ${word.text}`.trim();
  }
  return cells;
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
    const continuesText = follows >= 0 && !startsAsNumber(cells[follows]);
    const isPastAll = next === headings.length || last?.column === headings.length - 1;
    if (last && isPastAll && isRemark(word.text) && !continuesText) break;
    const column = under ? next : follows;
    if (alsoUnder || column < 0 || (cells[column] && column !== follows)) return undefined;
    cells[column] = cells[column] ? `${cells[column]} ${word.text}` : word.text;
    last = { column, to: word.to };
  }
  return cells;
}

type Cut = (line: string) => string[] | undefined;

/** The first `width` cells, and as one more any remark after them. `sample` shows which columns hold numbers. */
function byOrder(pattern: RegExp, width: number, sample: string[]): Cut {
  const lastCells = sample.map((line) => textsOf(line, pattern)[width - 1] ?? "");
  const endsInNumber = lastCells.filter(startsAsNumber).length > sample.length / 2;
  return (line) => {
    const cells = textsOf(line, pattern);
    // A remark in the place of the last number means that a cell is missing, and the others may have slipped.
    if (cells.length < width || (endsInNumber && isRemark(cells[width - 1]))) return undefined;
    if (cells.length === width) return cells;
    return endsInNumber && isRemark(cells[width])
      ? [...cells.slice(0, width), cells.slice(width).join(" ")]
      : undefined;
  };
}

function usualWidth(sample: string[]): number {
  const widths = sample.map((line) => textsOf(line, JOINED_CELL).length).sort((a, b) => a - b);
  return widths[widths.length >> 1] ?? 0;
}

function cutsFor(headerLine: string | undefined, width: number, sample: string[]): Cut[] {
  const inOrder = (count: number): Cut[] =>
    [CELL, JOINED_CELL, PHRASE].map((pattern) => byOrder(pattern, count, sample));
  if (headerLine === undefined)
    return [...inOrder(width), byOrder(JOINED_CELL, Math.max(width, usualWidth(sample)), sample)];
  const headings = placesOf(headerLine, width);
  return [(line) => cutByPlace(line, headings), ...inOrder(width)];
}

/** Where the last heading is for remarks, most rows have one cell fewer. */
function remarkCuts(headings: string[], sample: string[]): Cut[] {
  if (!/^(remark|comment|note|event|observaci|coment|nota|suceso)/.test(fold(headings.at(-1) ?? ""))) return [];
  return [JOINED_CELL, CELL].map((pattern) => byOrder(pattern, headings.length - 1, sample));
}

function outOfStep(file: string, { headings, row }: Candidate, sample: string[]): Unanswered {
  const columns = usualWidth(sample);
  // Headings of several words are the usual cause, so the first few are still right.
  const first = headings.slice(0, Math.min(5, columns));
  return new Unanswered(
    phrase(
      "the printout's {headings} headings do not line up with its {columns} columns",
      "los {headings} encabezados del listado no cuadran con sus {columns} columnas",
      { headings: headings.length, columns },
    ),
    phrase(
      "Name the columns from the left in a profile, as header: {names}.",
      "Indique en el perfil del registrador los nombres de las columnas, de izquierda a derecha.",
      {
        names: `[${first.map((name) => (/^\p{L}[\p{L}\d ._]*$/u.test(name) ? name : JSON.stringify(name))).join(", ")}]`,
      },
    ),
    { file, at: row < 0 ? undefined : atLine(row + 1) },
    {
      about: "header",
      text: phrase("What are the columns, from the left?", "¿Cuáles son las columnas, de izquierda a derecha?"),
      setting: ["header"],
      options: [{ value: first, label: asSentence(first.join(", ")) }],
      suggested: first,
    },
  );
}

/** Reads columns that are laid out with spaces. A line that is not a row of the table becomes one cell. */
export function readPrintout(text: Buffer, file: string, header: Candidate, expected: Expected): Grid {
  if (text.length > MAX_TEXT_BYTES) throw tooLarge(phrase("the printout", "el listado"), MAX_TEXT_BYTES, { file });
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text[at] === 10) count++;
  checkTableSize(file, { rows: count });
  const lines = text.toString().replaceAll("\f", "").replace(/\n$/, "").split("\n");
  const long = lines.findIndex((line) => line.length > MAX_LINE_BYTES);
  if (long >= 0) throw lineTooLong(file, long + 1);
  const { headings, row: headerRow } = header;
  const sample = lines.slice(headerRow + 1, headerRow + 1 + SAMPLE_LINES).filter(isData);
  const [best] = [...cutsFor(lines[headerRow], headings.length, sample), ...remarkCuts(headings, sample)]
    .map((cut) => ({ cut, fits: sample.filter(cut).length }))
    .sort((a, b) => b.fits - a.fits);
  if (best.fits < sample.length * 0.8 && expected.recognise(headings).known > 0) throw outOfStep(file, header, sample);
  const below = header.below?.() ?? [];
  const hasUnits = below.some(isUnitCell) && !below.some(startsAsNumber);
  function cellsOf(line: string, row: number): string[] {
    if (row === headerRow || line.trim() === lines[headerRow]?.trim()) return headings;
    if (hasUnits && line.trim() === lines[headerRow + 1].trim()) return below;
    const cells = row > headerRow && isData(line) && best.cut(line);
    return cells ? headings.map((_, column) => cells[column] ?? "") : [line];
  }
  function* rows(): Generator<[number, string[]]> {
    for (const [row, line] of lines.entries()) yield [row + 1, cellsOf(line, row)];
  }
  return gridOf(rows(), file);
}
