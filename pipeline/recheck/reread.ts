/** Reads stored originals again, as today's release would have read them. */

import { InputError } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { readOriginal } from "../../store/originals.ts";
import type { Choices } from "../../store/reference/library.ts";
import type { Resolver } from "../../store/reference/resolver.ts";
import { BatchMaker, type Reading, whyUnread } from "../ingest/batch-maker.ts";
import type { Batch } from "../judging/batch.ts";
import { checkInputs } from "../judging/check.ts";
import { type JourneyOf, linkRuns } from "../judging/same-journey.ts";
import { rereadStreamed } from "../stream/reread.ts";
import type { Rereading } from "./jobs.ts";

/** Runs whose originals could not be read again, and which are judged from their stored rows instead. */
export interface Unread {
  runs: string[];
  reason: string;
  reason_es: string;
  /** The original is intact, and this release will not read those runs from it. Their violations become advisories. */
  refused: boolean;
}

export interface Reread {
  batch: Batch;
  unread: Unread[];
  /** How many runs were dealt with. */
  done: number;
}

async function read(
  folder: string,
  { originals, profile, accounts, runs }: Rereading,
  resolver: Resolver,
): Promise<Reading> {
  const [{ origin }] = runs.filter(({ wanted }) => wanted);
  if (origin === "stream") {
    return {
      originals,
      profile,
      origin,
      accounts,
      runs: await rereadStreamed(folder, originals[0], resolver, profile),
    };
  }
  const inputs = await Promise.all(
    originals.map(async (it) => ({ ...it, bytes: await readOriginal(folder, it.sha256) })),
  );
  return { originals, profile, origin, ...(await checkInputs(inputs, resolver, profile)) };
}

function journeyOf({ id, name, train, vehicle, samples }: Run, like: JourneyOf): JourneyOf {
  const [start, end] = [0, samples.length - 1].map((row) => new Date(samples.time[row]).toISOString());
  return {
    id,
    name,
    train,
    vehicle,
    start,
    end,
    samples: samples.length,
    originals: like.originals,
    origin: like.origin,
  };
}

/**
 * Which of the new runs are taken, and which of the old give way. A file may hold runs that are out of scope, that a
 * fuller download replaced or that retention removed, and those stay as they are unless a wanted run has grown into them.
 */
function exchange({ runs, thinned, originals }: Rereading, found: Run[]) {
  const olds = runs.map((run) => ({ ...run, originals: originals.map(({ sha256 }) => sha256) }));
  const news = found.map((run) => journeyOf(run, olds[0]));
  const current = olds.filter((run) => run.current);
  const links = linkRuns(current, news);
  const outdated = new Set(olds.filter(({ wanted }) => wanted).map(({ id }) => id));
  const taken = new Set<string>();
  for (let size = -1; size < outdated.size + taken.size; ) {
    size = outdated.size + taken.size;
    for (const { earlier, later } of links) {
      if (!outdated.has(earlier) && !taken.has(later)) continue;
      outdated.add(earlier);
      taken.add(later);
    }
  }
  const replaced = olds.filter((run) => !run.current);
  const known = new Set([...links, ...linkRuns(replaced, news)].map(({ later }) => later));
  const whole = !thinned && current.every(({ id }) => outdated.has(id));
  // Rows that no run had before, as when the earlier release set them aside.
  for (const { id } of news) if (whole && !known.has(id)) taken.add(id);
  const followed = new Set(links.map(({ earlier }) => earlier));
  const lost = [...outdated].filter((id) => !followed.has(id) && (!whole || news.length === 0));
  for (const id of lost) outdated.delete(id);
  return { taken, outdated, lost };
}

export async function readAgain(folder: string, jobs: Rereading[], resolverFor: (choices: Choices) => Resolver) {
  const maker = new BatchMaker(folder);
  const replaces: string[] = [];
  const unread: Unread[] = [];
  const giveUp = (runs: string[], why: Sentence, refused: boolean): unknown =>
    unread.push({ runs, reason: why.en, reason_es: why.es, refused });
  let done = 0;
  for (const job of jobs) {
    const wanted = job.runs.filter((run) => run.wanted).map(({ id }) => id);
    const files = job.originals.map(({ name }) => name);
    try {
      const reading = await read(folder, job, resolverFor(job.choices));
      const { taken, outdated, lost } = exchange(
        job,
        reading.runs.map(({ run }) => run),
      );
      maker.add(reading, { wanted: taken, stored: new Set(job.runs.map(({ id }) => id)) });
      replaces.push(...outdated);
      done += wanted.length - lost.length;
      if (lost.length === 0) continue;
      const values = { files: files.join(", ") };
      giveUp(lost, phrase("{files} no longer gives this run.", "{files} ya no da esta circulación.", values), true);
    } catch (error) {
      const tries = await Promise.allSettled(job.originals.map(({ sha256 }) => readOriginal(folder, sha256)));
      const intact = tries.every(({ status }) => status === "fulfilled");
      giveUp(wanted, whyUnread(files, error), intact && error instanceof InputError);
    }
  }
  return { batch: { ...(await maker.finish()), replaces, revises: true }, unread, done } satisfies Reread;
}
