import { phrase, type Sentence } from "../../model/phrase.ts";
import { unitNamed } from "../../model/units.ts";

/** A heading or a value without its case, accents, spaces and punctuation: "P.K." and "pk" are one word. */
export function fold(text: string): string {
  const letters = text
    .replace(/[ºª]/g, "")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
  return letters || text.trim();
}

/** From `{ meaning: "spelling, spelling" }` to the meaning of each folded spelling. A meaning spells itself too. */
export function glossary<Meaning extends string>(
  meanings: readonly Meaning[],
  ...spellings: Partial<Record<string, string>>[]
): Map<string, Meaning> {
  const others = meanings.flatMap((meaning) =>
    spellings
      .flatMap((table) => table[meaning]?.split(",") ?? [])
      .map((spelling) => [fold(spelling), meaning] as const),
  );
  return new Map([...others, ...meanings.map((meaning) => [fold(meaning), meaning] as const)]);
}

/** How people and programs write "no value". */
export function isBlank(text: string): boolean {
  return isDash(text) || /^(|#?n\/?[ad]|s\/d|nan|nat|null|\\n|<na>)$/i.test(text);
}

/** What a display shows when it shows nothing. */
export function isDash(text: string): boolean {
  return /^[-–—]+$/.test(text);
}

/** The first cell of a row that a spreadsheet's user added under the data. */
export function isTotal(text: string): boolean {
  return /^((sub)?total(s|es)?|suma?)[.:]?$/i.test(text);
}

const ONLY_EXPLAINS = /^(local|hora local|[dmyahs/:.\s-]{5,})$/i;
const zoneOrUnit = (text: string): string | undefined => (/^(utc|gmt|z)$/i.test(text.trim()) ? "UTC" : unitNamed(text));

export const unbracketed = (cell: string): string => cell.replace(/^[([](.*)[)\]]$/, "$1");

/** A cell of the row under a header that gives only a unit, a zone or the form of a date. */
export function isUnitCell(cell: string): boolean {
  return Boolean(zoneOrUnit(unbracketed(cell))) || ONLY_EXPLAINS.test(unbracketed(cell));
}

/** Parts "Velocidad (km/h)", "speed_mph" or "TimeUTC" into a folded name and a unit. */
export function splitHeading(heading: string): { name: string; unit?: string } {
  const text = heading.slice(0, 200).replace(/(\p{Ll})(\p{Lu})(?!a\b)/gu, "$1 $2");
  const [, name, bracketed] = /^(.*?)[([]([^()[\]]*)[)\]]\W*$/s.exec(text) ?? [];
  if (name) {
    const unit = zoneOrUnit(bracketed.replace(/^(en|in) /i, ""));
    if (unit || ONLY_EXPLAINS.test(bracketed)) return { name: fold(name), unit };
  }
  for (const { index } of text.matchAll(/[\s_.,-]+/g)) {
    const unit = index > 0 && zoneOrUnit(text.slice(index).replace(/^[\s_.,-]+/, ""));
    if (unit) return { name: fold(text.slice(0, index).replace(/[\s_](en|in)$/i, "")), unit };
  }
  return { name: fold(text) };
}

const SPANISH =
  /^(fecha|hora|velocidad|tren|vehiculo|unidad|maquinista|conductor|linea|via$|vias|freno|evento|distancia|valor|desde|hasta|inicio|motivo|observaciones|tipo|codigo|estacion|pk(desde|hasta|ini|fin))/;

/** Spanish puts the day first, so Spanish headings settle 03/04/2024. */
export function areSpanish(headings: string[]): boolean {
  return headings.some((heading) => SPANISH.test(fold(heading)));
}

/** A user's text inside a message: quoted, on one line, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 59)}…` : text);
}

export const atLine = (line: number): Sentence => phrase("line {line}", "línea {line}", { line });

export const atColumn = (heading: string): Sentence =>
  phrase("column {heading}", "columna {heading}", { heading: quote(heading) });

export function listOf(headings: string[]): string {
  const named = headings.filter(Boolean);
  return named.slice(0, 30).map(quote).join(", ") + (named.length > 30 ? ", …" : "");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
