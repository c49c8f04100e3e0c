/** The cell of an order that says which trains it is for. An order filed under a name that no run has would be lost. */
import { fold } from "../cells/words.ts";

const EVERY_TRAIN =
  /^(\*|all(trains)?|any|every(train)?|cualquiera|cualquiertren|tod[oa]s?(l[oa]s)?(trenes|circulaciones)?)$/;
const LABEL = /^(trenes|tren|trains|train|circulaci[oó]n(es)?)\b\.?:?\s*|^(n\.?[º°]|n[uú]m\.?|no\.|t\.)\s*/i;
const BETWEEN = /\s*(?:[/;,+&|\n]|\s[ye]\s|\sand\s)\s*|(?<=\d{4})\s+(?=\d{4})/i;
/** A kind of train, of which a recording cannot tell whether it is one. */
const CLASS = /^(.*s|par|impar|odd|even|freight|passenger|ave|avant|alvia|talgo|regional|resto|excepto?|salvo)$/;

const withoutLabel = (text: string): string => text.replace(LABEL, "").replace(LABEL, "");
/** Without what a spreadsheet does to a number: 17.002 and 1.7002E+04 are both 17002. */
function plain(cell: string): string {
  const text = cell.replace(/\P{ASCII}/gu, (sign) => (/\p{N}/u.test(sign) ? sign.normalize("NFKC") : sign));
  if (/^\d[.,]?\d*e\+?0?\d$/i.test(text)) return String(Number(text.replace(",", ".")));
  return text.replace(/(?<![\d.,])(\d\d?)[., ](\d{3})(?!\d)/g, "$1$2");
}

function numbersIn(part: string, before: string | undefined): string[] | undefined {
  // A train that changes parity on its way is written 17002/3.
  if (before && /^\d{1,2}$/.test(part) && /^\d{4,}$/.test(before)) return [before.slice(0, -part.length) + part];
  // 17002-17010 may be two trains or a range.
  if (/^\d+\s*[-–]\s*\d+$/.test(part) && part.split(/\D+/)[1].length >= 3) return undefined;
  if (/[#!?<>=]/.test(part)) return undefined;
  if (!/\s/.test(part)) return /\d/.test(part) || !CLASS.test(fold(part)) ? [part] : undefined;
  // A recorder may or may not write the kind of train before its number.
  const [, kind, number] = /^(\p{L}+) (\d+)$/u.exec(part) ?? [];
  return kind && !/^(excepto?|salvo|menos|desde|hasta|tras|after|from|serie)$/i.test(kind) ? [number, part] : undefined;
}

/** The trains that a cell names: none when it is for every train, and undefined when it cannot be understood. */
export function trainsIn(cell: string): string[] | undefined {
  if (EVERY_TRAIN.test(fold(cell))) return [];
  const trains: string[] = [];
  for (const part of plain(cell).split(BETWEEN).map(withoutLabel).filter(Boolean)) {
    const named = numbersIn(part, trains.at(-1));
    if (!named) return undefined;
    trains.push(...named);
  }
  return trains.length > 0 ? [...new Set(trains)] : undefined;
}
