import { randomUUID } from "node:crypto";
import { realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { explainShortage } from "./shortage.ts";

export type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

function explained(error: unknown, file: string): unknown {
  const shortage = explainShortage(error, file);
  if (shortage !== error || !(error instanceof Error && "syscall" in error)) return shortage;
  const { code } = error as NodeJS.ErrnoException;
  const problem =
    code === "ENOENT"
      ? phrase("its folder does not exist", "su carpeta no existe")
      : phrase("it cannot be written ({code})", "no se puede escribir ({code})", { code: String(code) });
  return new InputError(problem, phrase("Check its folder.", "Compruebe su carpeta."), { file });
}

async function replace(file: string, content: Content, mode: number | undefined): Promise<void> {
  const partial = join(dirname(file), `.${basename(file).slice(0, 50)}.partial-${randomUUID().slice(0, 8)}`);
  try {
    await writeFile(partial, content, { flush: true, mode });
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true }).catch(() => {});
  }
}

/** Writes a file that a user asked for. It takes its name only when whole, so a failure leaves what was there before. */
export async function writeOutputFile(file: string, content: Content): Promise<void> {
  try {
    const found = await stat(file).catch(() => undefined);
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (found && (!found.isFile() || /^\/(dev\/(fd\/|std)|proc\/)/.test(file))) await writeFile(file, content);
    else await replace(found ? await realpath(file) : file, content, found?.mode);
  } catch (error) {
    throw explained(error, file);
  }
}

/** For a file that people go on to edit, which a second run must not replace. */
export async function writeNewFile(file: string, content: string): Promise<void> {
  if (await stat(file).catch(() => false)) {
    throw new InputError(
      phrase("this file exists already", "este fichero ya existe"),
      phrase("Remove it, or give another name.", "Bórrelo o indique otro nombre."),
      { file },
    );
  }
  await writeOutputFile(file, content);
}
