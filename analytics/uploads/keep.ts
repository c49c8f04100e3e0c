/** Stores uploaded recordings just as they were previewed. */
import { groupBy } from "../../model/group.ts";
import { asSentence, phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { ingest } from "../../pipeline/ingest/ingest.ts";
import { CLEAR } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { readRunSummaries } from "../queries/runs.ts";
import type { RunSummary } from "../queries/shapes.ts";
import type { StoredFile } from "./preview-shapes.ts";
import type { Spooled } from "./waiting.ts";

export interface Accepted extends Spooled {
  id: string;
  line?: string;
  profile?: Profile;
}

const NOT_STORED = phrase("It was not stored. Try again.", "No se ha guardado. Vuelva a intentarlo.");

export async function isStored(store: Store, { sha256 }: Spooled): Promise<boolean> {
  return (await store.rows("SELECT 1 FROM originals WHERE sha256 = $sha256", { sha256 })).length > 0;
}

async function runsOf(store: Store, { sha256 }: Spooled): Promise<RunSummary[]> {
  const runs = await store.rows<{ id: string }>(
    "SELECT DISTINCT unnest(runs) AS id FROM readings WHERE list_contains(originals, $sha256)",
    { sha256 },
  );
  const summaries = await readRunSummaries(
    store,
    CLEAR,
    runs.map(({ id }) => id),
  );
  return summaries.sort((a, b) => a.start.localeCompare(b.start));
}

/** Files that are read alike go in together. A bad one does not stop the others. */
export async function keepFiles(store: Store, actor: string, files: Accepted[]): Promise<StoredFile[]> {
  const results: StoredFile[] = [];
  for (const alike of groupBy(files, ({ line, profile }) => JSON.stringify([line, profile])).values()) {
    const [{ line, profile }] = alike;
    const before = await Promise.all(alike.map((file) => isStored(store, file)));
    const inputs = alike.map(({ name, path }) => ({ name, path }));
    const { outcomes } = await ingest(store, inputs, { actor, choices: { line }, profile, background: true });
    for (const [i, file] of alike.entries()) {
      const failed = outcomes.find(({ files: [name], error }) => error && name === file.name);
      const refusal = failed?.error
        ? { ...asSentence(failed.error), ...(failed.error_es && { es: failed.error_es }) }
        : NOT_STORED;
      const stored = await isStored(store, file);
      results.push({
        id: file.id,
        already_stored: before[i],
        runs: await runsOf(store, file),
        refusal: stored ? null : refusal,
      });
    }
  }
  return results;
}
