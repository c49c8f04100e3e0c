/** Gathers from the database all that a thread needs in order to read or judge runs again. */

import { groupBy } from "../../model/group.ts";
import type { Profile } from "../../model/profile.ts";
import type { RowAccount } from "../../model/run.ts";
import { readDocument } from "../../store/core/documents.ts";
import { type Reader, sqlTexts } from "../../store/core/duckdb.ts";
import type { OriginalRecord, ReadingRecord } from "../../store/core/records.ts";
import type { Choices } from "../../store/reference/library.ts";
import type { StoredRunRecord } from "../../store/runs.ts";
import { JOURNEY_COLUMNS, type JourneyOf } from "../judging/same-journey.ts";
import { choicesFor, type PlannedRun } from "./plan.ts";

/** One or more originals that were read together. */
export interface Rereading {
  originals: OriginalRecord[];
  profile?: Profile;
  /** What became of their rows when they were last read. */
  accounts: RowAccount[];
  choices: Choices;
  /** The runs on record that they gave. Only those that are `wanted` are to give way. */
  runs: (JourneyOf & { current: boolean; wanted: boolean })[];
  /** Retention has removed others, which must not come back. */
  thinned: boolean;
}

/** Runs of one file of samples. */
export interface Rejudging {
  file: string;
  sha256: string | null;
  runs: { record: StoredRunRecord; choices: Choices; refused?: boolean }[];
}

type Reading = Pick<ReadingRecord, "originals" | "runs" | "profile" | "accounts">;

/** `orphans` are runs with no reading on record. */
export async function rereadings(sql: Reader, runs: PlannedRun[], given: Choices) {
  if (runs.length === 0) return { readings: [], orphans: [] };
  const [readings, journeys, originals, expired] = await Promise.all([
    sql.rows<Reading>("SELECT originals, runs, profile, accounts FROM readings ORDER BY read_at, rowid"),
    sql.rows<JourneyOf & { current: boolean }>(`SELECT ${JOURNEY_COLUMNS}, current FROM run_records`),
    sql.rows<OriginalRecord>("SELECT sha256, name, bytes FROM originals"),
    sql.rows<{ subject: string }>("SELECT subject FROM custody_log WHERE kind = 'expired' AND subject LIKE 'run/%'"),
  ]);
  const journeyOf = new Map(journeys.map((journey) => [journey.id, journey]));
  const originalOf = new Map(originals.map((original) => [original.sha256, original]));
  const gone = new Set(expired.map(({ subject }) => subject.slice("run/".length)));
  const keyOf = (reading: Reading): string => reading.originals.join();
  const standing = new Map(readings.map((it) => [it, it.runs.filter((id) => journeyOf.get(id)?.current).length]));

  // Of the readings that gave a run from its own originals, the one that still gives most runs, and then the latest.
  const readingOf = new Map<string, Reading>();
  for (const reading of readings.toSorted((a, b) => (standing.get(a) ?? 0) - (standing.get(b) ?? 0))) {
    for (const id of reading.runs) {
      if (journeyOf.get(id)?.originals.every((it) => reading.originals.includes(it))) readingOf.set(id, reading);
    }
  }
  const alike = groupBy(readings, keyOf);
  const jobs = groupBy(runs, ({ id }) => (readingOf.has(id) ? keyOf(readingOf.get(id) as Reading) : ""));
  const found: Rereading[] = [];
  for (const [key, own] of jobs) {
    if (key === "") continue;
    const reading = readingOf.get(own[0].id) as Reading;
    const [ids, wanted] = [new Set(alike.get(key)?.flatMap((it) => it.runs)), new Set(own.map(({ id }) => id))];
    const choices = own.map((run) => choicesFor(run, given));
    found.push({
      originals: reading.originals.map((sha256) => originalOf.get(sha256) ?? { sha256, name: sha256, bytes: 0 }),
      profile: reading.profile ? await readDocument<Profile>(sql, reading.profile) : undefined,
      accounts: JSON.parse(reading.accounts),
      choices: choices.find(({ line }) => line) ?? choices[0],
      runs: [...ids].flatMap((id) => journeyOf.get(id) ?? []).map((it) => ({ ...it, wanted: wanted.has(it.id) })),
      thinned: [...ids].some((id) => gone.has(id) && !journeyOf.has(id)),
    });
  }
  return { readings: found, orphans: jobs.get("") ?? [] };
}

/** Read when their turn comes, since files are merged meanwhile. */
export async function rejudgings(sql: Reader, runs: PlannedRun[], given: Choices): Promise<Rejudging[]> {
  const planned = new Map(runs.map((run) => [run.id, run]));
  const records = await sql.rows<StoredRunRecord & { sha256: string | null }>(
    `SELECT r.*, f.sha256 FROM run_records r LEFT JOIN sample_files f ON f.name = r.sample_file
     WHERE r.current AND r.id IN ${sqlTexts([...planned.keys()])}`,
  );
  return [...groupBy(records, (record) => record.sample_file)].map(([file, own]) => ({
    file,
    sha256: own[0].sha256,
    runs: own.map((record) => {
      const run = planned.get(record.id) as PlannedRun;
      return { record, choices: choicesFor(run, given), refused: run.refused };
    }),
  }));
}
