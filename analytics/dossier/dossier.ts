import { existsSync, readFileSync } from "node:fs";
import { type Language, phrase } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { headOf } from "../../pipeline/custody/chain.ts";
import { supportingRuns } from "../../pipeline/custody/context.ts";
import { startThread, THREADS_AVAILABLE } from "../../pipeline/ingest/threads.ts";
import { entriesOf } from "../../store/cases.ts";
import { damaged } from "../../store/core/damage.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { CASES } from "../../store/schema/format-2/cases.ts";
import { investigate } from "../investigation/investigate.ts";
import type { Incident, Investigation } from "../investigation/shapes.ts";
import { recentRun, reviewedFindings } from "../queries/stored-run.ts";
import { CASE_FILE, type Manifest } from "./format.ts";
import { type Files, gatherRun } from "./gather.ts";
import type { Packed, PackJob } from "./pack.ts";
import type { Contents } from "./sheet.ts";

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

/** Every entry of a case, withdrawn notes too, with their places in the chain of custody. */
async function caseRecord(store: Store, id: string) {
  const custody = await store.rows(
    "FROM custody_log WHERE kind = $kind AND subject IN (SELECT seq::VARCHAR FROM case_entries WHERE id = $id) ORDER BY seq",
    { kind: CASES.kind, id },
  );
  return { entries: await entriesOf(store, [id]), custody };
}

async function packAside(job: PackJob): Promise<Packed> {
  if (!THREADS_AVAILABLE) return (await import("./pack.ts")).pack(job);
  const thread = startThread<PackJob, Packed>(new URL("worker.js", import.meta.url), null);
  return thread.work(job).finally(thread.close);
}

/** All that someone needs to read an investigation and work its findings out again. It names drivers. */
export async function buildDossier(
  store: Store,
  incident: Incident,
  { language, actor }: { language: Language; actor: string },
): Promise<Dossier> {
  const investigation = await investigate(store, incident);
  const { id } = investigation.run;
  const cast = await castOf(store, investigation);
  const files: Files = new Map();
  const runs: Run[] = [];
  let own: Pick<Contents, "findings" | "reviews"> = { findings: [], reviews: [] };
  for (const member of cast) {
    const judged = await recentRun(store, member.id);
    if (!judged) throw damaged(phrase("run {id} is missing", "falta la circulación {id}", { id: member.id }));
    const reviews = await gatherRun(store, judged, files);
    if (member.id === id) own = { reviews, findings: await reviewedFindings(store, judged) };
    runs.push(judged.run);
  }
  if (investigation.case) files.set(CASE_FILE, { json: await caseRecord(store, investigation.case.id) });
  const manifest: Manifest = {
    format: 1,
    baliza: balizaVersion(),
    made_at: new Date().toISOString(),
    made_by: actor,
    simulated: Boolean(await readSetting(store, "simulated")),
    head: (await headOf(store)).head,
    runs: cast,
    files: [],
  };
  const contents = { investigation, ...own, manifest };
  const { sha256, ...packed } = await packAside({ folder: store.folder, files, runs, contents, language });
  await store.write(actor, async (tx) => tx.log({ kind: "dossier", subject: id, digest: sha256 }));
  return { name: `dossier-${investigation.focus.time.slice(0, 10)}-${id}.zip`, ...packed };
}
