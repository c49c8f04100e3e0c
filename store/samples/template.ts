import { readFile } from "node:fs/promises";
import { samplePath, temporaryPath, writeDurably } from "../core/files.ts";
import { TEMPLATE_FILE } from "./layout.ts";
import { emptySampleFile } from "./write.ts";

/** The template is no evidence, so one that is missing, damaged or of another release is simply made anew. */
export async function renewTemplate(folder: string): Promise<void> {
  const [path, bytes] = [samplePath(folder, TEMPLATE_FILE), emptySampleFile()];
  const found = await readFile(path).catch(() => undefined);
  if (!found?.equals(bytes)) await writeDurably(path, bytes, temporaryPath(folder));
}
