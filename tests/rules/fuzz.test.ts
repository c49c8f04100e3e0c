/** Any mixture of states, events and signals gives findings that can be read, on rows that exist. */
import { expect, test } from "vitest";
import { seeded } from "../../fixtures/random.ts";
import { ASPECTS, CODE_CHANNELS, EVENTS } from "../../model/channels.ts";
import { ORDER_KINDS } from "../../model/order.ts";
import { asfaCurvesOf } from "../../rules/asfa-view.ts";
import { judge } from "../../rules/judge.ts";
import { at, order, referenceOf, runOf } from "./tester.ts";

const SECONDS = 300;
const LABELS = [...Object.keys(EVENTS), "L1", "L3", "L7", "L8", "L8", "L1+L7", "L10+L11", "stabled"];
const NUMBERS = {
  asfa_type: [80, 160, 200],
  asfa_vc: [0, 80],
  cab_limit: [0, 20, 160],
  cab_target: [0, 30, 40],
  cab_release: [15],
  traction: [0, 3],
  brake_pipe: [3, 5],
  brake_cylinder: [0, 4],
  odometer: [0, 900],
};

function journey(random) {
  const some = (most, make) => Array.from({ length: random.whole(0, most) }, make);
  const over = (most, values) => Object.fromEntries(some(most, () => [random.whole(0, SECONDS), random.pick(values)]));
  const channels = Object.entries({ ...CODE_CHANNELS, ...NUMBERS }).filter(() => random.chance(0.35));
  const pk = () => random.between(9, 14);
  const every = random.pick([1, 1, 5, 40]);
  const run = runOf({
    speed: { 0: random.pick([0, 90]), ...over(8, [0, 0, 5, 40, 170]), [SECONDS]: random.pick([0, 60]) },
    way: { ...over(2, [1, -1]), 0: 1 },
    event: over(14, LABELS),
    aspect: over(4, ASPECTS),
    keep: (second) => second % every === 0 || random.chance(0.1),
    ...Object.fromEntries(channels.map(([name, values]) => [name, { 0: random.pick(values), ...over(3, values) }])),
    ...(random.chance(0.15) && { pk: undefined }),
  });
  for (let row = 0; row < run.samples.length; row++) if (random.chance(0.05)) run.samples.speed[row] = Number.NaN;
  const reference = referenceOf({
    rulebook: random.pick(["rcf", "rcf", "nec-1997", "pto", "nav-5-2-0-1"]),
    line: {
      signals: some(12, (_, i) => ({
        id: `S${i}`,
        pk: pk(),
        permissive: random.chance(0.4),
        intermediate: random.chance(0.4),
      })),
      stations: some(3, (_, i) => ({ name: `A${i}`, pk: pk() })),
      switches: some(3, () => ({ from: pk(), to: pk() })),
      shunting_zones: some(1, () => ({ from: pk(), to: pk() })),
      gradients: some(2, () => ({ from: pk(), to: pk(), permille: random.whole(-20, 20) })),
      level_crossings: some(2, () => ({ pk: pk() })),
    },
    train: random.pick([
      undefined,
      { kind: "locomotive_hauled", type: 100, crew: 1, stops: [{ pk: pk() }] },
      { auxiliary: true },
    ]),
    orders: random.chance(0.3)
      ? undefined
      : some(3, () => order(random.pick(ORDER_KINDS), random.whole(-60, SECONDS), { pk_from: pk() })),
    aspects: some(6, (_, i) => ({
      time: at(100 * i - 300),
      signal: `S${random.whole(0, 3)}`,
      aspect: random.pick(ASPECTS),
    })),
  });
  return { run, reference };
}

test("random journeys are judged", () => {
  const faults = new Set();
  for (let seed = 0; seed < Number(process.env.JOURNEYS ?? 300); seed++) {
    const { run, reference } = journey(seeded("journey", seed));
    asfaCurvesOf(run, reference);
    const { findings, not_assessed } = judge(run, reference);
    for (const { rule, sentence, sample_start, sample_end, observed, details } of findings) {
      const numbers = [observed ?? 0, ...Object.values(details).filter((value) => typeof value === "number")];
      const placed = sample_start >= 0 && sample_start <= sample_end && sample_end < run.samples.length;
      const sound = placed && numbers.every(Number.isFinite) && !/[{}]|undefined|NaN/.test(sentence.es + sentence.en);
      if (!sound) faults.add(`${rule}: ${sentence.en} (rows ${placed ? "in" : "out of"} range)`);
    }
    for (const { rule, reason, start = "", end = "" } of not_assessed)
      if (!reason || start > end) faults.add(`${rule}: ${reason}`);
  }
  expect([...faults]).toEqual([]);
});
