/** The kernels against the rule read plainly, row by row and limit by limit. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { FLAG } from "../../model/channels.ts";
import { concatSamples, sliceSamples, textColumn } from "../../model/samples.ts";
import { ceilingOf } from "../../rules/ceiling-view.ts";
import { Journey } from "../../rules/journey/journey.ts";
import { judge } from "../../rules/judge.ts";
import { buildCeiling } from "../../rules/limits/all.ts";
import { excessesOf } from "../../rules/limits/excess.ts";
import { resolveRulebook } from "../../rules/rulebooks/resolve.ts";
import { at, NOON, referenceOf, runOf } from "./tester.ts";

const whole = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const track = fc.constantFrom("1", "2");

// Whole metres along the train's way, so that the oracle has no rounding to think of.
const zone = {
  enters: whole(-500, 12_000),
  lengthM: fc.oneof(whole(1, 40), whole(40, 4000)),
  kmh: whole(3, 16).map((tens) => tens * 10),
  track: maybe(track),
};
const worlds = fc.record({
  sign: fc.constantFrom(1, -1),
  trainM: fc.oneof(fc.constant(0), whole(1, 750)),
  type: whole(8, 20).map((tens) => tens * 10),
  tableEndsM: whole(3000, 30_000),
  speeds: fc.array(fc.record({ ...zone, direction: maybe(fc.constantFrom("increasing", "decreasing")) }), {
    maxLength: 8,
  }),
  ltvs: fc.array(
    fc.record({
      ...zone,
      enters: whole(600, 12_000),
      headOnly: fc.boolean(),
      fromS: maybe(fc.oneof(whole(-50, 0), whole(1, 12))),
      toS: maybe(whole(0, 900)),
    }),
    { maxLength: 8 },
  ),
  spells: fc.array(
    fc.record({
      rows: whole(1, 120),
      kmh: whole(20, 170),
      stepS: fc.constantFrom(1, 1, 1, 1, 3, 15),
      silenceS: fc.constantFrom(0, 0, 0, 0, 45, 70),
      firstRow: fc.constantFrom("plain", "plain", "empty", "suspect"),
    }),
    { minLength: 2, maxLength: 8 },
  ),
  track,
  cuts: fc.array(whole(0, 600), { maxLength: 6 }),
});

function rowsOf({ spells }) {
  const rows = [
    { second: 0, metres: 0, kmh: 30 },
    { second: 10, metres: 83, kmh: 30 },
  ];
  for (const { rows: count, kmh, stepS, silenceS, firstRow } of spells) {
    for (let i = 0; i <= count; i++) {
      const { second, metres } = rows.at(-1);
      const seconds = stepS + (i === 0 ? silenceS : 0);
      rows.push({
        second: second + seconds,
        metres: metres + Math.round((kmh * seconds) / 3.6),
        kmh: kmh + (i % 3),
        fault: i === 0 && firstRow !== "plain" && firstRow,
      });
    }
  }
  return rows;
}

function inputsOf(world, rows) {
  const pk = (metres) => (500_000 + world.sign * metres) / 1000;
  const samples = {
    length: rows.length,
    time: Float64Array.from(rows, ({ second }) => NOON + second * 1000),
    pk: Float64Array.from(rows, ({ metres }) => pk(metres)),
    speed: Float64Array.from(rows, ({ kmh, fault }) => (fault === "empty" ? Number.NaN : fault ? 500 : kmh)),
    flags: Uint8Array.from(rows, ({ fault }) => (fault === "suspect" ? FLAG.suspectSpeed : 0)),
    track: textColumn(rows.map(() => world.track)),
  };
  const when = (second) => (second === undefined ? undefined : at(second));
  const reference = referenceOf({
    line: {
      speeds: [
        { from: pk(-1000), to: pk(world.tableEndsM), limit: 150 },
        ...world.speeds.map(({ enters, lengthM, kmh, track, direction }) => ({
          from: pk(enters),
          to: pk(enters + lengthM),
          limit: kmh,
          track,
          direction,
        })),
      ],
    },
    train: { type: world.type, length: world.trainM || undefined },
    ltvs: world.ltvs.map((ltv) => ({
      pk_from: pk(ltv.enters + ltv.lengthM),
      pk_to: pk(ltv.enters),
      speed: ltv.kmh,
      track: ltv.track,
      head_only: ltv.headOnly,
      valid_from: when(ltv.fromS),
      valid_to: when(ltv.toS),
    })),
  });
  return { run: { ...runOf({}), samples }, reference };
}

function oracle(world, rows) {
  const direction = world.sign > 0 ? "increasing" : "decreasing";
  const concerns = (one) => (one.track ?? world.track) === world.track && (one.direction ?? direction) === direction;
  const table = [{ enters: -1000, lengthM: world.tableEndsM + 1000, kmh: 150 }, ...world.speeds].filter(concerns);
  const zones = [...table, ...world.ltvs.filter(concerns)].map((one) => ({
    ...one,
    leaves: one.enters + one.lengthM + (one.headOnly ? 0 : world.trainM),
  }));
  const inForce = (one, { second }) => second >= (one.fromS ?? -Infinity) && second < (one.toS ?? Infinity);
  const ceiling = rows.map((row) =>
    Math.min(
      world.type,
      ...zones
        .filter((one) => inForce(one, row) && row.metres >= one.enters && row.metres < one.leaves)
        .map((one) => one.kmh),
    ),
  );
  const episodes = [];
  const skipped = [];
  let blind = false;
  let open: { sample_end: number; limit: number; observed: number } | undefined;
  let last = -1;
  rows.forEach((row, i) => {
    if (row.fault) return;
    const before = rows[last];
    const gap = row.second - before?.second > 60;
    blind ||= gap || !table.some((one) => row.metres >= one.enters && row.metres <= one.enters + one.lengthM);
    if (gap || row.kmh <= ceiling[i]) open = undefined;
    if (row.kmh > ceiling[i]) {
      open ??= episodes[episodes.push({ sample_start: i, limit: 0, observed: 0 }) - 1];
      open.sample_end = i;
      if (row.kmh - ceiling[i] > open.observed - open.limit)
        Object.assign(open, { limit: ceiling[i], observed: row.kmh });
    }
    const between =
      before && !gap
        ? zones.filter(
            (one) =>
              before.metres < one.enters && one.leaves <= row.metres && inForce(one, before) && inForce(one, row),
          )
        : [];
    const [limit, observed] = [Math.min(...between.map((one) => one.kmh)), Math.min(before?.kmh, row.kmh)];
    const ltvChanged = world.ltvs.some(({ fromS, toS }) =>
      [fromS, toS].some((second) => second > before?.second && second <= row.second),
    );
    if (limit < observed && limit < Math.min(ceiling[last], ceiling[i]))
      skipped.push({ sample_start: last, sample_end: i, limit, observed, ltvChanged });
    last = i;
  });
  return { ceiling, episodes, skipped, blind };
}

function excessesIn(run, reference) {
  const { assumptions, overspeed } = resolveRulebook("generic");
  const journey = new Journey(run, reference, assumptions);
  return excessesOf(journey, buildCeiling(journey, overspeed)).map(({ from, to, limit, observedKmh, ...more }) => ({
    ...more,
    sample_start: from,
    sample_end: to - 1,
    limit: limit.kmh,
    observed: observedKmh,
  }));
}

const brief = ({ sample_start, sample_end, limit, observed }) => ({ sample_start, sample_end, limit, observed });

test("the ceiling and its episodes are those of a row-by-row oracle, however the batches are cut", () => {
  const seen = { episodes: 0, skipped: 0, compliant: 0, incomplete: 0 };
  fc.assert(
    fc.property(worlds, (world) => {
      const rows = rowsOf(world);
      const { run, reference } = inputsOf(world, rows);
      const { ceiling, episodes, skipped, blind } = oracle(world, rows);
      const judgement = judge(run, reference);
      const found = excessesIn(run, reference);

      expect([...ceilingOf(run, reference).limit]).toEqual(ceiling);
      expect(found.filter(({ inferred }) => !inferred).map(brief)).toEqual(episodes);
      const inferred = found.filter((finding) => finding.inferred).map(brief);
      // Which of two samples an LTV that starts or ends between them holds for is left open.
      const open = new Set(skipped.filter((one) => one.ltvChanged).map((one) => one.sample_start));
      const settled = (some) => some.filter((one) => !open.has(one.sample_start)).map(brief);
      expect(settled(inferred)).toEqual(settled(skipped));
      const proven = found.some(({ doubt }) => !doubt);
      expect(judgement.verdict).toBe(proven ? "violations" : blind || found.length > 0 ? "incomplete" : "compliant");

      const edges = [0, ...world.cuts.toSorted((a, b) => a - b), Number.POSITIVE_INFINITY];
      const batches = edges.slice(1).map((to, i) => sliceSamples(run.samples, edges[i], to));
      expect(judge({ ...run, samples: concatSamples(batches) }, structuredClone(reference))).toEqual(judgement);
      // A view that starts inside a larger batch is judged as a copy of it is.
      const padded = concatSamples([batches[0], run.samples]);
      expect(judge({ ...run, samples: sliceSamples(padded, batches[0].length, padded.length) }, reference)).toEqual(
        judgement,
      );

      seen.episodes += episodes.length;
      seen.skipped += skipped.length;
      if (judgement.verdict !== "violations") seen[judgement.verdict]++;
    }),
    { seed: 1997, numRuns: 300 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
});
