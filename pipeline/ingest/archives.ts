/** A ZIP file among the inputs stands for the files in it. */
import { closeSync, openSync, readSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { asBuffer, readInputFile } from "../../ingest/input.ts";
import { MAX_FILE_BYTES } from "../../ingest/limits.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { explainShortage } from "../../store/core/shortage.ts";
import type { Input } from "../judging/check.ts";
import { failure, type Outcome } from "./outcome.ts";
import { DOCUMENT_NAME, type Member, membersOf, startsAsZip } from "./zip.ts";

const MB = 2 ** 20;
const MOST_MEMBERS = 10_000;
const MOST_UNPACKED_BYTES = 4096 * MB;

/** A pipe is not looked at, since that would take its first bytes. Its size is 0. */
export function mayBeArchive(input: Input, size: number): boolean {
  if (DOCUMENT_NAME.test(input.name) || size === 0) return false;
  if ("bytes" in input) return startsAsZip(input.bytes);
  try {
    const [file, head] = [openSync(input.path, "r"), new Uint8Array(4)];
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
    return startsAsZip(head);
  } catch {
    // Reading it will say why it cannot be read.
    return false;
  }
}

function checkLimits(members: Member[], file: string): void {
  if (members.length === 0) {
    const remedy = phrase("Check that it is the right one.", "Compruebe que es el correcto.");
    throw new InputError(phrase("the ZIP file is empty", "el archivo ZIP está vacío"), remedy, { file });
  }
  const total = members.reduce((sum, { bytes }) => sum + bytes, 0);
  const small = members.every(({ bytes }) => bytes <= MAX_FILE_BYTES);
  if (small && members.length <= MOST_MEMBERS && total <= MOST_UNPACKED_BYTES) return;
  throw new InputError(
    phrase(
      "a ZIP file may hold {files} files of {each} MB each, and {all} MB in all",
      "un archivo ZIP puede contener {files} ficheros de {each} MB cada uno, y {all} MB en total",
      { files: MOST_MEMBERS, each: MAX_FILE_BYTES / MB, all: MOST_UNPACKED_BYTES / MB },
    ),
    phrase("Unpack it, or split it into smaller ones.", "Descomprímalo, o divídalo en otros más pequeños."),
    { file },
  );
}

/** Unpacks into `folder`, under names of its own, so that no name in the archive can lead anywhere else. */
export async function openArchive(input: Input, folder: string): Promise<{ inputs: Input[]; refused: Outcome[] }> {
  const opened: { inputs: Input[]; refused: Outcome[] } = { inputs: [], refused: [] };
  const attempt = async <T>(name: string, work: () => Promise<T>): Promise<T | undefined> =>
    work().catch((error) => {
      if (!(error instanceof InputError)) throw explainShortage(error, folder);
      opened.refused.push(failure([name], error.sentence));
      return undefined;
    });
  await attempt(input.name, async () => {
    const members = membersOf(asBuffer("bytes" in input ? input.bytes : await readInputFile(input.path)), input.name);
    if (!members) return opened.inputs.push(input);
    checkLimits(members, input.name);
    await mkdir(folder, { recursive: true });
    for (const [index, member] of members.entries()) {
      const file = { name: `${input.name}/${member.name}`, path: join(folder, String(index)) };
      await attempt(file.name, async () => {
        await writeFile(file.path, await member.read(), { mode: 0o600 });
        opened.inputs.push(file);
      });
    }
  });
  return opened;
}
