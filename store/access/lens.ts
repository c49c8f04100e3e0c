/** What a user may see of people. Whatever leaves the server passes through that user's lens. */
import { ASPECTS, EVENTS } from "../../model/channels.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import type { QualityNote } from "../../model/run.ts";
import type { Store } from "../core/store.ts";
import { type Pseudonym, pseudonymsOf } from "./pseudonyms.ts";
import { hasRole, type User } from "./roles.ts";

export interface Lens {
  /** Given when the user may not see drivers. */
  pseudonym?: Pseudonym;
  driver<T extends string | null>(driver: T): T;
  /** Text that anyone may have written, such as a file's name or a review, and so may name anyone. */
  personal(text: string | null): string | null;
  /** An event or an aspect: a recorder may write anything there. */
  word(text: string): string;
  note(note: QualityNote): QualityNote;
  /** A copy in whose strings these drivers' ids are replaced, as an order's reference may quote one. */
  without<T>(drivers: (string | null)[], value: T): T;
}

const same = <T>(value: T): T => value;
export const CLEAR: Lens = { driver: same, personal: same, word: same, note: same, without: (_, value) => value };

const KNOWN_WORDS = new Set<string>([...Object.keys(EVENTS), ...ASPECTS]);
/** The notes that hold only figures. Others quote a file's name, its headings or its cells. */
const PLAIN_NOTES = new Set(
  `gap spike stuck-sensor clock-jump clock-frozen odometer-reset position-jump speed-mismatch derived-speed
   signed-speed seconds-lost midnight repeated-hour off-line not-located line-assumed line-unknown train-unmatched
   no-train-length no-ltvs messages-lost original-refused`.split(/\s+/),
);
const WITHHELD = phrase(
  "The details may name a person, so only reviewers see them.",
  "Los detalles pueden nombrar a una persona, así que solo los ven los revisores.",
);

/** A short number would match speeds and kilometres, and replacing those would give it away. */
const isDistinctive = (driver: string | null): driver is string => /\p{L}.*\d|\d.*\p{L}|.{5}/u.test(driver ?? "");

function replacing<T>(pattern: RegExp, pseudonym: Pseudonym, value: T): T {
  if (typeof value === "string") return value.replace(pattern, (driver) => pseudonym(driver)) as T;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => replacing(pattern, pseudonym, item)) as T;
  return Object.fromEntries(Object.entries(value).map(([key, it]) => [key, replacing(pattern, pseudonym, it)])) as T;
}

export function maskingLens(pseudonym: Pseudonym): Lens {
  return {
    pseudonym,
    driver: (driver) => (driver === null ? driver : (pseudonym(driver) as typeof driver)),
    personal: () => null,
    word: (text) => (KNOWN_WORDS.has(text) ? text : "other"),
    note: (note) => (PLAIN_NOTES.has(note.kind) ? note : { ...note, ...noteOf(note.kind, WITHHELD) }),
    without(drivers, value) {
      const ids = drivers.filter(isDistinctive).map((id) => id.replace(/[$()*+.?[\\\]^{|}/]/g, "\\$&"));
      if (ids.length === 0) return value;
      return replacing(new RegExp(`(?<![\\p{L}\\d])(?:${ids.join("|")})(?![\\p{L}\\d])`, "gu"), pseudonym, value);
    },
  };
}

export async function lensOf(store: Store, user: User): Promise<Lens> {
  return hasRole(user, "reviewer") ? CLEAR : maskingLens(await pseudonymsOf(store));
}
