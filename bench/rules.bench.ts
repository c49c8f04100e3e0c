import { deepStrictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { type Samples, takeSamples } from "../model/samples.ts";
import { SampleWriter } from "../store/samples/write.ts";
import { referenceWith, TRAIN_KM } from "./data/line.ts";
import type { Figure } from "./figure.ts";
import { inScratch } from "./processes.ts";
import { assembledRuns } from "./recordings.ts";

// The built code is what users run. tsx names each closure as it is made, which would be timed too.
const built = (path: string) => import(`../dist/rules/${path}.js`);
const { judge }: typeof import("../rules/judge.ts") = await built("judge");
const { Journey }: typeof import("../rules/journey/journey.ts") = await built("journey/journey");
const { excessesOf }: typeof import("../rules/limits/excess.ts") = await built("limits/excess");
const { buildCeiling }: typeof import("../rules/limits/all.ts") = await built("limits/all");
const { resolveRulebook }: typeof import("../rules/rulebooks/resolve.ts") = await built("rulebooks/resolve");

/**
 * Positions are tenths of a metre along the direction of travel, and speeds hundredths of a km/h. The query is spared some
 * of the product's work: its table holds only the rows with a believed speed, numbered without holes, with their direction.
 */
const EPISODES = `
  WITH edges AS (SELECT enters AS pk FROM zones UNION SELECT leaves FROM zones),
  ceiling AS (SELECT pk, min(speed) AS allowed FROM edges LEFT JOIN zones ON pk >= enters AND pk < leaves GROUP BY pk),
  judged AS (SELECT run, seq, row, speed - allowed AS excess FROM samples ASOF JOIN ceiling USING (pk)),
  islands AS (SELECT *, seq - row_number() OVER (PARTITION BY run ORDER BY seq) AS island FROM judged WHERE excess > 0)
  SELECT run, min(row) AS first, max(row), max(excess)::INT FROM islands GROUP BY run, island ORDER BY run, first`;

const GENERIC = resolveRulebook("generic");

function episodesOf(run: Run, reference: Reference) {
  const journey = new Journey(run, reference, GENERIC.assumptions);
  return excessesOf(journey, buildCeiling(journey, GENERIC.overspeed));
}

/** Without the other channels, since the query is asked only about the line and its LTVs. */
function motionOf(run: Run): Run {
  const { length, time, pk, pk_error, speed, speed_low, speed_high, flags } = run.samples;
  return { ...run, samples: { length, time, pk, pk_error, speed, speed_low, speed_high, flags } };
}

function believedRows(run: Run, reference: Reference): Samples {
  const { time, pk, leastKmh, course } = new Journey(run, reference, GENERIC.assumptions);
  const along = pk.slice();
  for (const { from, to, sign } of course.legs) for (let row = from; row < to; row++) along[row] *= sign || 1;
  const rows = [...pk.keys()].filter((row) => !Number.isNaN(pk[row] + leastKmh[row]));
  const odometer = Float64Array.from(pk.keys());
  return takeSamples({ length: time.length, time, pk: along, speed: leastKmh, odometer }, rows);
}

const ROUNDS = 8;
const PAUSE_MS = 300;
/** A piece is repeated for at least this long and timed by its mean, since waking from the pause weighs on a short one. */
const TURN_MS = 500;

/** Keeps the best time of a piece of work. The pieces take turns, so that a busy moment falls on all alike. */
function trial<T>(work: () => T | Promise<T>) {
  const best = {
    ms: Number.POSITIVE_INFINITY,
    result: undefined as T,
    async again() {
      // DuckDB and the garbage collector tidy up on other threads, which the next piece must not pay for.
      await sleep(PAUSE_MS);
      const start = performance.now();
      let times = 0;
      for (; performance.now() - start < TURN_MS; times++) best.result = await work();
      best.ms = Math.min(best.ms, (performance.now() - start) / times);
    },
  };
  return best;
}

async function load(db: DuckDBConnection, runs: Run[], reference: ReturnType<typeof referenceWith>) {
  const zones = [
    ...reference.line.speeds.map(({ from, to, limit }) => [from, to, limit]),
    ...reference.ltvs.map(({ pk_from, pk_to, speed }) => [pk_from, pk_to, speed]),
  ]
    .flatMap(([from, to, kmh]) => [
      [from, to, kmh],
      [-to, -from, kmh],
    ])
    .map(([from, to, kmh]) => `(${Math.round(from * 1e4)}, ${Math.round((to + TRAIN_KM) * 1e4)}, ${kmh * 100})`);
  await db.run(
    `CREATE TABLE zones AS SELECT a::BIGINT AS enters, b::BIGINT AS leaves, speed FROM (VALUES ${zones}) t(a, b, speed)`,
  );
  await inScratch(async (folder) => {
    const file = join(folder, "samples.parquet");
    writeFileSync(
      file,
      new SampleWriter(runs.map((run, n) => ({ id: String(n), samples: believedRows(run, reference) }))).bytes(),
    );
    await db.run(`CREATE TABLE samples AS SELECT run_id::INT AS run, seq::INT AS seq, odometer::INT AS row,
      (pk * 10000)::BIGINT AS pk, (speed * 100)::BIGINT AS speed FROM '${file}'`);
  });
}

export default async function rules(scale: number): Promise<Figure[]> {
  const runs = await assembledRuns(Math.ceil(1000 * scale));
  const [few, many] = [referenceWith(50), referenceWith(5000)];
  const judging = (reference: Reference) => trial(() => runs.map((run) => judge(run, { ...reference }).findings));
  const bare = runs.map(motionOf);
  const ceiling = trial(() => bare.map((run) => episodesOf(run, { ...few })));
  const ceilingMany = trial(() => bare.map((run) => episodesOf(run, { ...many })));
  const whole = judging(few);
  const wholeMany = judging(many);
  const instance = await DuckDBInstance.create();
  const db = await instance.connect();
  await load(db, runs, few);
  const sql = trial(async () => (await db.runAndReadAll(EPISODES)).getRows());
  for (let round = 0; round < ROUNDS; round++) {
    for (const work of [ceiling, ceilingMany, whole, wholeMany, sql]) await work.again();
  }
  db.closeSync();
  instance.closeSync();
  // Beside a sensor's fault the product also weighs gaps and the errors of positions, which the query does not.
  const sound = (n: unknown) => !runs[Number(n)].samples.flags && !runs[Number(n)].samples.speed_low;
  const episodes = ceiling.result.flatMap((own, n) =>
    own.map(({ from, to, observedKmh, limit }) => [n, from, to - 1, Math.round(100 * (observedKmh - limit.kmh))]),
  );
  deepStrictEqual(
    episodes.filter(([n]) => sound(n)),
    sql.result.filter(([n]) => sound(n)),
  );
  const rows = runs.reduce((sum, { samples }) => sum + samples.length, 0);
  const rate = ({ ms }: { ms: number }) => `${(rows / ms / 1000).toFixed(1)} M rows/s`;
  const found = ({ result }: { result: unknown[][] }) => `${result.flat().length.toLocaleString("en")} findings`;
  const speedUp = "times its speed";
  return [
    {
      work: `the ceiling and its episodes, on ${rows.toLocaleString("en")} simulated rows`,
      beside: "the same in DuckDB SQL (ASOF join and windows)",
      value: sql.ms / ceiling.ms,
      unit: speedUp,
      must: ["at least", 30],
      aim: 60,
      detail: `${rate(ceiling)} against ${rate(sql)}; ${episodes.length} episodes against ${sql.result.length}, the same on every run without a sensor fault`,
    },
    {
      work: "the whole of nec-1997, on 16 columns",
      beside: "DuckDB SQL for overspeed alone",
      value: sql.ms / whole.ms,
      unit: speedUp,
      must: ["at least", 5],
      aim: 15,
      detail: `${rate(whole)}; ${found(whole)}`,
    },
    {
      work: "the whole of nec-1997 on a line with 5,000 limits and LTVs",
      beside: "one with 50",
      value: wholeMany.ms / whole.ms,
      unit: "times the time",
      must: ["at most", 1.5],
      detail: `${rate(wholeMany)}; ${found(wholeMany)}; the ceiling alone takes ${(ceilingMany.ms / ceiling.ms).toFixed(2)} times as long`,
    },
  ];
}
