import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isUnpacked } from "../store/packing/pack-files.ts";
import type { Figure } from "./figure.ts";
import { against, baliza, type Cost, inScratch, median, medians, script } from "./processes.ts";
import { REFERENCE, referenceFlags, writeRecordings } from "./recordings.ts";
import { otherWriter } from "./writers.ts";

const ROUNDS = 5;
const NUMBERS = ["pk", "speed", "cab_limit", "brake_pipe", "main_reservoir"];

/** DuckDB is told the columns, so that it spends nothing on finding them. */
function copyWithDuckDb(runs: string, parquet: string): string {
  const typeOf = (name: string): string =>
    name === "time" ? "TIMESTAMP" : NUMBERS.includes(name) ? "DOUBLE" : "VARCHAR";
  const names = readFileSync(join(runs, "0.csv"), "utf8").split("\n", 1)[0].split(",");
  const columns = `{ ${names.map((name) => `${name}: '${typeOf(name)}'`).join(", ")} }`;
  return `import { DuckDBConnection } from "@duckdb/node-api";
    const connection = await DuckDBConnection.create();
    await connection.run(\`COPY (FROM read_csv('${runs}/*.csv', header = true, auto_detect = false, columns = ${columns}))
      TO '${parquet}' (FORMAT parquet, COMPRESSION zstd)\`);`;
}

const filesUnder = (folder: string): string[] => readdirSync(folder, { recursive: true, encoding: "utf8" });
const bytesUnder = (folder: string): number =>
  filesUnder(folder)
    .map((name) => statSync(join(folder, name)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);

/** So that the packing takes no time from whatever is measured next. Gives how long it went on. */
async function secondsUntilPacked(store: string): Promise<number> {
  const begun = performance.now();
  for (const digest of filesUnder(join(store, "originals")).flatMap((name) => name.match(/\w{64}/) ?? [])) {
    while (await isUnpacked(store, digest)) await sleep(50);
  }
  return (performance.now() - begun) / 1000;
}

/** Each round gives one LTV another speed, and records what follows. */
function rechecks(folder: string, store: string, ingest: Cost, files: number): Figure[] {
  const { id, pk_from, pk_to, speed, valid_from } = REFERENCE.ltvs[REFERENCE.ltvs.length >> 1];
  const weekLater = new Date(Date.parse(valid_from as string) + 7 * 86_400_000).toISOString();
  const changes = [
    { what: "that has no end date", row: (round: number) => [id, pk_from, pk_to, speed - 5 - round, valid_from, ""] },
    { what: "of one week", row: (round: number) => ["week", pk_from, pk_to, 90 - round, valid_from, weekLater] },
  ];
  const judgements = (): number =>
    JSON.parse(
      baliza("query", "SELECT count(*) AS n FROM custody_log WHERE kind = 'judgement'", "--store", store, "--json")
        .output,
    )[0].n;
  return changes.map(({ what, row }): Figure => {
    const [file, before] = [join(folder, "changed.csv"), judgements()];
    const [cost] = medians(ROUNDS, (round) => {
      writeFileSync(file, `id,pk_from,pk_to,speed,valid_from,valid_to\n${row(round).join()}\n`);
      return baliza("recheck", "--store", store, "--ltv", file, "--apply");
    });
    return {
      work: `\`recheck --apply\` after a change to one LTV ${what}`,
      beside: "their `ingest`",
      value: cost.seconds / ingest.seconds,
      unit: "of the time",
      must: ["at most", 0.333],
      aim: 0.1,
      detail: `${against(cost, ingest)}; it bears on ${(judgements() - before) / ROUNDS} of the ${files} runs`,
    };
  });
}

export default (scale: number): Promise<Figure[]> =>
  inScratch(async (folder) => {
    const files = Math.ceil(400 * scale);
    const [runs, store] = [writeRecordings(join(folder, "runs"), files), join(folder, "store")];
    const flags = referenceFlags(folder);
    const [ingests, copies]: Cost[][] = [[], []];
    let packing = 0;
    for (let round = 0; round < ROUNDS; round++) {
      rmSync(store, { recursive: true, force: true });
      ingests.push(baliza("ingest", runs, "--store", store, ...flags));
      packing += (await secondsUntilPacked(store)) / ROUNDS;
      copies.push(script(copyWithDuckDb(runs, join(folder, "copy.parquet"))));
    }
    const [ingest, copy, text] = [median(ingests), median(copies), bytesUnder(runs)];
    const share = (part: string): string => (bytesUnder(join(store, part)) / text).toFixed(3);
    return [
      {
        work: `\`ingest\` of ${files} CSV files of 10,000 rows`,
        beside: "DuckDB copying them to zstd Parquet",
        value: ingest.seconds / copy.seconds,
        unit: "times its time",
        must: ["at most", 1.5],
        aim: 1,
        detail: `${against(ingest, copy)}; compressing the originals went on for ${packing.toFixed(1)} s after it, on one core`,
      },
      {
        work: "the whole store at rest",
        beside: "the CSV",
        value: bytesUnder(store) / text,
        unit: "of the size",
        must: ["at most", 0.2],
        aim: 0.1,
        detail: `the originals are ${share("originals")}, and the samples ${share("samples")}`,
      },
      ...rechecks(folder, store, ingest, files),
      await otherWriter(ingest, files),
    ];
  });
