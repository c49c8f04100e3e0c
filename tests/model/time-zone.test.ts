import fc from "fast-check";
import { expect, test } from "vitest";
import { instantsOfWall, localDay, localText, startOfDay, utcToWall, wallToUtc } from "../../model/time-zone.ts";

const ms = (text) => Date.parse(`${text}Z`);

test("local times agree with Intl, and lead back to their instant", () => {
  const zones = fc.constantFrom("Europe/Madrid", "Atlantic/Canary", "America/Sao_Paulo", "Australia/Lord_Howe", "UTC");
  const property = fc.property(zones, fc.integer({ min: 0, max: 2e9 }), (timeZone, seconds) => {
    const utcMs = seconds * 1000;
    expect(localText(timeZone, utcMs)).toBe(new Date(utcMs).toLocaleString("sv-SE", { timeZone }));
    expect(instantsOfWall(timeZone, utcToWall(timeZone, utcMs))).toContain(utcMs);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("the clocks change at the very millisecond", () => {
  expect(localText("Europe/Madrid", ms("2024-10-27T01:00") - 1)).toBe("2024-10-27 02:59:59");
  expect(localText("Europe/Madrid", ms("2024-10-27T01:00"))).toBe("2024-10-27 02:00:00");
});

test("a repeated time has two instants and a skipped one none", () => {
  expect(instantsOfWall("Europe/Madrid", ms("2024-10-27T02:30"))).toEqual([
    ms("2024-10-27T00:30"),
    ms("2024-10-27T01:30"),
  ]);
  expect(instantsOfWall("Europe/Madrid", ms("2024-03-31T02:30"))).toEqual([]);
  expect(wallToUtc("Europe/Madrid", ms("2024-03-31T02:30"))).toBe(ms("2024-03-31T01:30"));
});

test("a day starts when its date does, also where midnight was skipped", () => {
  const start = startOfDay("America/Sao_Paulo", "2018-11-04");
  expect([start - 1, start].map((utcMs) => localDay("America/Sao_Paulo", utcMs))).toEqual(["2018-11-03", "2018-11-04"]);
});
