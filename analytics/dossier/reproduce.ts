/** Works a dossier's findings out again, from nothing but the dossier. */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { assembleRuns } from "../../ingest/assemble/assemble.ts";
import { readRecording } from "../../ingest/read.ts";
import { digestSamples, sha256 } from "../../model/digest.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import type { Finding, Verdict } from "../../model/finding.ts";
import { phrase } from "../../model/phrase.ts";
import type { Recording, Run } from "../../model/run.ts";
import { validate } from "../../model/validate.ts";
import { commitBatch } from "../../pipeline/ingest/commit.ts";
import { settle } from "../../pipeline/ingest/settle.ts";
import { type Batch, prepareRun } from "../../pipeline/judging/batch.ts";
import type { RulebookSummary } from "../../rules/catalogue.ts";
import { judge } from "../../rules/judge.ts";
import { samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { openStore } from "../../store/open.ts";
import { libraryOf } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { type JudgedRun, readJudgedRun } from "../../store/runs.ts";
import { runsIn } from "../../store/samples/read.ts";
import { compareJudgements, sameRecord } from "./compare.ts";
import {
  MANIFEST_FILE,
  type Manifest,
  MOST_DOSSIER_BYTES,
  manifestSchema,
  type Network,
  type Reading,
  type RunFiles,
  runPath,
  SAMPLES_FILE,
} from "./format.ts";

export interface Reproduction {
  ok: boolean;
  /** Of the ZIP file, which the store's custody log also holds. */
  sha256: string;
  /** The version of Baliza that made it. */
  made_with: string;
  runs: { id: string; role: string; from: "originals" | "samples"; verdict: Verdict; findings: Finding[] }[];
  problems: string[];
  /** What a later version of the rules words differently, or adds, without contradicting the dossier. */
  remarks: string[];
}

type Files = Record<string, Uint8Array>;

function unpack(bytes: Uint8Array): Files {
  let room = MOST_DOSSIER_BYTES;
  return unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      room -= Math.max(size, originalSize) + 1000;
      if (room < 0) throw new Error("it unpacks to more than 1 GB");
      return !name.endsWith("/");
    },
  });
}

function jsonIn<T>(files: Files, path: string): T {
  if (!files[path]) throw new Error(`it has no ${path}`);
  return JSON.parse(new TextDecoder().decode(files[path]));
}

function checkFiles(files: Files, manifest: Manifest): string[] {
  const listed = new Set([MANIFEST_FILE, ...manifest.files.map(({ path }) => path)]);
  return [
    ...manifest.files.flatMap(({ path, sha256: digest }) => {
      if (!files[path]) return `${path} is missing`;
      return sha256(files[path]) === digest ? [] : `${path} was altered`;
    }),
    ...Object.keys(files).flatMap((path) => (listed.has(path) ? [] : `${path} is not in the manifest`)),
  ];
}

async function readAgain(files: Files, { originals, profile, line, network }: Reading): Promise<Run[]> {
  const known = network && libraryOf(jsonIn<Network>(files, network.path));
  const placing = known?.lines.length ? createResolver(known, network?.choices) : { lineOf: () => line };
  const options = { profile: profile ?? undefined, lineOf: placing.lineOf };
  const recordings: Recording[] = [];
  for (const { name, path } of originals) recordings.push(await readRecording(files[path], name, options));
  return assembleRuns(recordings, placing).runs;
}

/** In a store of its own, since the rules over several runs are SQL. */
async function judgeAgain(store: Store, files: Files, manifest: Manifest, result: Reproduction): Promise<void> {
  await writeFile(samplePath(store.folder, SAMPLES_FILE), files[SAMPLES_FILE]);
  const ids = manifest.runs.map(({ id }) => id);
  const stored = new Map(runsIn(files[SAMPLES_FILE], ids));
  const part = <K extends keyof RunFiles>(id: string, name: K): RunFiles[K] => jsonIn(files, runPath(id, name));
  const batch: Batch = {
    runs: [],
    documents: [],
    originals: [],
    readings: [],
    sampleFile: { name: SAMPLES_FILE, rows: 0 },
  };
  for (const id of ids) {
    const [record, reference, reading] = [part(id, "run"), part(id, "reference"), part(id, "reading")];
    const samples = stored.get(id) as Run["samples"];
    if (digestSamples(samples) !== record.digest) result.problems.push(`Run ${id}: its samples were altered`);
    const { name, train, vehicle, driver, recorded_line: line } = record;
    const [traits, quality] = [JSON.parse(record.traits), JSON.parse(record.quality)];
    const kept: Run = { id, name, train, vehicle, driver, line, samples, traits, quality, sources: [] };
    const candidates = reading ? await readAgain(files, reading) : [];
    const read =
      candidates.find((it) => digestSamples(it.samples) === record.digest) ??
      (reading?.network ? undefined : candidates.find((it) => sameRecord(samples, it.samples)));
    if (reading && !read) result.problems.push(`Run ${id}: its originals do not give its samples`);
    const run = read ? { ...read, id } : kept;
    const checked = { run, reference, choices: {}, judgement: judge(run, reference) };
    batch.runs.push(prepareRun(checked, { originals: [], origin: record.origin }, batch.documents));
  }
  await store.write("baliza", (tx) => commitBatch(store, tx, batch));
  await settle(store);
  for (const { id, role } of manifest.runs.filter((run) => run.role !== "supporting")) {
    const again = ((await readJudgedRun(store, id)) as JudgedRun).judgement;
    const rules = jsonIn<RulebookSummary>(files, runPath(id, "rulebook")).rules.map((rule) => rule.id);
    const { found, problems, remarks } = compareJudgements(part(id, "judgement"), again, rules);
    result.problems.push(...problems.map((text) => `Run ${id}: ${text}`));
    result.remarks.push(...remarks.map((text) => `Run ${id}: ${text}`));
    const from = part(id, "reading") ? "originals" : "samples";
    result.runs.push({ id, role, from, verdict: found.verdict, findings: found.findings });
  }
}

export async function reproduce(bytes: Uint8Array, name: string): Promise<Reproduction> {
  const folder = await mkdtemp(join(tmpdir(), "baliza-dossier-"));
  const store = await openStore(folder, { create: true });
  try {
    const files = unpack(bytes);
    const manifest = validate(manifestSchema, jsonIn(files, MANIFEST_FILE), name, MANIFEST_FILE);
    const problems = checkFiles(files, manifest);
    const result = { ok: false, sha256: sha256(bytes), made_with: manifest.baliza, runs: [], problems, remarks: [] };
    if (problems.length === 0) await judgeAgain(store, files, manifest, result);
    return { ...result, ok: problems.length === 0 };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      phrase("this is not a sound dossier ({cause})", "no es un expediente en buen estado", {
        cause: messageOf(error),
      }),
      phrase("Give a ZIP file from `baliza dossier`.", "Indique el archivo ZIP de un expediente."),
      { file: name },
    );
  } finally {
    await store.close();
    await rm(folder, { recursive: true, force: true });
  }
}
