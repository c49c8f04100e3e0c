/** Blocks and values of a PDF in one language and time zone. */
import { asSentence, type Language, phrase, type Sentence } from "../../model/phrase.ts";
import { localText } from "../../model/time-zone.ts";
import { LOCALES, numberText } from "../charts/words.ts";
import type { Block, PdfColumn } from "./pdf.ts";

type Text = Sentence | string;
export type Column = Omit<PdfColumn, "title"> & { title: Text };

export const narrow = (title: Text): Column => ({ title });
export const wide = (title: Text, share = 1): Column => ({ title, share });
export const numeric = (title: Text): Column => ({ title, numeric: true });

/** A table within both of these is kept on one page. */
const SHORT_TABLE = { rows: 12, characters: 1200 };

export class Sheet {
  constructor(
    readonly language: Language,
    readonly zone: string,
  ) {}

  say = (text: Text): string => asSentence(text)[this.language];
  number = (value: number | null, decimals = 0, leastDecimals = 0): string =>
    value === null ? "–" : numberText(value, this.language, decimals, leastDecimals);
  /** Rounded down, so that "100 %" is only ever said of the whole. */
  share = (share: number | null): string =>
    share === null ? "–" : `${this.number(Math.floor(share * 1000 + 1e-6) / 10, 1)}\u00a0%`;
  time = (instant: string): string => localText(this.zone, Date.parse(instant));
  day = (day: string): string =>
    new Date(day).toLocaleDateString(LOCALES[this.language], { dateStyle: "medium", timeZone: "UTC" });
  days = ({ from, to }: { from: string; to: string }): string =>
    from === to ? this.day(from) : `${this.day(from)} – ${this.day(to)}`;

  heading = (text: Text, level: 1 | 2 = 1): Block => ({ kind: "heading", level, text: this.say(text) });
  paragraph = (text: Text): Block => ({ kind: "paragraph", text: this.say(text) });
  /** A paragraph that stays on the page of what follows it. */
  lead = (text: Text): Block => ({ kind: "paragraph", text: this.say(text), leads: true });
  list = (items: Text[]): Block => ({ kind: "list", items: items.map(this.say) });
  signatures = (...roles: Text[]): Block => ({
    kind: "signatures",
    roles: roles.map(this.say),
    caption: this.say(SIGN_HERE),
  });

  /** One with no value is left out. */
  facts(pairs: [Text, Text | null | undefined | false][], kind: "facts" | "figures" = "facts"): Block {
    return { kind, items: pairs.flatMap(([label, value]) => (value ? [[this.say(label), this.say(value)]] : [])) };
  }

  table(columns: Column[], rows: Text[][]): Block {
    const titled = columns.map((column) => ({ ...column, title: this.say(column.title) }));
    const cells = rows.map((row) => row.map(this.say));
    const short = cells.length <= SHORT_TABLE.rows && cells.join().length <= SHORT_TABLE.characters;
    return { kind: "table", columns: titled, rows: cells, unbroken: short };
  }
}

const SIGN_HERE = phrase("Name, date and signature", "Nombre, fecha y firma");
