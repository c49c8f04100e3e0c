/** How a recording would be read and judged. It needs no store, so it can run in a thread. */
import { stringify } from "yaml";
import { readInputFile } from "../../ingest/input.ts";
import { inspectRecording } from "../../ingest/inspect/inspect.ts";
import { starterProfile } from "../../ingest/inspect/starter-profile.ts";
import { InputError } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type Profile, profileFor } from "../../model/profile.ts";
import { asOneTrain } from "../../pipeline/fleet/coupled.ts";
import { savedProfileFor } from "../../pipeline/ingest/known-profile.ts";
import { type CheckedRun, checkInputs } from "../../pipeline/judging/check.ts";
import type { SavedProfile } from "../../store/profiles.ts";
import type { Library } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { runPageOf } from "../queries/run-page.ts";
import type { FileReading, RecordingPreview } from "./preview-shapes.ts";

export interface ReadJob {
  name: string;
  path: string;
  line?: string;
  profile?: Profile;
  particulars?: Profile;
  saved: SavedProfile[];
  detail: boolean;
}

export type Previewed = Omit<FileReading, "already_stored"> & Pick<RecordingPreview, "starter_profile">;

const RUNS_SHOWN = 5;
const PREVIEW_POINTS = 500;
const NO_LINE = phrase(
  "The store knows no line to check against. Add one in the pages, or with `baliza load --line`.",
  "Aún no hay ninguna línea con la que comprobarlo. Añada antes la línea.",
);

/** Undefined when there is nothing to say, so that the file is stored as one that came with no profile. */
export function profileWith(name: string, profile: Profile = {}, particulars?: Profile): Profile | undefined {
  const own = particulars && Object.keys(particulars).length > 0;
  const whole = own
    ? profileFor({ ...profileFor(profile, name), files: [{ match: "*", ...particulars }] }, name)
    : profile;
  return Object.keys(whole).length > 0 ? whole : undefined;
}

export async function readFile(job: ReadJob, library: Library): Promise<Previewed> {
  const { name, path, line, saved, detail } = job;
  const bytes = await readInputFile(path);
  const known = await savedProfileFor(saved, { name, bytes });
  const shared = job.profile ?? known?.profile ?? {};
  const profile = profileWith(name, shared, job.particulars);
  const resolver = createResolver(library, { line });
  const inspection = await inspectRecording(bytes, name, {
    ...resolver,
    profile,
    tracePoints: detail ? PREVIEW_POINTS : undefined,
  });

  const previewed = (runs: CheckedRun[], refusal?: Partial<Record<keyof Sentence, string | null>>): Previewed => {
    const pages = runs.map((it) => runPageOf(it.run, it.reference, it.judgement, { buckets: PREVIEW_POINTS }));
    return {
      inspection,
      refusal: refusal?.en ?? null,
      refusal_es: refusal?.es ?? null,
      starter_profile: refusal && inspection.columns.length > 0 ? starterProfile(inspection, profile) : null,
      profile: shared,
      profile_yaml: Object.keys(shared).length > 0 ? stringify(shared) : "",
      profile_name: known?.name ?? null,
      runs: detail ? pages.slice(0, RUNS_SHOWN) : [],
      summaries: pages.map(({ run }) => run),
      line_unknown: pages.some(({ quality }) => quality.some(({ kind }) => kind === "line-unknown")),
    };
  };
  if (inspection.refusal) return previewed([], { en: inspection.refusal, es: inspection.refusal_es });
  if (library.lines.length === 0) return previewed([], NO_LINE);
  try {
    return previewed(asOneTrain((await checkInputs([{ name, bytes }], resolver, profile)).runs));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return previewed([], error.sentence);
  }
}
