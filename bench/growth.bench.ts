import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Figure } from "./figure.ts";
import { against, baliza, type Cost, inScratch, medians } from "./processes.ts";
import { recording, referenceFlags, writeRecordings } from "./recordings.ts";

function tenTimesTheRows(folder: string, scale: number): Figure[] {
  const flags = referenceFlags(folder);
  const files = Math.ceil(500 * scale);
  const [small, large] = [files, 10 * files].map((count): Cost => {
    const [runs, store] = [writeRecordings(join(folder, "runs"), count), join(folder, "store")];
    const cost = baliza("ingest", runs, "--store", store, ...flags);
    // The packing of the originals, which goes on in the background, ends when they are gone.
    for (const each of [runs, store]) rmSync(each, { recursive: true, maxRetries: 3 });
    return cost;
  });
  const both = { work: `\`ingest\` of ${files / 10} million rows`, beside: `${files / 100} million` };
  return [
    {
      ...both,
      value: large.seconds / small.seconds,
      unit: "times the time",
      must: ["at most", 11],
      detail: against(large, small),
    },
    {
      ...both,
      value: large.peakMb / small.peakMb,
      unit: "times the memory",
      must: ["at most", 1.3],
      detail: `${large.peakMb.toFixed(0)} MB against ${small.peakMb.toFixed(0)} MB`,
    },
    { ...both, beside: "", value: large.peakMb / 1024, unit: "GB at the peak", must: ["at most", 1.5] },
  ];
}

const RUNS_PER_FILE = 500;
const ROUNDS = 21;

function oneMoreRun(folder: string, scale: number): Figure {
  const flags = referenceFlags(folder);
  const [runs, full, empty] = ["short", "full", "empty"].map((name) => join(folder, name));
  const files = Math.ceil((100_000 * scale) / RUNS_PER_FILE);
  mkdirSync(runs);
  for (let file = 0; file < files; file++) {
    // The stored runs are short, since only their number matters here.
    const texts = Array.from({ length: RUNS_PER_FILE }, (_, run) => recording(ROUNDS + file * RUNS_PER_FILE + run, 90));
    const [header] = texts[0].split("\n", 1);
    writeFileSync(join(runs, `${file}.csv`), header + texts.map((text) => text.slice(header.length, -1)).join(""));
  }
  baliza("ingest", runs, "--store", full, ...flags);
  baliza("compact", "--store", full);
  const stored = JSON.parse(baliza("query", "SELECT count(*) AS n FROM runs", "--store", full, "--json").output)[0].n;
  baliza("load", "--store", empty, ...flags.slice(0, 2));
  const single = writeRecordings(join(folder, "single"), ROUNDS);
  const add = (store: string) => (round: number) =>
    baliza("ingest", join(single, `${round}.csv`), "--store", store, ...flags);
  const [many, none] = medians(ROUNDS, add(full), add(empty));
  return {
    work: `adding one run to a store of ${stored.toLocaleString("en")}`,
    beside: "to a new store",
    value: many.seconds / none.seconds,
    unit: "times the time",
    aim: 1,
    detail: `${against(many, none)}; after ${ROUNDS} such runs the new store has ${readdirSync(join(empty, "samples")).length} Parquet files`,
  };
}

export default async (scale: number): Promise<Figure[]> => [
  ...(await inScratch((folder) => tenTimesTheRows(folder, scale))),
  await inScratch((folder) => oneMoreRun(folder, scale)),
];
