/** An investigator's cases. Every change adds an entry to the chain of custody, and none is edited or removed. */
import { InputError } from "../model/errors.ts";
import { phrase } from "../model/phrase.ts";
import { appendChained, nextNumber } from "./core/chained.ts";
import type { Reader } from "./core/duckdb.ts";
import type { Store } from "./core/store.ts";
import { CASES } from "./schema/format-2/cases.ts";

export interface CaseEntry {
  seq: number;
  id: string;
  /** `saved` sets the title and what is investigated, and `withdrawal` takes a note back. */
  entry: "saved" | "note" | "withdrawal" | "conclusion" | "reopening";
  /** The title, the note or the conclusion. */
  text: string | null;
  /** JSON. */
  incident: string | null;
  /** The investigated run and the trains near it, as they were given. */
  runs: string[];
  /** What a note is pinned to, by the recorder's clock. */
  moment: string | null;
  /** The `seq` of the note that is withdrawn. */
  note: number | null;
  recorded_by: string;
  recorded_at: string;
}

export type NewEntry = Pick<CaseEntry, "entry"> &
  Partial<Pick<CaseEntry, "text" | "incident" | "runs" | "moment" | "note">>;

const MOST_NOTES = 200;
const BLANK = { text: null, incident: null, runs: [], moment: null, note: null };

/** Oldest first. */
export function entriesOf(sql: Reader, ids: string[]): Promise<CaseEntry[]> {
  return sql.rows<CaseEntry>("FROM case_entries WHERE id IN (SELECT unnest($ids)) ORDER BY seq", { ids });
}

export const standingNotes = (entries: CaseEntry[]): CaseEntry[] =>
  entries.filter(({ entry, seq }) => entry === "note" && !entries.some(({ note }) => note === seq));

/** Nothing but its reopening can follow a conclusion. */
export const conclusionOf = (entries: CaseEntry[]): CaseEntry | undefined =>
  entries.slice(-1).find(({ entry }) => entry === "conclusion");

function checkEntry(id: string, earlier: CaseEntry[], { entry, note }: NewEntry): void {
  const [concluded, notes] = [Boolean(conclusionOf(earlier)), standingNotes(earlier)];
  const reload = phrase("Load the case again.", "Vuelva a cargar el caso.");
  if (concluded && entry !== "reopening")
    throw new InputError(
      phrase("Case {id} is concluded", "El caso {id} está concluido", { id }),
      phrase("Reopen it first.", "Reábralo primero."),
    );
  if (!concluded && entry === "reopening")
    throw new InputError(phrase("Case {id} is open already", "El caso {id} ya está abierto", { id }), reload);
  if (entry === "withdrawal" && !notes.some(({ seq }) => seq === note))
    throw new InputError(phrase("Case {id} has no such note", "El caso {id} no tiene esa nota", { id }), reload);
  if (entry === "note" && notes.length >= MOST_NOTES)
    throw new InputError(
      phrase("A case holds at most {most} notes", "Un caso admite {most} notas como máximo", { most: MOST_NOTES }),
      phrase("Withdraw one, or save another case.", "Retire alguna, o guarde otro caso."),
    );
}

/** With no id, it starts a case. Gives the case's id. */
export function addCaseEntry(store: Store, actor: string, given: string | undefined, entry: NewEntry): Promise<string> {
  return store.write(actor, async (tx) => {
    const id = given ?? `C-${await nextNumber(tx, CASES.kind)}`;
    checkEntry(id, await entriesOf(tx, [id]), entry);
    await appendChained(tx, CASES, [{ ...BLANK, ...entry, id, recorded_by: tx.actor, recorded_at: tx.now }]);
    return id;
  });
}
