// The train gains speed to 95 under a limit of 100, and holds it. Just as it gets there, the speed shows a peak.
import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { checkInputs } from "../../../pipeline/judging/check.ts";
import { libraryOf } from "../../../store/reference/library.ts";
import { createResolver } from "../../../store/reference/resolver.ts";

const line = lineSchema.parse({ id: "1", timezone: "UTC", speeds: [{ from: 0, to: 50, limit: 100 }] });
const PEAK_S = 60;

async function verdictOf({ channel, stepS, lastsS, real }) {
  const course = (second) => Math.min(95, 45 + second);
  const shown = (second) => course(second) + Math.max(0, 18 * (1 - Math.abs(second - PEAK_S) / (lastsS / 2)));
  // A counter turns with the wheel, whether that slips or not.
  const moved = real || channel === "odometer" ? shown : course;
  const rows = [];
  for (let second = 0, metres = 1000; second <= 300; metres += moved(second++ + 0.5) / 3.6) {
    const place = channel === "pk" ? (metres / 1000).toFixed(3) : metres.toFixed(0);
    if (second % stepS === 0)
      rows.push(`${new Date(1.7e12 + 1000 * second).toISOString()},${shown(second).toFixed(1)},${place}`);
  }
  const input = { name: "run.csv", bytes: Buffer.from([`time,speed,${channel}`, ...rows].join("\n")) };
  const profile = channel === "pk" ? {} : { route: { from: 1, direction: "increasing" } };
  const { runs } = await checkInputs([input], createResolver(libraryOf({ lines: [line] }), {}), profile);
  return runs[0].judgement.verdict;
}

test.each([
  ["a slip that only a counter saw", { channel: "odometer", stepS: 5, lastsS: 10 }],
  ["a slip that the kilometres deny", { channel: "pk", stepS: 5, lastsS: 10 }],
])("%s accuses nobody", async (_, run) => {
  expect(await verdictOf(run)).not.toBe("violations");
});

test.each([
  ["the kilometres bear it out", { channel: "pk", stepS: 5, lastsS: 20, real: true }],
  ["it lasts longer than a slip", { channel: "odometer", stepS: 5, lastsS: 40, real: true }],
  ["few rows show it only because they are far apart", { channel: "odometer", stepS: 10, lastsS: 30, real: true }],
  ["rows far apart show it, with kilometres", { channel: "pk", stepS: 10, lastsS: 30, real: true }],
])("a real peak is a violation when %s", async (_, run) => {
  expect(await verdictOf(run)).toBe("violations");
});
