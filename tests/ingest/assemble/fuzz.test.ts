import fc from "fast-check";
import { expect, test } from "vitest";
import { timeOrder } from "../../../ingest/draft/columns.ts";
import { runIdOf } from "../../../model/digest.ts";
import { InputError } from "../../../model/errors.ts";
import { concatSamples, sliceSamples, takeSamples } from "../../../model/samples.ts";
import { accounted, assemble, drive, knots, lineWith, recording, samplesOf } from "./support.ts";

const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const wild = (min, max) =>
  sometimes(fc.oneof({ weight: 9, arbitrary: fc.double({ min, max }) }, { weight: 1, arbitrary: fc.double() }));
const oneOf = (...values) => sometimes(fc.constantFrom(...values));
const CHANNELS = {
  speed: wild(0, 200),
  pk: wild(10, 11),
  odometer: wild(0, 900),
  lat: wild(40, 40.01),
  lon: wild(-3.001, -3),
  cab_limit: wild(0, 300),
  vehicle: oneOf("A", "B"),
  train: oneOf("1", "2"),
  line: oneOf("900", "901"),
  regime: oneOf("BCA", "BAS"),
  reverser: oneOf("forward", "reverse"),
  event: oneOf("L1", "bca_end", "balise:b+5", "unknown:regime+speed+train"),
};
const step = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(0, 0.4, 1, 1, 5, 40) },
  { weight: 1, arbitrary: fc.constantFrom(-2, -90, 200, 4000, 1e6, -1e8) },
);
const anyRecording = fc.subarray(Object.keys(CHANNELS)).chain((names) =>
  fc
    .record({
      rows: fc.array(fc.record({ t: step, ...Object.fromEntries(names.map((name) => [name, CHANNELS[name]])) }), {
        maxLength: 60,
        size: "max",
      }),
      traits: fc.constantFrom({}, {}, { onChange: true }, { timeStepS: 60 }),
      settings: fc.constantFrom(
        {},
        { clock_offset: 7 },
        { route: { from: 10, direction: "increasing" } },
        { route: { from: "S", to: 10.5 } },
      ),
    })
    .map(({ rows, ...more }) => {
      let t = 0;
      const timed = rows.map((row) => {
        t += row.t;
        return { ...row, t };
      });
      return recording(timed, more);
    }),
);
const line = lineWith({
  stations: [{ name: "S", pk: 10 }],
  balises: [{ id: "b", pk: 10.3 }],
  geometry: [
    { pk: 10, lat: 40, lon: -3 },
    { pk: 11.1, lat: 40.01, lon: -3 },
  ],
});

function unlessRefused(recordings) {
  try {
    return assemble(recordings, line);
  } catch (error) {
    if (!(error instanceof InputError && /speed/.test(error.message))) throw error;
  }
}

test("any rows give ordered runs, account for every row and leave the input as it was", () => {
  const check = (recordings) => {
    const before = structuredClone(recordings);
    const result = unlessRefused(recordings);
    if (!result) return;
    expect(recordings).toEqual(before);
    const { runs, accounts } = result;
    expect(accounts.map(accounted)).toEqual(recordings.map(({ samples }) => samples.length));
    expect(runs.reduce((sum, run) => sum + run.samples.length, 0)).toBe(
      accounts.reduce((sum, { used }) => sum + used, 0),
    );
    for (const { id, samples, quality } of runs) {
      const { length, ...columns } = samples;
      expect(length).toBeGreaterThan(0);
      expect(Object.values(columns).filter((column) => (column.codes ?? column).length !== length)).toEqual([]);
      expect(samples.time.every((time, i) => Number.isInteger(time) && !(time < samples.time[i - 1]))).toBe(true);
      expect(samples.speed.some((kmh) => kmh < 0)).toBe(false);
      expect(JSON.stringify(quality)).not.toMatch(/NaN|undefined|Infinity/);
      expect(id).toBe(runIdOf(samples));
    }
  };
  fc.assert(fc.property(fc.array(anyRecording, { minLength: 1, maxLength: 3 }), check), {
    seed: 2024,
    endOnFailure: true,
    numRuns: Number(process.env.FUZZ_RUNS ?? 200),
  });
}, 120_000);

test("batches that come late, twice or out of order give the file's run", () => {
  const rows = drive(knots("0:0 60:120 200:120 260:0")).flatMap((row) => [
    { ...row, speed: row.t === 90 ? 250 : row.speed, regime: row.t === 0 ? "BA" : undefined },
    ...(row.t % 50 === 0 ? [{ ...row, event: "L1" }] : []),
  ]);
  const file = samplesOf(rows);
  const outline = (samples) => assemble([recording(samples)]).runs.map(({ id, quality }) => ({ id, quality }));
  const check = (size, order, repeats, keepRows) => {
    const batches = Array.from({ length: Math.ceil(file.length / size) }, (_, k) =>
      sliceSamples(file, k * size, (k + 1) * size),
    );
    const delivered = [...batches, ...repeats.map((k) => batches[k % batches.length])];
    const all = concatSamples(
      delivered
        .map((batch, k) => [order[k % order.length], batch])
        .sort(([a], [b]) => a - b)
        .map(([, batch]) => batch),
    );
    const byRow = takeSamples(all, timeOrder(Float64Array.from(all.row)));
    expect(outline(keepRows ? byRow : { ...byRow, row: undefined })).toEqual(outline(file));
  };
  const numbers = fc.array(fc.nat(), { minLength: 1 });
  fc.assert(fc.property(fc.integer({ min: 1, max: 100 }), numbers, numbers, fc.boolean(), check), {
    seed: 5,
    endOnFailure: true,
    numRuns: 60,
  });
});
