/** One recorder's exports share their headings, by which its saved profile is known again. */
import { createHash } from "node:crypto";
import { InputError } from "../model/errors.ts";
import { fold } from "./cells/words.ts";
import { unpack } from "./input.ts";
import { expectedOf } from "./recording/roles.ts";
import { isNumeric } from "./table/header.ts";
import { openHeadings } from "./table/open.ts";

/** Stores keep this, so it must not change. Order, letter case, accents and punctuation do not count; units do. */
export function headingsSignature(headings: string[]): string {
  const names = headings.map(fold).filter(Boolean).sort();
  return createHash("sha256").update(JSON.stringify(names)).digest("hex").slice(0, 16);
}

/** Found without a profile. Null for a file that has no headings, or cannot be read. */
export async function signatureOf(bytes: Uint8Array, name: string): Promise<string | null> {
  try {
    const headings = await openHeadings(unpack(bytes, name), name, { ...expectedOf({}), anySheet: true });
    const filled = headings.filter(Boolean);
    return filled.filter(isNumeric).length < filled.length / 2 ? headingsSignature(headings) : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
