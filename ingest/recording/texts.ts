import { ASPECTS, CODE_CHANNELS, type CodeChannelName } from "../../model/channels.ts";
import { channelInText, valueName } from "../../model/glossary/channels.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import { type TextColumn, textAt, textColumn, UNKNOWN_EVENT } from "../../model/samples.ts";
import { eventOf, stateOf } from "../cells/channel-values.ts";
import { type LineOf, meaningOf, nameOf } from "../cells/values.ts";
import { isBlank } from "../cells/words.ts";
import { grouped, MAX_DISTINCT } from "../limits.ts";
import { type Grid, sameBytes, viewOf } from "../table/grid.ts";
import { simdCodes } from "../table/simd.ts";
import { type Body, badCell, noteMistaken, noteUnread, textIn, translator } from "./column.ts";
import { whichValue } from "./questions.ts";
import type { Assignment } from "./roles.ts";

const RECENT_CELLS = 256;
/** Codes that no state has. */
const [BLANK, UNKNOWN] = [254, 255];
const TOO_MANY = {
  problem: (text: string) =>
    phrase("{text} follows {most} other values", "{text} sigue a otros {most} valores distintos", {
      text,
      most: grouped(MAX_DISTINCT),
    }),
  remedy: phrase("Split the file, or ignore the column.", "Divida el fichero, o descarte esa columna."),
};

/** Cells are matched as bytes with the one above and then with recent ones, so `codeAt` is asked only for a new text. */
function scanCodes(
  { bytes, starts, firstCell }: Grid,
  rows: Uint32Array,
  index: number,
  codeAt: (i: number) => number,
): Uint32Array {
  const view = viewOf(bytes);
  const codes = new Uint32Array(rows.length);
  // For each slot: where its cell starts, its length and its code.
  const recent = new Int32Array(RECENT_CELLS * 3);
  let lastFrom = 0;
  let lastLength = 0;
  let code = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const cell = (firstCell[row] + index) | 0;
    if (cell >= firstCell[row + 1]) continue;
    const from = starts[cell] | 0;
    const length = (starts[cell + 1] - 1 - from) | 0;
    if (length === 0) continue;
    if (length !== lastLength || !sameBytes(view, from, lastFrom, length)) {
      let hash = 0;
      for (let k = 0; k < length; k++) hash = (Math.imul(hash, 31) + bytes[from + k]) | 0;
      const slot = (hash & (RECENT_CELLS - 1)) * 3;
      if (length !== recent[slot + 1] || !sameBytes(view, from, recent[slot], length)) {
        recent[slot] = from;
        recent[slot + 1] = length;
        recent[slot + 2] = codeAt(i);
      }
      lastFrom = from;
      lastLength = length;
      code = recent[slot + 2];
    }
    codes[i] = code;
  }
  return codes;
}

/** A column as a dictionary of what `meaning` makes of each text. */
export function readDictionary(body: Body, column: Assignment, meaning: (text: string) => string): TextColumn {
  const known = new Map([["", 0]]);
  function codeAt(i: number): number {
    const value = meaning(textIn(body, column, i));
    if (known.size > MAX_DISTINCT) throw badCell(body, column, i, TOO_MANY);
    return known.get(value) ?? known.set(value, known.size).size - 1;
  }
  const cells = [body.table.grid, body.rows, column.index, codeAt] as const;
  return { codes: simdCodes(...cells)?.slice() ?? scanCodes(...cells), values: [...known.keys()] };
}

/** A text in the spelling that the rules and the reference data use. */
export function usualSpelling(role: string, text: string, lineOf: LineOf): string {
  if (isBlank(text)) return "";
  if (role === "aspect") return meaningOf(text.replace(/ del? /i, " "), ASPECTS) ?? text;
  return role === "event" ? eventOf(text) : nameOf(role, text, lineOf);
}

/** A channel's values for a message: as a file writes them, and by their plain names. */
export function statesOf(role: CodeChannelName): { codes: string; names: Sentence } {
  const states = CODE_CHANNELS[role];
  return {
    codes: states.join(", "),
    names: joinPhrases(
      states.map((state) => valueName(role, state)),
      ", ",
    ),
  };
}

export function readTextChannel(body: Body, column: Assignment, lineOf: LineOf): TextColumn {
  const translate = translator(column);
  return readDictionary(body, column, (text) => usualSpelling(column.role, translate(text) ?? text, lineOf));
}

/** A state's codes. An unknown value is refused: as an empty cell it would mean "unchanged". */
export function readCodeChannel(body: Body, column: Assignment): Uint8Array | undefined {
  const role = column.role as CodeChannelName;
  const states: readonly string[] = CODE_CHANNELS[role];
  const translate = translator(column);
  const seen = new Set<number>();
  function codeAt(i: number): number {
    const written = textIn(body, column, i);
    const text = translate(written) ?? written;
    const state = text && stateOf(role, states, text, column.heading);
    const code = state === undefined ? (isBlank(text) ? BLANK : UNKNOWN) : states.indexOf(state) + 1;
    seen.add(code);
    return code;
  }
  const cells = [body.table.grid, body.rows, column.index, codeAt] as const;
  const codes = new Uint8Array(simdCodes(...cells) ?? scanCodes(...cells));
  if (seen.has(UNKNOWN)) {
    const first = codes.indexOf(UNKNOWN);
    if (column.by === "usual heading" && !states.some((_, k) => seen.has(k + 1)))
      return void noteMistaken(body, column, first);
    throw badCell(body, column, first, {
      problem: (text) =>
        phrase("{text} is not a value of {role}", "{text} no es un valor de {name}", {
          text,
          role,
          name: channelInText(role),
        }),
      remedy: phrase(
        "Give one of {codes}; or in a profile say what it means under columns.{role}.values, or ignore the column.",
        "Indique en el perfil del registrador qué significa ({names}), o descarte esa columna.",
        { ...statesOf(role), role },
      ),
      question: whichValue(column, textIn(body, column, first)),
    });
  }
  if (!seen.has(BLANK)) return codes;
  noteUnread(body, column, codes.filter((code) => code === BLANK).length, codes.indexOf(BLANK));
  return codes.map((code) => (code === BLANK ? 0 : code));
}

/** The events, with one that ends a held value on each row that says so and has no event of its own. */
export function withEndings({ rows, endings }: Body, events: TextColumn | undefined): TextColumn {
  const ended: string[][] = [];
  for (const [channel, own] of endings) for (const i of own) ended[i] = [...(ended[i] ?? []), channel];
  return textColumn(Array.from(rows, (_, i) => textAt(events, i) ?? (ended[i] && UNKNOWN_EVENT + ended[i].join("+"))));
}
