import { rm } from "node:fs/promises";
import { digestSamples } from "../../model/digest.ts";
import { samplePath } from "../core/files.ts";
import type { Store } from "../core/store.ts";
import { readSampleFile } from "./read.ts";
import { OWN_PREFIX } from "./sweep.ts";
import { SampleWriter } from "./write.ts";

/** Files merge with others of their own size, so a row is rewritten twice at most. */
const SIZE_CLASSES_ROWS = [0, 40_000, 250_000];
const FILES_PER_MERGE = 16;

/** Rewrites files as one that holds only the runs still recorded in them. A run's digest does not change. */
export async function rewriteSampleFiles(store: Store, files: string[]): Promise<void> {
  const retired = await store.write("baliza", async (tx) => {
    const held = await tx.rows<{ name: string; ids: string[] | null; digests: string[] | null }>(
      `SELECT f.name, list(r.id) FILTER (r.id IS NOT NULL) AS ids, list(r.digest) AS digests
       FROM sample_files f LEFT JOIN run_records r ON r.sample_file = f.name
       WHERE NOT f.retired AND f.name IN (SELECT unnest($files)) GROUP BY f.name`,
      { files },
    );
    const writer = new SampleWriter();
    const names: string[] = [];
    for (const { name, ids, digests } of held) {
      const read = ids ? await readSampleFile(store.database, store.folder, name, ids).catch(() => undefined) : [];
      const found = [...(read ?? [])].map(([id, samples]) => ({ id, samples }));
      // A damaged file stays as it is, for `verify` to name.
      const sound = found.filter(({ samples }) => digests?.includes(digestSamples(samples)));
      if (sound.length < (ids?.length ?? 0)) continue;
      for (const run of found) writer.add(run);
      names.push(name);
    }
    const merged = await writer.save(store.folder, OWN_PREFIX);
    if (merged) {
      await tx.insert("sample_files", [{ ...merged, retired: false }]);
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
