/** The fleet's usual way of taking the stretch that one run took. */
import { FLAG } from "../../model/channels.ts";
import { groupBy } from "../../model/group.ts";
import { unroll } from "../../rules/path/unroll.ts";
import type { Lens } from "../../store/access/lens.ts";
import { literalPath, sqlText, sqlTexts } from "../../store/core/duckdb.ts";
import { samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { extent } from "../charts/axis.ts";
import type { BandPoint } from "../charts/trace.ts";
import { kmOn, type Way } from "../charts/way.ts";
import { readRunSummaries } from "./runs.ts";
import type { RunSummary } from "./shapes.ts";
import { RUNS_BY_LINE, recentRun } from "./stored-run.ts";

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

interface Alike {
  id: string;
  first_line: string;
}

/** Each run's mean speed in each step, along the way. */
async function readPassages(store: Store, runs: Alike[], way: Way, stepKm: number): Promise<Passage[]> {
  const held = await store.rows<{ id: string; sample_file: string; recorded_line: string | null }>(
    `SELECT id, sample_file, recorded_line FROM run_records WHERE id IN ${sqlTexts(runs.map(({ id }) => id))}`,
  );
  const parts = [...groupBy(held, (run) => run.sample_file)].map(
    ([file, runs]) => `FROM read_parquet(${sqlText(literalPath(samplePath(store.folder, file)))},
      hive_partitioning = false) WHERE run_id IN ${sqlTexts(runs.map(({ id }) => id))}`,
  );
  // A file has no column that all of its rows leave empty.
  const rows = [...parts, "SELECT 0::UTINYINT AS flags, '' AS line WHERE false"].join(" UNION ALL BY NAME ");
  const stretches = await store.rows<Passage & { run_id: string; line: string | null }>(
    `SELECT run_id, line, list(pk) AS pks, list(speed) AS speeds FROM (
       SELECT run_id, line, avg(pk::DOUBLE) AS pk, avg(speed::DOUBLE) AS speed FROM (${rows}) s
       WHERE pk IS NOT NULL AND speed IS NOT NULL AND coalesce(flags, 0) & ${FLAG.suspectSpeed | FLAG.suspectPosition} = 0
       GROUP BY run_id, line, floor(s.pk::DOUBLE / $stepKm)) GROUP BY run_id, line`,
    { stepKm },
  );
  return runs.map(({ id, first_line }) => {
    const firstName = held.find((run) => run.id === id)?.recorded_line;
    const points = stretches
      .filter(({ run_id }) => run_id === id)
      .flatMap(({ line, pks, speeds }) =>
        pks.flatMap((pk, i) => {
          const km = kmOn(way, { line: !line || line === firstName ? first_line : line, pk });
          return km === null ? [] : { km, speed: speeds[i] };
        }),
      )
      .sort((a, b) => a.km - b.km);
    return { pks: points.map(({ km }) => km), speeds: points.map(({ speed }) => speed) };
  });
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

/** The runs nearest in time that share its longest line, its direction there and at least half of that stretch. */
const ALIKE = `
WITH own AS (FROM (${RUNS_BY_LINE}) WHERE id = $id ORDER BY distance_km DESC LIMIT 1),
alike AS (
  SELECT r.id, r.first_line, coalesce(r.train = own.train, false) AS same_service, abs(epoch(r.start) - epoch(own.start)) AS apart
  FROM (${RUNS_BY_LINE}) r JOIN own ON r.line = own.line AND r.id <> own.id
  WHERE sign(r.pk_end - r.pk_start) = sign(own.pk_end - own.pk_start)
    AND least(r.pk_max, own.pk_max) - greatest(r.pk_min, own.pk_min) > (own.pk_max - own.pk_min) / 2)
SELECT id, first_line FROM alike
WHERE same_service OR (SELECT count(*) FROM alike WHERE same_service) < ${ENOUGH_OF_A_SERVICE}
ORDER BY apart, id LIMIT ${MOST_RUNS}`;

/** Its kilometres are distances along the run's way. */
export async function readBand(
  store: Store,
  lens: Lens,
  id: string,
): Promise<{ band: BandPoint[]; runs: RunSummary[] }> {
  const [judged, alike] = await Promise.all([recentRun(store, id), store.rows<Alike>(ALIKE, { id })]);
  if (!judged || alike.length === 0) return { band: [], runs: [] };
  const { run, sections } = unroll(judged.run, judged.reference);
  const [fromKm, toKm] = extent(run.samples.pk?.filter(Number.isFinite) ?? []);
  const stepKm = Math.max(LEAST_STEP_KM, (toKm - fromKm) / MOST_POINTS);
  const read = (): Promise<Passage[]> =>
    readPassages(store, alike, { line: judged.reference.line.id, sections }, stepKm);
  const ids = alike.map((other) => other.id);
  // A file may be merged into another between the two reads.
  const [passages, runs] = await Promise.all([read().catch(read), readRunSummaries(store, lens, ids)]);
  return { band: bandOf(passages, fromKm, toKm, stepKm), runs };
}
