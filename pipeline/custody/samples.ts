/** Each file of samples must be what was sealed, to the byte, and must hold the rows of each run that is said to be in it. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { digestSamples, sha256 } from "../../model/digest.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import { samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { runsIn } from "../../store/samples/read.ts";
import { SEALS } from "../../store/samples/seal.ts";
import type { Fault, Report } from "./problem.ts";

interface Held {
  file: string;
  seal: string | null;
  runs: { id: string; digest: string }[];
}

const heldBy = (where: string): string => `
  SELECT r.sample_file AS file, any_value(s.sha256) AS seal, list({ id: r.id, digest: r.digest }) AS runs
  FROM run_records r LEFT JOIN (${SEALS}) s ON s.name = r.sample_file WHERE ${where} GROUP BY file`;

async function problemsOf(folder: string, { file, seal, runs }: Held): Promise<Parameters<Report>[]> {
  const path = samplePath(folder, file);
  const bytes = await readFile(path).catch(() => undefined);
  const doubted = new Map(runs.map(({ id, digest }) => [id, digest]));
  let fault: Fault = "altered";
  if (!bytes) fault = existsSync(path) ? "unreadable" : "removed";
  try {
    for (const [id, samples] of bytes ? runsIn(bytes, doubted.keys()) : []) {
      if (digestSamples(samples) === doubted.get(id)) doubted.delete(id);
      await setImmediate();
    }
  } catch {
    // The runs that were not reached stay in doubt.
  }
  const problems = [...doubted.keys()].map((id): Parameters<Report> => ["samples", id, fault]);
  // A file of format 1 is left without a seal only when it could not be made anew.
  return bytes && sha256(bytes) === seal ? problems : [["sample-file", file, fault], ...problems];
}

export async function checkSamples(store: Store, report: Report, signal?: AbortSignal): Promise<void> {
  for (const held of await store.rows<Held>(heldBy("true"))) {
    signal?.throwIfAborted();
    if ((await problemsOf(store.folder, held)).length === 0) continue;
    // The file may have been merged into another since the check began.
    await store.exclusively(async () => {
      for (const now of await store.rows<Held>(heldBy(`r.id IN ${sqlTexts(held.runs.map(({ id }) => id))}`))) {
        for (const problem of await problemsOf(store.folder, now)) report(...problem);
      }
    });
  }
}
