/** How a recording would be read and judged. It needs no store, so it can run in a thread. */
import { readInputFile } from "../../ingest/input.ts";
import { inspectRecording } from "../../ingest/inspect/inspect.ts";
import { starterProfile } from "../../ingest/inspect/starter-profile.ts";
import { InputError } from "../../model/errors.ts";
import type { Profile } from "../../model/profile.ts";
import { checkInputs } from "../../pipeline/judging/check.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { runPageOf } from "../queries/run-page.ts";
import type { RecordingPreview } from "./preview-shapes.ts";

export interface PreviewJob {
  name: string;
  path: string;
  library: Library;
  choices: Choices;
  profile?: Profile;
}

export type Previewed = Omit<RecordingPreview, "already_stored">;

const RUNS_SHOWN = 5;
const PREVIEW_BUCKETS = 500;
const NO_LINE = "The store knows no line to check against. Add one with `baliza load --line`.";

export async function previewOf({ name, path, library, choices, profile }: PreviewJob): Promise<Previewed> {
  const bytes = await readInputFile(path);
  const resolver = createResolver(library, choices);
  const inspection = await inspectRecording(bytes, name, { profile, lineOf: resolver.lineOf });
  const refused = (refusal: string): Previewed => ({
    inspection,
    refusal,
    starter_profile: inspection.columns.length > 0 ? starterProfile(inspection, profile) : null,
    runs: [],
  });
  if (inspection.refusal || library.lines.length === 0) return refused(inspection.refusal ?? NO_LINE);
  try {
    const { runs } = await checkInputs([{ name, bytes }], resolver, profile);
    const pages = runs
      .slice(0, RUNS_SHOWN)
      .map((it) => runPageOf(it.run, it.reference, it.judgement, { buckets: PREVIEW_BUCKETS }));
    return { inspection, refusal: null, starter_profile: null, runs: pages };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refused(error.message);
  }
}
