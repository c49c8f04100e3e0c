/** The part of `ingest` that needs no store: read, check, and write the samples and originals to disk. */

import { sha256 } from "../../model/digest.ts";
import type { Profile } from "../../model/profile.ts";
import { hasOriginal, writeOriginal } from "../../store/originals.ts";
import type { SavedProfile } from "../../store/profiles.ts";
import type { Choices, Library } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import type { Batch } from "../judging/batch.ts";
import { bytesOf, checkInputs, type Input } from "../judging/check.ts";
import { BatchMaker, whyUnread } from "./batch-maker.ts";
import { knownProfile } from "./known-profile.ts";
import { failure, type Outcome } from "./outcome.ts";
import type { Workshop } from "./threads.ts";

export type { Outcome };

export interface IngestSetup {
  folder: string;
  library: Library;
  choices: Choices;
  /** For every file. Without it, each is read with the saved one that knows its headings, if there is one. */
  profile?: Profile;
  saved: SavedProfile[];
}

export interface Prepared {
  batch: Batch;
  outcomes: Outcome[];
}

/** Each journey is the inputs to be merged: usually one. A bad one is reported, and the rest go on. */
export const preparing: Workshop<IngestSetup, Input[][], Prepared> = (setup, isStored) => {
  const { folder } = setup;
  const resolver = createResolver(setup.library, setup.choices);

  async function prepareJourney(journey: Input[], maker: BatchMaker): Promise<Omit<Outcome, "files">> {
    const inputs = await Promise.all(journey.map(bytesOf));
    const originals = inputs.map(({ name, bytes }) => ({ sha256: sha256(bytes), name, bytes: bytes.length }));
    // The look at the disk spares a new file a query.
    if (hasOriginal(folder, originals[0].sha256) && (await isStored(originals[0].sha256))) {
      return { status: "unchanged", runs: [], accounts: [] };
    }
    const known = setup.profile ? undefined : await knownProfile(setup.saved, inputs);
    const profile = setup.profile ?? known?.profile;
    const { runs, accounts } = await checkInputs(inputs, resolver, profile);
    maker.add({ originals, profile, accounts, runs, origin: "file" });
    for (const [index, { bytes }] of inputs.entries()) {
      maker.awaits(writeOriginal(folder, originals[index].sha256, bytes));
    }
    return { status: "stored", runs: runs.map(({ run }) => run.id), accounts, ...(known && { profile: known.name }) };
  }

  return async (journeys) => {
    const maker = new BatchMaker(folder);
    const outcomes: Outcome[] = [];
    for (const journey of journeys) {
      const files = journey.map(({ name }) => name);
      try {
        outcomes.push({ files, ...(await prepareJourney(journey, maker)) });
      } catch (error) {
        outcomes.push(failure(files, whyUnread(files, error)));
      }
    }
    return { batch: await maker.finish(), outcomes };
  };
};
