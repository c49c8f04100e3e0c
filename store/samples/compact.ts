import { readFile, rm } from "node:fs/promises";
import { digestSamples, sha256 } from "../../model/digest.ts";
import { samplePath } from "../core/files.ts";
import type { Store } from "../core/store.ts";
import { runsIn } from "./read.ts";
import { recordSampleFile, SEALS } from "./seal.ts";
import { OWN_PREFIX } from "./sweep.ts";
import { type RunSamples, SampleWriter } from "./write.ts";

/** Files merge with others of their own size, so a row is rewritten twice at most. */
const SIZE_CLASSES_ROWS = [0, 40_000, 250_000];
const FILES_PER_MERGE = 16;

interface Held {
  name: string;
  sha256: string | null;
  runs: { id: string; digest: string }[] | null;
}

/** Undefined for a damaged file, which stays as it is for `verify` to name. */
async function soundRuns(folder: string, { name, sha256: seal, runs }: Held): Promise<RunSamples[] | undefined> {
  if (!runs) return [];
  try {
    const bytes = await readFile(samplePath(folder, name));
    if (seal && sha256(bytes) !== seal) return undefined;
    const found = new Map(
      runsIn(
        bytes,
        runs.map(({ id }) => id),
      ),
    );
    const sound = runs.every(({ id, digest }) => {
      const samples = found.get(id);
      return samples && digestSamples(samples) === digest;
    });
    return sound ? [...found].map(([id, samples]) => ({ id, samples })) : undefined;
  } catch {
    return undefined;
  }
}

/** Rewrites files as one that holds only the runs still recorded in them. A run's digest does not change. */
export async function rewriteSampleFiles(store: Store, files: string[]): Promise<void> {
  const retired = await store.write("baliza", async (tx) => {
    const held = await tx.rows<Held>(
      `SELECT f.name, any_value(s.sha256) AS sha256, list({ id: r.id, digest: r.digest }) FILTER (r.id IS NOT NULL) AS runs
       FROM sample_files f LEFT JOIN (${SEALS}) s USING (name) LEFT JOIN run_records r ON r.sample_file = f.name
       WHERE NOT f.retired AND f.name IN (SELECT unnest($files)) GROUP BY f.name`,
      { files },
    );
    const writer = new SampleWriter();
    const names: string[] = [];
    for (const file of held) {
      const runs = await soundRuns(store.folder, file);
      for (const run of runs ?? []) writer.add(run);
      if (runs) names.push(file.name);
    }
    const merged = await writer.save(store.folder, OWN_PREFIX);
    if (merged) {
      await recordSampleFile(tx, merged);
      await tx.run("UPDATE run_records SET sample_file = $name WHERE sample_file IN (SELECT unnest($names))", {
        name: merged.name,
        names,
      });
    }
    await tx.run("UPDATE sample_files SET retired = true WHERE name IN (SELECT unnest($names))", { names });
    return names;
  });
  await store.exclusively(() =>
    Promise.all(retired.map((name) => rm(samplePath(store.folder, name), { force: true }))),
  );
}

/** Keeps small Parquet files from piling up. */
export async function compactSamples(store: Store): Promise<void> {
  for (let size = 1; size < SIZE_CLASSES_ROWS.length; size++) {
    const small = await store.rows<{ name: string }>(
      "SELECT name FROM sample_files WHERE NOT retired AND rows >= $least AND rows < $most ORDER BY rowid",
      { least: SIZE_CLASSES_ROWS[size - 1], most: SIZE_CLASSES_ROWS[size] },
    );
    const names = small.map(({ name }) => name);
    while (names.length >= FILES_PER_MERGE) await rewriteSampleFiles(store, names.splice(0, FILES_PER_MERGE));
  }
}

/**
 * Format 1 sealed no file, and only the rows in its files can be tested. So each is made anew from its rows, and sealed:
 * whatever had gone wrong in its headers is thereby mended.
 */
export async function sealSampleFiles(store: Store): Promise<void> {
  const unsealed = await store.rows<{ name: string }>(
    "SELECT name FROM sample_files WHERE NOT retired AND sha256 IS NULL ORDER BY rowid",
  );
  for (const { name } of unsealed) await rewriteSampleFiles(store, [name]);
}
