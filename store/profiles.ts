/** Profiles that are kept under a name, with the signatures of the headings that they read. Every version stays. */
import { z } from "zod";
import { label } from "../model/fields.ts";
import { type Profile, profileSchema } from "../model/profile.ts";
import { validate } from "../model/validate.ts";
import { appendChained } from "./core/chained.ts";
import type { Reader } from "./core/duckdb.ts";
import type { Store } from "./core/store.ts";
import { SAVED_PROFILES } from "./schema/format-2/runs.ts";

export interface SavedProfile {
  name: string;
  profile: Profile;
  signatures: string[];
  saved_by: string;
  saved_at: string;
}

const savingSchema = z.strictObject({
  name: label,
  profile: profileSchema,
  signatures: z.array(z.string().min(1).max(200)).max(1000).default([]),
});

const sameName = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase();

/** The oldest first. A row with no profile is a removal. */
export async function listProfiles(sql: Reader): Promise<SavedProfile[]> {
  const rows = await sql.rows<Omit<SavedProfile, "profile"> & { profile: string }>(
    `SELECT * EXCLUDE (seq) FROM profile_records
     QUALIFY seq = max(seq) OVER (PARTITION BY name) AND profile IS NOT NULL ORDER BY seq`,
  );
  return rows.map((row) => ({ ...row, profile: JSON.parse(row.profile) }));
}

export async function findProfile(sql: Reader, name: string): Promise<SavedProfile | undefined> {
  return (await listProfiles(sql)).find((saved) => sameName(saved.name, name));
}

/** What is true of one download would date, place or attribute every later one wrongly, so it is never saved. */
export function lastingPart({ constants, route, clock_offset, $schema, ...profile }: Profile): Profile {
  const { date, run, train, vehicle, driver, line, track, ...lasting } = constants ?? {};
  return Object.keys(lasting).length > 0 ? { ...profile, constants: lasting } : profile;
}

/** Saving under a name again replaces its profile, which goes on knowing the headings that it knew. */
export function saveProfile(store: Store, actor: string, input: z.input<typeof savingSchema>): Promise<SavedProfile> {
  const given = validate(savingSchema, input, "profile");
  return store.write(actor, async (tx) => {
    const before = await findProfile(tx, given.name);
    const saved: SavedProfile = {
      name: before?.name ?? given.name,
      profile: lastingPart(given.profile),
      signatures: [...new Set([...(before?.signatures ?? []), ...given.signatures])],
      saved_by: actor,
      saved_at: tx.now,
    };
    await appendChained(tx, SAVED_PROFILES, [{ ...saved, profile: JSON.stringify(saved.profile) }]);
    return saved;
  });
}

/** Says whether there was one. The runs that it read keep their own copy of it. */
export function removeProfile(store: Store, actor: string, name: string): Promise<boolean> {
  return store.write(actor, async (tx) => {
    const saved = await findProfile(tx, name);
    const removal = saved && { name: saved.name, signatures: [], saved_by: actor, saved_at: tx.now };
    return (await appendChained(tx, SAVED_PROFILES, removal ? [removal] : [])).length > 0;
  });
}
