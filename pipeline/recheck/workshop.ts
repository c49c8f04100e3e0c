/** The part of a recheck that needs no database. */

import { readFile } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { remember } from "../../model/cache.ts";
import { sha256 } from "../../model/digest.ts";
import { distinctDocuments } from "../../store/core/documents.ts";
import { samplePath } from "../../store/core/files.ts";
import { type DocumentRecord, runOf } from "../../store/core/records.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import { createResolver, type Resolver } from "../../store/reference/resolver.ts";
import { runsIn } from "../../store/samples/read.ts";
import type { Workshop } from "../ingest/threads.ts";
import { type PreparedJudgement, prepareJudgement } from "../judging/batch.ts";
import { checkRun } from "../judging/check.ts";
import { inDoubt } from "./doubt.ts";
import type { Rejudging, Rereading } from "./jobs.ts";
import type { Reread } from "./reread.ts";

export type Job = { read: Rereading[] } | { judge: Rejudging[] };

export interface Rejudged {
  judgements: PreparedJudgement[];
  documents: DocumentRecord[];
  /** Runs whose file could not be read. It may have been merged into another meanwhile. */
  missed: string[];
}

export interface RecheckSetup {
  folder: string;
  library: Library;
}

async function judgeAgain(folder: string, files: Rejudging[], resolver: Resolver): Promise<Rejudged> {
  const { judgements, documents, missed }: Rejudged = { judgements: [], documents: [], missed: [] };
  for (const { file, sha256: seal, runs } of files) {
    const left = new Map(runs.map((run) => [run.record.id, run]));
    const bytes = await readFile(samplePath(folder, file)).catch(() => undefined);
    // The seal covers every byte, so the runs' own digests need not be worked out.
    for (const [id, samples] of bytes && sha256(bytes) === seal ? runsIn(bytes, left.keys()) : []) {
      const { record, choices, refused } = left.get(id) as Rejudging["runs"][number];
      const checked = checkRun(runOf(record, samples), resolver, choices);
      if (refused) checked.judgement = inDoubt(checked.judgement);
      judgements.push(prepareJudgement(checked, documents));
      left.delete(id);
      await setImmediate();
    }
    missed.push(...left.keys());
  }
  return { judgements, documents: distinctDocuments(documents), missed };
}

export const rechecking: Workshop<RecheckSetup, Job, Reread | Rejudged> = ({ folder, library }) => {
  const resolvers = new Map<string, Resolver>();
  const resolverFor = (choices: Choices): Resolver =>
    remember(resolvers, JSON.stringify(choices), () => createResolver(library, choices));
  return async (job) =>
    "judge" in job
      ? judgeAgain(folder, job.judge, resolverFor({}))
      : (await import("./reread.ts")).readAgain(folder, job.read, resolverFor);
};
