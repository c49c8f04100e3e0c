import { deepStrictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { SampleWriter } from "../store/samples/write.ts";
import { referenceWith, TRAIN_KM } from "./data/line.ts";
import type { Figure } from "./figure.ts";
import { inScratch } from "./processes.ts";
import { assembledRuns, ROWS_PER_FILE as RUN_ROWS } from "./recordings.ts";

// The built code is what users run. tsx names each closure as it is made, which would be timed too.
const built = (path: string) => import(`../dist/rules/${path}.js`);
const { judge }: typeof import("../rules/judge.ts") = await built("judge");
const { Journey }: typeof import("../rules/journey/journey.ts") = await built("journey/journey");
const { excessesOf }: typeof import("../rules/limits/excess.ts") = await built("kernels/excess");
const { buildCeiling }: typeof import("../rules/limits/all.ts") = await built("limits/all");
const { resolveRulebook }: typeof import("../rules/rulebooks/resolve.ts") = await built("rulebooks/resolve");

/** Positions are tenths of a metre and speeds hundredths of a km/h. A window runs over the samples once. */
const EPISODES = `
  WITH edges AS (SELECT enters AS pk FROM zones UNION SELECT leaves FROM zones),
  ceiling AS (SELECT pk, min(speed) AS allowed FROM edges LEFT JOIN zones ON pk >= enters AND pk < leaves GROUP BY pk),
  judged AS (SELECT run, row, speed - allowed AS excess FROM samples ASOF JOIN ceiling USING (pk)),
  islands AS (SELECT *, row - row_number() OVER (PARTITION BY run ORDER BY row) AS island FROM judged WHERE excess > 0)
  SELECT run::INT, min(row)::INT AS first, max(row)::INT, max(excess)::INT FROM islands GROUP BY run, island ORDER BY run, first`;

function episodesOf(run: Run, reference: Reference) {
  const { reading, overspeed } = resolveRulebook("generic");
  const journey = new Journey(run, reference, reading);
  return excessesOf(journey, buildCeiling(journey, overspeed));
}

const ROUNDS = 10;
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

async function load(db: DuckDBConnection, runs: Run[], { line, ltvs }: ReturnType<typeof referenceWith>) {
  const zones = [
    ...line.speeds.map(({ from, to, limit }) => [from, to, limit]),
    ...ltvs.map(({ pk_from, pk_to, speed }) => [pk_from, pk_to, speed]),
  ].map(([from, to, kmh]) => `(${Math.round(from * 1e4)}, ${Math.round((to + TRAIN_KM) * 1e4)}, ${kmh * 100})`);
  await db.run(
    `CREATE TABLE zones AS SELECT a::BIGINT AS enters, b::BIGINT AS leaves, speed FROM (VALUES ${zones}) t(a, b, speed)`,
  );
  await inScratch(async (folder) => {
    const file = join(folder, "samples.parquet");
    writeFileSync(file, new SampleWriter(runs.map(({ samples }, n) => ({ id: String(n), samples }))).bytes());
    await db.run(`CREATE TABLE samples AS SELECT run_id::INT AS run, seq::INT AS row,
      (pk * 10000)::BIGINT AS pk, (speed * 100)::BIGINT AS speed FROM '${file}'`);
  });
}

export default async function rules(scale: number): Promise<Figure[]> {
  const runs = await assembledRuns(Math.ceil(1000 * scale));
  const [few, many] = [referenceWith(50), referenceWith(5000)];
  const judging = (reference: Reference) => trial(() => runs.map((run) => judge(run, { ...reference }).findings));
  // Without the other channels, since the query is asked only about the line and its LTVs.
  const bare = runs.map((run) => {
    const { length, time, pk, speed } = run.samples;
    return { ...run, samples: { length, time, pk, speed } };
  });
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
  deepStrictEqual(
    ceiling.result.flatMap((episodes, n) =>
      episodes.map(({ from, to, observedKmh, limit }) => [
        n,
        from,
        to - 1,
        Math.round(100 * (observedKmh - limit.kmh)),
      ]),
    ),
    sql.result,
  );
  const rows = runs.length * RUN_ROWS;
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
      detail: `${rate(ceiling)} against ${rate(sql)}; the same ${found(ceiling)}`,
    },
    {
      work: "the whole of nec-1997, on 17 channels",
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
