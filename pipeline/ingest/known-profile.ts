/** Knows a recorder's export again by its headings. It needs no store, so threads and stream workers can use it. */
import { signatureOf } from "../../ingest/signature.ts";
import { type Profile, profileFor } from "../../model/profile.ts";
import type { SavedProfile } from "../../store/profiles.ts";
import type { InputBytes } from "../judging/check.ts";

/** Where several know the same headings, the one that was saved last. */
export function profileBySignature(saved: SavedProfile[], signature: string | null): SavedProfile | undefined {
  return saved.findLast(({ signatures }) => signature !== null && signatures.includes(signature));
}

export async function savedProfileFor(saved: SavedProfile[], input: InputBytes): Promise<SavedProfile | undefined> {
  return saved.length > 0 ? profileBySignature(saved, await signatureOf(input.bytes, input.name)) : undefined;
}

/** One profile for the logs of a journey, which may come from different recorders. */
export async function knownProfile(
  saved: SavedProfile[],
  inputs: InputBytes[],
): Promise<{ name: string; profile: Profile } | undefined> {
  const found = await Promise.all(inputs.map((input) => savedProfileFor(saved, input)));
  const distinct = [...new Set(found)];
  if (distinct.length === 1) return distinct[0];
  const files = inputs.flatMap(({ name }, index) => {
    const own = found[index];
    return own ? { ...profileFor(own.profile, name), match: name.replace(/^.*[\\/]/, "") } : [];
  });
  return { name: distinct.flatMap((it) => it?.name ?? []).join(", "), profile: { files } };
}
