/** The fleet's usual way of taking the stretch that one run took. */
import { FLAG } from "../../model/channels.ts";
import { groupBy } from "../../model/group.ts";
import type { Lens } from "../../store/access/lens.ts";
import { literalPath, sqlText, sqlTexts } from "../../store/core/duckdb.ts";
import { samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import type { BandPoint } from "../charts/trace.ts";
import { where } from "./mirror.ts";
import { readRunSummaries, runIdsOf } from "./runs.ts";
import { firstRows, scopeOf, selectRun } from "./select.ts";
import type { RunSummary } from "./shapes.ts";

const MOST_RUNS = 20;
/** Fewer than this are no habit. */
const LEAST_RUNS = 3;
/** With this many runs of its own train number, which share its type and stops, the others are left out. */
const ENOUGH_OF_A_SERVICE = 5;
const MOST_POINTS = 500;
const LEAST_STEP_KM = 0.02;
/** Across a longer silence a run's speed is not guessed. */
const LONGEST_GAP_KM = 2;

interface Passage {
  pks: number[];
  speeds: number[];
}

async function readPassages(
  store: Store,
  ids: string[],
  fromKm: number,
  toKm: number,
  stepKm: number,
): Promise<Passage[]> {
  const held = await store.rows<{ id: string; sample_file: string }>(
    `SELECT id, sample_file FROM run_records WHERE id IN ${sqlTexts(ids)}`,
  );
  const parts = [...groupBy(held, (run) => run.sample_file)].map(
    ([file, runs]) => `FROM read_parquet(${sqlText(literalPath(samplePath(store.folder, file)))},
      hive_partitioning = false) WHERE run_id IN ${sqlTexts(runs.map(({ id }) => id))}`,
  );
  // A file has no column of flags when none of its rows is flagged.
  const rows = [...parts, "SELECT 0::UTINYINT AS flags WHERE false"].join(" UNION ALL BY NAME ");
  return store.rows<Passage>(
    `SELECT list(pk ORDER BY pk) AS pks, list(speed ORDER BY pk) AS speeds FROM (
       SELECT run_id, avg(pk::DOUBLE) AS pk, avg(speed::DOUBLE) AS speed FROM (${rows}) s
       WHERE pk::DOUBLE BETWEEN $fromKm AND $toKm AND speed IS NOT NULL
         AND coalesce(flags, 0) & ${FLAG.suspectSpeed | FLAG.suspectPosition} = 0
       GROUP BY run_id, floor(s.pk::DOUBLE / $stepKm)) GROUP BY run_id`,
    { fromKm: fromKm - LONGEST_GAP_KM, toKm: toKm + LONGEST_GAP_KM, stepKm },
  );
}

function quantile(sorted: number[], share: number): number {
  const place = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return Math.round(10 * (low + (high - low) * (place % 1))) / 10;
}

function bandOf(passages: Passage[], fromKm: number, toKm: number, stepKm: number): BandPoint[] {
  const band: BandPoint[] = [];
  const ahead = passages.map(() => 1);
  for (let pk = fromKm; pk <= toKm; pk += stepKm) {
    const here = passages.flatMap(({ pks, speeds }, i) => {
      while (pks[ahead[i]] < pk) ahead[i]++;
      const [a, b] = [ahead[i] - 1, ahead[i]];
      if (!(pks[a] <= pk && pks[b] - pks[a] <= LONGEST_GAP_KM + stepKm)) return [];
      return speeds[a] + ((speeds[b] - speeds[a]) * (pk - pks[a])) / (pks[b] - pks[a]);
    });
    if (here.sort((a, b) => a - b).length < LEAST_RUNS) continue;
    const [low, median, high] = [0.1, 0.5, 0.9].map((share) => quantile(here, share));
    band.push({ pk: Number(pk.toFixed(3)), low, median, high });
  }
  return band;
}

/** From the runs nearest in time that share its line, its direction and at least half of its stretch. */
export async function readBand(
  store: Store,
  lens: Lens,
  id: string,
): Promise<{ band: BandPoint[]; runs: RunSummary[] }> {
  const scope = await scopeOf(store, lens);
  const own = selectRun(scope, id);
  const { pkMin, pkMax, sign, start, key } = scope.runs.numbers;
  const lines = scope.runs.words.line.codes;
  const [fromKm, toKm] = [pkMin[own], pkMax[own]];
  const sharedKm = (row: number): number => Math.min(toKm, pkMax[row]) - Math.max(fromKm, pkMin[row]);
  const alike = where(
    scope.runs.all,
    (row) => row !== own && lines[row] === lines[own] && sign[row] === sign[own] && sharedKm(row) > (toKm - fromKm) / 2,
  );
  const trains = scope.runs.words.train.codes;
  const service = where(alike, (row) => trains[own] > 0 && trains[row] === trains[own]);
  const ids = runIdsOf(
    scope,
    firstRows(
      service.length >= ENOUGH_OF_A_SERVICE ? service : alike,
      MOST_RUNS,
      (row) => Math.abs(start[row] - start[own]),
      key,
    ),
  );
  if (ids.length === 0) return { band: [], runs: [] };
  const stepKm = Math.max(LEAST_STEP_KM, (toKm - fromKm) / MOST_POINTS);
  const read = (): Promise<Passage[]> => readPassages(store, ids, fromKm, toKm, stepKm);
  // A file may be merged into another between the two reads.
  const [passages, runs] = await Promise.all([read().catch(read), readRunSummaries(store, lens, ids)]);
  return { band: bandOf(passages, fromKm, toKm, stepKm), runs };
}
