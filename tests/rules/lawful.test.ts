/** Lawful journeys on poorer recorders than the simulator's: what is not recorded must never accuse. */
import { expect, test } from "vitest";
import { simulateFleet } from "../../fixtures/fleet.ts";
import { seeded } from "../../fixtures/random.ts";
import { assembleRuns } from "../../ingest/assemble/assemble.ts";
import { readRecording } from "../../ingest/read.ts";
import { judge } from "../../rules/judge.ts";

const seed = Number(process.env.FLEET_SEED ?? 2);
const { runs } = simulateFleet({ seed, runs: 420, everyScene: true });
const lawful = runs.filter(({ truth }) => truth.scene && truth.faults.length === 0 && truth.line !== "010");

/** Without these the recording would tell of another journey, and not less of this one. */
const KEPT = [
  "time",
  "speed",
  "pk",
  "train",
  "vehicle",
  "line",
  "regime",
  "movement",
  "asfa_mode",
  "protection",
  "etcs_mode",
];
const BUTTONS = ["acknowledge", "override", "alarm_acknowledge", "release"];

function poorer(csv, random) {
  const [header, ...rows] = csv
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const lost = header.filter((name) => !KEPT.includes(name) && random.chance(0.3));
  const unlogged = BUTTONS.filter(() => random.chance(0.4));
  const cell = (text, name) => (name === "speed" ? Math.floor(text) : unlogged.includes(text) ? "" : text);
  const kept = (cells) => header.flatMap((name, i) => (lost.includes(name) ? [] : cells[i])).join();
  const lines = rows.map((cells) => kept(cells.map((text, i) => cell(text, header[i]))));
  return { text: [kept(header), ...lines].join("\n"), without: [...lost, ...unlogged].join() };
}

test("a lawful journey is not accused for what its recorder leaves out, nor with no list of orders", async () => {
  const accused = [];
  for (const { csv, reference, truth, fileName } of lawful) {
    const random = seeded(seed, fileName);
    const { text, without } = poorer(csv(), random);
    const lineOf = () => reference.line;
    const recording = await readRecording(Buffer.from(text), fileName, { lineOf });
    // A test order is a document of its own, and a works line is judged by its usual speeds without one.
    const orders = random.chance(0.3) && truth.line !== "982" ? undefined : reference.orders;
    for (const run of assembleRuns([recording], { lineOf }).runs) {
      for (const { kind, rule, sentence } of judge(run, { ...reference, orders }).findings) {
        expect(sentence.es + sentence.en).not.toMatch(/[{}]|undefined|NaN/);
        if (kind === "violation")
          accused.push(`${truth.scene}, without ${without}${orders ? "" : " and orders"}: ${rule}: ${sentence.en}`);
      }
    }
  }
  expect(lawful.length).toBeGreaterThan(40);
  expect(accused).toEqual([]);
});
