/** Whether a kept library could write the samples in the place of Baliza's own writer. */
import { availableParallelism } from "node:os";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../model/channels.ts";
import type { Run } from "../model/run.ts";
import { concatSamples } from "../model/samples.ts";
import { SampleWriter } from "../store/samples/write.ts";
import type { Figure } from "./figure.ts";
import type { Cost } from "./processes.ts";
import { assembledRuns } from "./recordings.ts";

const RUNS = 12;

const wordsOf = (codes: ArrayLike<number>, words: readonly string[]) =>
  Array.from(codes, (code) => words[code] || null);

/** Numbers go in as the doubles that they are, which is its quickest way. It takes text only as an array of strings. */
function withHyparquet(runs: Run[]): number {
  const samples = concatSamples(runs.map((run) => run.samples));
  const columns = [
    ...(["time", ...NUMBER_NAMES] as const).map((name) => ({ name, type: "DOUBLE" as const, data: samples[name] })),
    { name: "row", type: "INT32" as const, data: samples.row && new Int32Array(samples.row) },
    { name: "run_id", type: "STRING" as const, data: runs.flatMap((run) => Array(run.samples.length).fill(run.id)) },
    ...CODE_NAMES.map((name) => ({
      name,
      type: "STRING" as const,
      data: samples[name] && wordsOf(samples[name], ["", ...CODE_CHANNELS[name]]),
    })),
    ...TEXT_NAMES.map((name) => ({
      name,
      type: "STRING" as const,
      data: samples[name] && wordsOf(samples[name].codes, samples[name].values),
    })),
  ];
  return parquetWriteBuffer({
    columnData: columns.flatMap(({ data, ...column }) => (data ? { ...column, data } : [])),
    codec: "GZIP",
    compressors: { GZIP: (bytes) => gzipSync(bytes, { level: 1 }) },
    rowGroupSize: 32_768,
  }).byteLength;
}

function best(write: () => number): { seconds: number; bytes: number } {
  const tries = Array.from({ length: 4 }, () => {
    const begun = performance.now();
    return { bytes: write(), seconds: (performance.now() - begun) / 1000 };
  });
  return tries.sort((a, b) => a.seconds - b.seconds)[0];
}

/** Each writer's time is spread over all the cores, as an ingest would spread it. */
export async function otherWriter(ingest: Cost, files: number): Promise<Figure> {
  const runs = await assembledRuns(RUNS);
  const [ours, theirs] = [() => new SampleWriter(runs).bytes().length, () => withHyparquet(runs)].map(best);
  const share = ({ seconds }: typeof ours): number =>
    (seconds * files) / RUNS / availableParallelism() / ingest.seconds;
  return {
    work: "hyparquet-writer writing their samples",
    beside: "their `ingest`",
    value: share(theirs),
    unit: "of the time",
    detail: `Baliza's own writer takes ${share(ours).toFixed(2)}, and its files are ${(ours.bytes / theirs.bytes).toFixed(2)} of the size`,
  };
}
