/** Writes a recheck's work. A preview writes just the same, in one transaction that is then undone, so the two cannot differ. */
import { readFile, rm, writeFile } from "node:fs/promises";
import { deserialize, serialize } from "node:v8";
import { saveDocuments } from "../../store/core/documents.ts";
import { samplePath, temporaryPath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { commitBatch, type Succeeded } from "../ingest/commit.ts";
import { settle, settleFleet } from "../ingest/settle.ts";
import { type Basis, updateBasis } from "../judging/basis.ts";
import { replaceJudgements } from "../judging/judge-again.ts";
import type { FleetChanges } from "../judging/judge-fleet.ts";
import { type Before, type RunChange, runChanges } from "./changes.ts";
import type { Reread } from "./reread.ts";
import type { Rejudged } from "./workshop.ts";

type Done = Reread | Rejudged;

export interface Recorder {
  take(done: Done): Promise<void>;
  finish(): Promise<RunChange[]>;
  close(): Promise<void>;
}

async function write(store: Store, tx: Transaction, done: Done, basis: Basis): Promise<Succeeded> {
  if ("batch" in done) return commitBatch(store, tx, { ...done.batch, basis });
  await saveDocuments(tx, done.documents);
  const ids = done.judgements.map(({ judgement }) => judgement.run_id);
  await updateBasis(tx, ids, { judged_with: basis.judged_with });
  return { links: [], touched: await replaceJudgements(tx, done.judgements) };
}

function all(steps: Succeeded[], { added, withdrawn }: FleetChanges): Succeeded {
  const touched = [steps.flatMap((step) => step.touched), [...added, ...withdrawn].map(({ run_id }) => run_id)];
  return { links: steps.flatMap((step) => step.links), touched: touched.flat() };
}

export function applying(store: Store, actor: string, basis: Basis, before: Before): Recorder {
  const steps: Succeeded[] = [];
  return {
    take: async (done) => void steps.push(await store.write(actor, (tx) => write(store, tx, done, basis))),
    finish: async () => runChanges(store, before, all(steps, await settle(store))),
    close: async () => {},
  };
}

/** The work waits in files, so that memory stays bounded and other writes go on until the end. */
export function previewing(store: Store, basis: Basis, before: Before): Recorder {
  const [waiting, sampleFiles]: string[][] = [[], []];
  return {
    async take(done) {
      if ("batch" in done && done.batch.sampleFile)
        sampleFiles.push(samplePath(store.folder, done.batch.sampleFile.name));
      const file = temporaryPath(store.folder);
      waiting.push(file);
      await writeFile(file, serialize(done));
    },
    async finish() {
      const undo = new Error("only a preview");
      let changes: RunChange[] = [];
      const work = async (tx: Transaction): Promise<never> => {
        const steps: Succeeded[] = [];
        for (const file of waiting) steps.push(await write(store, tx, deserialize(await readFile(file)), basis));
        changes = await runChanges(tx, before, all(steps, await settleFleet(tx)));
        throw undo;
      };
      if (waiting.length > 0)
        await store.write("preview", work).catch((error) => error === undo || Promise.reject(error));
      return changes;
    },
    // A backup may be linking the sample files.
    close: () =>
      store.exclusively(async () => {
        for (const file of [...waiting, ...sampleFiles]) await rm(file, { force: true });
      }),
  };
}
