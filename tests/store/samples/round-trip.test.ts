import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { expect, test } from "vitest";
import { CODE_CHANNELS, CODE_NAMES, NUMBER_CHANNELS, NUMBER_NAMES, TEXT_NAMES } from "../../../model/channels.ts";
import { digestSamples } from "../../../model/digest.ts";
import { textAt, textColumn } from "../../../model/samples.ts";
import { samplePath, samplesFolder } from "../../../store/core/files.ts";
import { readRuns } from "../../../store/runs.ts";
import { readSamples } from "../../../store/samples/read.ts";
import { SampleWriter } from "../../../store/samples/write.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

// Each value lasts one row, or many.
const cycle = (values, length) =>
  Array.from({ length }, (_, i) => values[Math.floor(i / (length % 2 ? 1 : 37)) % values.length]);
const some = (item) => fc.array(item, { minLength: 1, maxLength: 7 });
const number = (name) =>
  fc.oneof(
    fc.constant(Number.NaN),
    fc
      .integer({ min: 1, max: 46 })
      .chain((bits) => fc.integer({ min: -(2 ** bits), max: 2 ** bits }))
      .map((whole) => whole / 10 ** NUMBER_CHANNELS[name].decimals),
  );
const text = fc.oneof(
  fc.string({ unit: "binary", maxLength: 6 }),
  fc.constantFrom("'); DROP TABLE runs; --", "\0", '"'),
);

const anySamples = fc
  .tuple(
    fc.oneof({ arbitrary: fc.integer({ min: 1, max: 300 }), weight: 12 }, fc.constantFrom(32_767, 32_769)),
    fc.record(Object.fromEntries(NUMBER_NAMES.map((name) => [name, some(number(name))])), { requiredKeys: ["speed"] }),
    fc.record(Object.fromEntries(CODE_NAMES.map((name) => [name, some(fc.nat(CODE_CHANNELS[name].length))])), {
      requiredKeys: [],
    }),
    fc.record(Object.fromEntries(TEXT_NAMES.map((name) => [name, some(text)])), { requiredKeys: [] }),
  )
  .map(([length, numbers, codes, texts]) => {
    const columns = (group, make) => Object.entries(group).map(([name, values]) => [name, make(cycle(values, length))]);
    return Object.fromEntries([
      ["length", length],
      ["time", Float64Array.from({ length }, (_, i) => 1_710_000_000_000 + i * 333)],
      ["row", Uint32Array.from({ length }, (_, i) => i + 2)],
      ["flags", Uint8Array.from({ length }, (_, i) => i % 32)],
      ...columns(numbers, (values) => Float64Array.from(values)),
      ...columns(codes, (values) => Uint8Array.from(values)),
      ...columns(texts, textColumn),
    ]);
  });

test("any runs read back from Parquet exactly as they were written", async () => {
  const store = await newStore();
  await fc.assert(
    fc.asyncProperty(fc.array(anySamples, { minLength: 1, maxLength: 3 }), async (all) => {
      const runs = all.map((samples, index) => ({ id: `run-${index}`, samples }));
      const { name } = await new SampleWriter(runs).save(store.folder, "test-");
      const read = await readSamples(
        store.folder,
        name,
        runs.map(({ id }) => id),
      );
      for (const { id, samples } of runs) {
        expect(digestSamples(read.get(id))).toBe(digestSamples(samples));
        expect(read.get(id).row.at(-1)).toBe(samples.length + 1);
      }
    }),
    { seed: 7, numRuns: 30 },
  );
});

/** What a row should read as, in a reader that knows nothing of Baliza. */
function rowOf(id, samples, seq) {
  const cells = [
    ...NUMBER_NAMES.map((name) => [name, samples[name]?.[seq]]),
    ...CODE_NAMES.map((name) => [name, CODE_CHANNELS[name][samples[name]?.[seq] - 1]]),
    ...TEXT_NAMES.map((name) => [name, textAt(samples[name], seq)]),
  ];
  const filled = cells.filter(([, value]) => value !== undefined && !Number.isNaN(value));
  const near = filled.map(([name, value]) => [name, typeof value === "number" ? expect.closeTo(value, 1) : value]);
  return { ...Object.fromEntries(near), run_id: id, seq, time: samples.time[seq], row: seq + 2, flags: seq % 32 };
}

const plainRow = (row) =>
  Object.fromEntries(
    Object.entries(row).flatMap(([name, value]) => {
      if (value === null) return [];
      return [[name, name === "time" ? new Date(value).getTime() : typeof value === "bigint" ? Number(value) : value]];
    }),
  );

test("DuckDB and hyparquet read the same rows, and the footer gives the sizes as the specification means them", async () => {
  const store = await newStore();
  const compressors = { GZIP: (bytes) => gunzipSync(bytes) };
  await fc.assert(
    fc.asyncProperty(
      fc.array(
        anySamples.filter(({ length }) => length <= 300),
        { minLength: 1, maxLength: 2 },
      ),
      async (all) => {
        const runs = all.map((samples, index) => ({ id: `run-${index}`, samples }));
        const path = samplePath(store.folder, (await new SampleWriter(runs).save(store.folder, "test-")).name);
        const file = new Uint8Array(readFileSync(path)).buffer;
        const expected = runs.flatMap(({ id, samples }) =>
          Array.from({ length: samples.length }, (_, seq) => rowOf(id, samples, seq)),
        );
        expect((await parquetReadObjects({ file, compressors })).map(plainRow)).toEqual(expected);
        expect((await store.rows("FROM read_parquet($path)", { path })).map(plainRow)).toEqual(expected);
        const [{ columns, total_byte_size, total_compressed_size }] = parquetMetadata(file).row_groups;
        const sum = (field) => columns.reduce((total, { meta_data }) => total + meta_data[field], 0n);
        expect([total_byte_size, total_compressed_size]).toEqual([
          sum("total_uncompressed_size"),
          sum("total_compressed_size"),
        ]);
      },
    ),
    { seed: 11, numRuns: 8 },
  );
});

test.each([1, 2, 256, 257])("a file of %i runs, each with its own vehicle, keeps them apart", async (count) => {
  const store = await newStore();
  const runs = Array.from({ length: count }, (_, i) => ({
    id: `run-${i}`,
    samples: { length: 1, time: Float64Array.of(i), speed: Float64Array.of(i), vehicle: textColumn([`V${i}`]) },
  }));
  const { name } = await new SampleWriter(runs).save(store.folder, "test-");
  const read = await readSamples(
    store.folder,
    name,
    runs.map(({ id }) => id),
  );
  expect(runs.map(({ id }) => digestSamples(read.get(id)))).toEqual(runs.map(({ samples }) => digestSamples(samples)));
});

test("runs added one at a time do not pile up as files, and stay whole", async () => {
  const store = await newStore();
  const ids = [];
  for (let i = 0; i < 35; i++)
    ids.push(...(await ingestTexts(store, [runCsv({ vehicle: `V${i}`, seconds: 9 })])).added);
  expect(readdirSync(samplesFolder(store.folder)).length).toBeLessThan(8);
  expect((await readRuns(store, ids)).map((run) => run.vehicle)).toEqual(ids.map((_, i) => `V${i}`));
  expect(await store.rows("SELECT count(*) AS n FROM samples")).toEqual([{ n: 350 }]);
});
