import { readFile, writeFile } from "node:fs/promises";
import { parseProfile } from "../../ingest/reference/parse.ts";
import { sha256 } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import type { Spooled } from "./waiting.ts";

/** Leaves at `path`, in place of a multipart form, the file that it holds. */
export async function splitForm({
  path,
  type,
}: {
  path: string;
  type: string;
}): Promise<{ file: Spooled; profile?: Profile }> {
  const body = new Response(await readFile(path), { headers: { "content-type": type } });
  const form = await body.formData().catch(() => undefined);
  const [file, profile] = [form?.get("file"), form?.get("profile")];
  if (!file || typeof file === "string") {
    throw new InputError(
      phrase("The form has no file", "El formulario no trae ningún archivo"),
      phrase("Send it in the field `file`.", "Envíelo en el campo «file»."),
    );
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  await writeFile(path, bytes);
  return {
    file: { name: file.name.slice(0, 300), path, bytes: bytes.length, sha256: sha256(bytes) },
    profile: profile ? parseProfile(new Uint8Array(await new Blob([profile]).arrayBuffer()), "profile") : undefined,
  };
}
