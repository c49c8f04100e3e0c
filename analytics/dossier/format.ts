/** A dossier is a ZIP file. Its manifest lists every other file in it with its SHA-256. */
import { z } from "zod";
import type { Judgement } from "../../model/finding.ts";
import type { Line } from "../../model/line.ts";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { remedy } from "../../model/validate.ts";
import type { RunRecord } from "../../store/core/records.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import type { FullReference } from "../../store/reference/resolver.ts";

export const MANIFEST_FILE = "manifest.json";
export const PDF_FILE = "dossier.pdf";
export const CASE_FILE = "case.json";
export const SAMPLES_FILE = "samples.parquet";
/** Unpacked. It is made and read in memory. */
export const MOST_DOSSIER_BYTES = 2 ** 30;

const digest = z.string().regex(/^[0-9a-f]{64}$/, remedy(phrase("Give a SHA-256.", "Indique un SHA-256.")));
export const manifestSchema = z.object({
  format: z.literal(1),
  baliza: z.string(),
  made_at: z.string(),
  made_by: z.string(),
  simulated: z.boolean(),
  /** Of the store's chain of custody, when the dossier was made. */
  head: digest,
  /** A supporting run is there only for a finding over several runs to rest on. */
  runs: z.array(z.object({ id: z.string().regex(/^\w+$/), role: z.enum(["subject", "nearby", "supporting"]) })).min(1),
  files: z.array(z.object({ path: z.string(), bytes: z.number(), sha256: digest })),
});
export type Manifest = z.output<typeof manifestSchema>;

/** The JSON files of each run, by name. */
export interface RunFiles {
  run: RunRecord;
  reference: FullReference;
  judgement: Judgement;
  /** How its originals were read. Null for a streamed run, which inherits states from the one before. */
  reading: Reading | null;
}

export interface Reading {
  originals: { name: string; path: string }[];
  profile: Profile | null;
  line: Line;
  /** The file of the network as it was then, and what the user chose of it. Version 0.1.0 read with `line` alone. */
  network?: { path: string; choices: Choices };
}

/** What a recording is placed with. */
export type Network = Pick<Library, "lines" | "ltvs" | "timetables">;

export const runPath = (id: string, name: string): string => `runs/${id}/${name}.json`;
