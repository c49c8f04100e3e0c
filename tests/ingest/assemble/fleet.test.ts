import { expect, test } from "vitest";
import { simulateFleet } from "../../../fixtures/fleet.ts";
import { readRecording } from "../../../ingest/read.ts";
import { judge } from "../../../rules/judge.ts";
import { assemble } from "./support.ts";

/** The same simulated journey, as poorer recorders would have logged it. */
const POORER = {
  "a worn odometer in place of the pk": (file, k) => {
    const { pk, ...samples } = file.samples;
    const odometer = new Float64Array(pk.length);
    for (let i = 1; i < pk.length; i++)
      odometer[i] = odometer[i - 1] + Math.abs(pk[i] - pk[i - 1]) * (982 + 6 * (k % 7));
    const route = { from: pk[0], direction: pk.at(-1) > pk[0] ? "increasing" : "decreasing" };
    return [{ ...file, samples: { ...samples, odometer }, settings: { route } }];
  },
  "no speed": (file) => [{ ...file, samples: { ...file.samples, speed: undefined } }],
  "events in a second log, 77 s ahead": (file) => {
    const { length, time, speed, event } = file.samples;
    const second = { length, time: time.map((ms) => ms + 77_000), speed, event };
    return [
      { ...file, samples: { ...file.samples, event: undefined } },
      { ...file, samples: second },
    ];
  },
};

const fleet = simulateFleet({ seed: 5, runs: 24, faultShare: 0.5 });

test.each(Object.keys(POORER))(
  "with %s, no simulated run gains a violation or is cleared of one",
  async (name) => {
    for (const [k, { fileName, csv, reference }] of fleet.runs.entries()) {
      const file = await readRecording(Buffer.from(csv()), fileName, { lineOf: () => reference.line });
      const [full, poor] = [[file], POORER[name](file, k)].map((logs) =>
        judge(assemble(logs, reference.line).runs[0], reference),
      );
      const broken = ({ findings }) => findings.filter(({ kind }) => kind === "violation").map(({ rule }) => rule);
      expect(broken(full)).toEqual(expect.arrayContaining(broken(poor)));
      if (broken(full).includes("overspeed")) expect(poor.verdict).not.toBe("compliant");
    }
  },
  60_000,
);
