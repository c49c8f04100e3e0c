import { existsSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { type AsyncZippable, zip } from "fflate";
import { sha256 } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import type { Language } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { headOf } from "../../pipeline/custody/chain.ts";
import { supportingRuns } from "../../pipeline/custody/context.ts";
import { CLEAR } from "../../store/access/lens.ts";
import { damaged } from "../../store/core/damage.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import type { Review } from "../../store/reviews.ts";
import { readJudgedRun } from "../../store/runs.ts";
import { SampleWriter } from "../../store/samples/write.ts";
import { investigate } from "../investigation/investigate.ts";
import type { Incident, Investigation } from "../investigation/shapes.ts";
import { readRunPage } from "../queries/stored-run.ts";
import { MANIFEST_FILE, type Manifest, MOST_DOSSIER_BYTES, PDF_FILE, SAMPLES_FILE } from "./format.ts";
import { type Files, gatherRun, jsonBytes } from "./gather.ts";
import { dossierPdf } from "./pages.ts";

export interface Dossier {
  /** A name for the ZIP file. */
  name: string;
  bytes: Uint8Array;
  pdf: Uint8Array;
  manifest: Manifest;
}

/** The built code lies one folder deeper than its source. */
function balizaVersion(): string {
  const file = ["../..", "../../.."].map((up) => new URL(`${up}/package.json`, import.meta.url)).find(existsSync);
  return JSON.parse(readFileSync(file as URL, "utf8")).version;
}

async function castOf(store: Store, { run, nearby }: Investigation): Promise<Manifest["runs"]> {
  const ids = [run.id, ...nearby.map((other) => other.run.id)];
  const supporting = await store.rows<{ id: string }>(
    `SELECT id FROM runs WHERE id IN (${supportingRuns("SELECT unnest($ids)")}) AND NOT list_contains($ids, id) ORDER BY id`,
    { ids },
  );
  return [
    ...ids.map((id) => ({ id, role: id === run.id ? ("subject" as const) : ("nearby" as const) })),
    ...supporting.map(({ id }) => ({ id, role: "supporting" as const })),
  ];
}

/** All that someone needs to read an investigation and work its findings out again. It names drivers. */
export async function buildDossier(
  store: Store,
  incident: Incident,
  options: { language: Language; actor: string },
): Promise<Dossier> {
  const investigation = await investigate(store, incident);
  const { id } = investigation.run;
  const cast = await castOf(store, investigation);
  const files: Files = new Map();
  const runs: Run[] = [];
  let reviews: Review[] = [];
  for (const member of cast) {
    const judged = await readJudgedRun(store, member.id);
    if (!judged) throw damaged(`run ${member.id} is missing`);
    const own = await gatherRun(store, judged, files);
    if (member.id === id) reviews = own;
    runs.push(judged.run);
    if ([...files.values()].reduce((sum, { length }) => sum + length, 0) > 0.9 * MOST_DOSSIER_BYTES) {
      throw new InputError("The dossier would hold about 1 GB or more", "Take in fewer trains, with a smaller --km.");
    }
  }
  files.set(SAMPLES_FILE, new SampleWriter(runs).bytes());

  const listed = (path: string, bytes: Uint8Array) => ({ path, bytes: bytes.length, sha256: sha256(bytes) });
  const manifest: Manifest = {
    format: 1,
    baliza: balizaVersion(),
    made_at: new Date().toISOString(),
    made_by: options.actor,
    simulated: Boolean(await readSetting(store, "simulated")),
    head: (await headOf(store)).head,
    runs: cast,
    files: [...files].map((file) => listed(...file)),
  };
  const { findings } = (await readRunPage(store, CLEAR, id, { buckets: 1 })) ?? investigation;
  const pdf = dossierPdf({ investigation, findings, reviews, manifest }, options.language);
  const shown = { [PDF_FILE]: pdf, "investigation.json": jsonBytes(investigation) };
  manifest.files.push(...Object.entries(shown).map((file) => listed(...file)));
  const contents = { ...shown, [MANIFEST_FILE]: jsonBytes(manifest), ...Object.fromEntries(files) };
  const bytes = await promisify<AsyncZippable, Uint8Array>(zip)(contents);
  await store.write(options.actor, async (tx) => tx.log({ kind: "dossier", subject: id, digest: sha256(bytes) }));
  return { name: `dossier-${investigation.focus.time.slice(0, 10)}-${id}.zip`, bytes, pdf, manifest };
}
