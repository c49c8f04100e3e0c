/** Draws and packs a dossier. It needs no database, so that it can run beside a server's requests. */
import { zipSync } from "fflate";
import { sha256 } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { type Language, phrase } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { readOriginal } from "../../store/originals.ts";
import { SampleWriter } from "../../store/samples/write.ts";
import { MANIFEST_FILE, type Manifest, MOST_DOSSIER_BYTES, PDF_FILE, SAMPLES_FILE } from "./format.ts";
import type { Files } from "./gather.ts";
import { dossierPdf } from "./pages.ts";
import type { Contents } from "./sheet.ts";

export interface PackJob {
  /** The store's. */
  folder: string;
  files: Files;
  runs: Run[];
  /** Its manifest lists no file yet. */
  contents: Contents;
  language: Language;
}

export interface Packed {
  bytes: Uint8Array;
  sha256: string;
  pdf: Uint8Array;
  manifest: Manifest;
}

const jsonBytes = (value: unknown): Uint8Array => Buffer.from(`${JSON.stringify(value, null, 1)}\n`);

export async function pack({ folder, files, runs, contents, language }: PackJob): Promise<Packed> {
  const manifest: Manifest = { ...contents.manifest, files: [] };
  const packed: Record<string, Uint8Array> = {};
  let total = 0;
  function add(path: string, bytes: Uint8Array): void {
    total += bytes.length;
    if (total > 0.9 * MOST_DOSSIER_BYTES)
      throw new InputError(
        phrase("The dossier would hold about 1 GB or more", "El expediente ocuparía cerca de 1 GB o más"),
        phrase("Take in fewer trains, with a smaller --km.", "Incluya menos trenes, con una distancia menor."),
      );
    packed[path] = bytes;
    manifest.files.push({ path, bytes: bytes.length, sha256: sha256(bytes) });
  }
  for (const [path, file] of files) {
    if ("original" in file) add(path, await readOriginal(folder, file.original));
    else add(path, "text" in file ? Buffer.from(file.text) : jsonBytes(file.json));
  }
  add(SAMPLES_FILE, new SampleWriter(runs).bytes());
  const pdf = dossierPdf({ ...contents, manifest }, language);
  add(PDF_FILE, pdf);
  add("investigation.json", jsonBytes(contents.investigation));
  const bytes = zipSync({ [PDF_FILE]: pdf, [MANIFEST_FILE]: jsonBytes(manifest), ...packed });
  return { bytes, sha256: sha256(bytes), pdf, manifest };
}
