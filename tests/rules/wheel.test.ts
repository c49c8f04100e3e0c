import { expect, test } from "vitest";
import { check } from "../../library/index.ts";

const line = {
  name: "line.json",
  bytes: Buffer.from(JSON.stringify({ id: "1", speeds: [{ from: 0, to: 50, limit: 120 }] })),
};

/** The kilometre points advance at `trueKmh` while the speed reads `shownKmh`. */
async function judged(shownKmh, trueKmh) {
  const rows = Array.from({ length: 300 }, (_, s) =>
    [new Date(Date.UTC(2024, 2, 12, 10, 0, s)).toISOString(), (10 + (trueKmh * s) / 3600).toFixed(3), shownKmh].join(),
  );
  const [{ verdict, findings }] = await check(
    { name: "run.csv", bytes: Buffer.from(["time,pk,speed", ...rows].join("\n")) },
    { line },
  );
  return [verdict, ...findings.map(({ kind, responsible }) => `${kind} ${responsible}`)];
}

test("a lawful speed is overruled by the kilometre points only beyond what a wheel's wear explains", async () => {
  expect(await judged(118, 126)).toEqual(["incomplete", "advisory undetermined"]);
  expect(await judged(118, 136)).toEqual(["violations", "violation undetermined"]);
  expect(await judged(126, 134)).toEqual(["violations", "violation driver"]);
});
