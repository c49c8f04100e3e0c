/** What an uploaded file is. An archive gives way to the files in it. */
import { readFile } from "node:fs/promises";
import { recogniseFile } from "../../ingest/import/recognise.ts";
import { parseProfile } from "../../ingest/reference/parse.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { savedProfileFor } from "../../pipeline/ingest/known-profile.ts";
import { type Member, membersOf } from "../../pipeline/ingest/zip.ts";
import { temporaryPath } from "../../store/core/files.ts";
import type { SavedProfile } from "../../store/profiles.ts";
import type { WaitingFile } from "./preview-shapes.ts";
import { MOST_FILES_EACH, removeFiles, type Spooled, spool } from "./waiting.ts";

const MB = 2 ** 20;
/** How many times the largest upload an archive may hold. */
const ARCHIVE_UPLOADS = 20;

export type Sorted = Spooled & Pick<WaitingFile, "kind" | "profile">;

interface SortJob {
  file: Spooled;
  /** The store's. */
  folder: string;
  mostBytes: number;
  saved: SavedProfile[];
}

async function sorted(file: Spooled, bytes: Uint8Array, saved: SavedProfile[]): Promise<Sorted> {
  // Headings that someone has mapped are a recorder's, whatever else they look like.
  if (await savedProfileFor(saved, { name: file.name, bytes })) return { ...file, kind: "recording" };
  const kind = (await recogniseFile(bytes, file.name)) ?? null;
  return { ...file, kind, profile: kind === "profile" ? parseProfile(bytes, file.name) : undefined };
}

function checkSize(members: Member[], file: string, mostBytes: number): void {
  const total = members.reduce((sum, { bytes }) => sum + bytes, 0);
  if (members.length === 0) {
    throw new InputError(
      phrase("the ZIP file is empty", "el archivo ZIP está vacío"),
      phrase("Check that it is the right one.", "Compruebe que es el correcto."),
      { file },
    );
  }
  if (
    members.length <= MOST_FILES_EACH &&
    total <= ARCHIVE_UPLOADS * mostBytes &&
    members.every(({ bytes }) => bytes <= mostBytes)
  )
    return;
  const limits = { files: MOST_FILES_EACH, each: mostBytes / MB, all: (ARCHIVE_UPLOADS * mostBytes) / MB };
  throw new InputError(
    phrase(
      "a ZIP file may hold {files} files of {each} MB each, and {all} MB in all",
      "un archivo ZIP puede contener {files} archivos de {each} MB cada uno, y {all} MB en total",
      limits,
    ),
    phrase("Split it into smaller ones.", "Divídalo en otros más pequeños."),
    { file },
  );
}

export async function sortFile({ file, folder, mostBytes, saved }: SortJob): Promise<Sorted[]> {
  const bytes = await readFile(file.path);
  const members = membersOf(bytes, file.name);
  if (!members) return [await sorted(file, bytes, saved)];
  checkSize(members, file.name, mostBytes);
  const places = members.map(() => ({ path: temporaryPath(folder) }));
  try {
    const found: Sorted[] = [];
    for (const [i, { name, read }] of members.entries()) {
      const content = await read();
      found.push(await sorted(await spool(name.slice(-300), places[i].path, [content]), content, saved));
    }
    await removeFiles([file]);
    return found;
  } catch (error) {
    await removeFiles(places);
    throw error;
  }
}
