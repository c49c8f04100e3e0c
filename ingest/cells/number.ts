import { unitNamed } from "../../model/units.ts";

export type DecimalMark = "." | ",";

/** 1.234 and 1,234: the mark may be a decimal one, or may group thousands. */
export function isDoubtful(text: string): boolean {
  return /^[-+−]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,e])/i.test(text);
}

/** The decimal mark that a number shows beyond doubt, if it shows one. */
export function markShownBy(text: string): DecimalMark | undefined {
  const marks = /^[-+−]?[\d.,' \u00a0\u202f]+$/.test(text) ? text.match(/[.,]/g) : null;
  if (!marks || isDoubtful(text) || Number.isNaN(parseNumber(text))) return undefined;
  const last = marks.at(-1) as DecimalMark;
  if (marks.length === 1 || marks[0] !== last) return last;
  return last === "." ? "," : ".";
}

/** The decimal mark of a number that groups its thousands as well, as 1.040,5 does. */
export function markAfterThousands(text: string): DecimalMark | undefined {
  return /^\d{1,3}(?:\.\d{3}(,)|,\d{3}(\.))\d+$/.exec(text)?.slice(1).find(Boolean) as DecimalMark | undefined;
}

const GROUPED = /^([-+]?[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

/**
 * A number as people write it, or NaN. A lone mark is a decimal one unless `decimal` says otherwise.
 * The number may be followed by `unit`, and by no other.
 */
export function parseNumber(written: string, decimal?: DecimalMark, unit?: string): number {
  if (written.length > 60) return Number.NaN;
  let text = written.replace(/^'/, "").replace(/^[−–]/, "-");
  const [, digits, suffix] = /^(.*\d)\s*([^\d\s.,].*)$/.exec(text) ?? [];
  if (unit && suffix && unitNamed(suffix) === unit) text = digits;
  const thousands = decimal && isDoubtful(text) && !text.includes(decimal);
  if (!thousands && /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?$/i.test(text)) return Number(text.replace(",", "."));
  const [, whole, , fraction = "0"] = GROUPED.exec(text) ?? [];
  return whole ? Number(`${whole.replace(/[^\d-]/g, "")}.${fraction}`) : Number.NaN;
}

/** A kilometre point, as 84.413, 84,413, 84+413 or PK 84+413; or NaN. */
export function parsePk(written: string, decimal?: DecimalMark): number {
  const text = written.replace(/^(p\.?\s?k\.?|km\.?)\s*/i, "");
  const [, km, metres, fraction = ""] = /^(-?\d+) ?\+ ?(\d{3})(?:[.,](\d+))?$/.exec(text) ?? [];
  return km ? Number(`${km}.${metres}${fraction}`) : parseNumber(text, decimal, "km");
}
