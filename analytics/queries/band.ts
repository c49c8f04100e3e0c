/** The fleet's usual way of taking the stretch that one run took. */
import { FLAG } from "../../model/channels.ts";
import { groupBy } from "../../model/group.ts";
import { unroll } from "../../rules/path/unroll.ts";
import type { Lens } from "../../store/access/lens.ts";
import { literalPath, type Parameters, sqlText, sqlTexts } from "../../store/core/duckdb.ts";
import { samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { extent } from "../charts/axis.ts";
import type { BandPoint } from "../charts/trace.ts";
import { kmOn, type Way } from "../charts/way.ts";
import { type RunTimes, readRunSummaries } from "./runs.ts";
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

/** `line` is null on the line where its run began. */
type Stretch = Passage & { run_id: string; line: string | null };

/** Each run's mean speed in each step of each line. */
async function readStretches(store: Store, ids: string[], stepKm: number): Promise<Stretch[]> {
  const held = await store.rows<{ id: string; sample_file: string; recorded_line: string | null }>(
    `SELECT id, sample_file, recorded_line FROM run_records WHERE id IN ${sqlTexts(ids)}`,
  );
  const parts = [...groupBy(held, (run) => run.sample_file)].map(
    ([file, runs]) => `FROM read_parquet(${sqlText(literalPath(samplePath(store.folder, file)))},
      hive_partitioning = false) WHERE run_id IN ${sqlTexts(runs.map(({ id }) => id))}`,
  );
  // A file has no column that all of its rows leave empty.
  const rows = [...parts, "SELECT 0::UTINYINT AS flags, '' AS line WHERE false"].join(" UNION ALL BY NAME ");
  const stretches = await store.rows<Stretch>(
    `SELECT run_id, line, list(pk) AS pks, list(speed) AS speeds FROM (
       SELECT run_id, line, avg(pk::DOUBLE) AS pk, avg(speed::DOUBLE) AS speed FROM (${rows}) s
       WHERE pk IS NOT NULL AND speed IS NOT NULL AND coalesce(flags, 0) & ${FLAG.suspectSpeed | FLAG.suspectPosition} = 0
       GROUP BY run_id, line, floor(s.pk::DOUBLE / $stepKm)) GROUP BY run_id, line`,
    { stepKm },
  );
  const firstNames = new Map(held.map((run) => [run.id, run.recorded_line]));
  return stretches.map((it) => (it.line === firstNames.get(it.run_id) ? { ...it, line: null } : it));
}

function passageOf(run: RunSummary, stretches: Stretch[], way: Way): Passage {
  const points = stretches
    .filter(({ run_id }) => run_id === run.id)
    .flatMap(({ line, pks, speeds }) =>
      pks.flatMap((pk, i) => {
        const km = kmOn(way, { line: line || run.line || way.line, pk });
        return km === null ? [] : { km, speed: speeds[i] };
      }),
    )
    .sort((a, b) => a.km - b.km);
  return { pks: points.map(({ km }) => km), speeds: points.map(({ speed }) => speed) };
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
async function alikeRuns(store: Store, id: string): Promise<RunTimes[]> {
  const [own] = await store.rows<Parameters>(
    `SELECT id, train, start, line, sign(pk_end - pk_start) AS sign, pk_min, pk_max FROM (${RUNS_BY_LINE})
     WHERE id = $id ORDER BY distance_km DESC LIMIT 1`,
    { id },
  );
  if (!own) return [];
  // The fraction of a millisecond only settles ties.
  const nearest = `min_by({id: id, start: start, "end": "end"}, apart, ${MOST_RUNS})`;
  const [{ service, any }] = await store.rows<Record<"service" | "any", RunTimes[] | null>>(
    `SELECT ${nearest} FILTER (train = $train) AS service, ${nearest} AS "any" FROM (
       SELECT *, abs(epoch_ms(start) - epoch_ms($start::TIMESTAMP)) + (hash(id) % 1000) / 1000 AS apart FROM (${RUNS_BY_LINE})
       WHERE line = $line AND id <> $id AND sign(pk_end - pk_start) = $sign
         AND least(pk_max, $pk_max) - greatest(pk_min, $pk_min) > ($pk_max - $pk_min) / 2)`,
    own,
  );
  return service && service.length >= ENOUGH_OF_A_SERVICE ? service : (any ?? []);
}

/** Its kilometres are distances along the run's way. */
export async function readBand(
  store: Store,
  lens: Lens,
  id: string,
): Promise<{ band: BandPoint[]; runs: RunSummary[] }> {
  const [judged, alike] = await Promise.all([recentRun(store, id), alikeRuns(store, id)]);
  if (!judged || alike.length === 0) return { band: [], runs: [] };
  const { run, sections } = unroll(judged.run, judged.reference);
  const [fromKm, toKm] = extent(run.samples.pk?.filter(Number.isFinite) ?? []);
  const stepKm = Math.max(LEAST_STEP_KM, (toKm - fromKm) / MOST_POINTS);
  const ids = alike.map((other) => other.id);
  const read = (): Promise<Stretch[]> => readStretches(store, ids, stepKm);
  // A file may be merged into another between the two reads.
  const [stretches, runs] = await Promise.all([read().catch(read), readRunSummaries(store, lens, alike)]);
  const passages = runs.map((other) => passageOf(other, stretches, { line: judged.reference.line.id, sections }));
  return { band: bandOf(passages, fromKm, toKm, stepKm), runs };
}
