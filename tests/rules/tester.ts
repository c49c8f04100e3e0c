/** Builds small journeys, and holds each rule to a table of them in both directions of travel. */
import { describe, expect, test } from "vitest";
import { CODE_CHANNELS, codeOf, NUMBER_CHANNELS } from "../../model/channels.ts";
import { lineSchema } from "../../model/line.ts";
import { ltvSchema } from "../../model/ltv.ts";
import { orderSchema } from "../../model/order.ts";
import { rulebookFileSchema } from "../../model/rulebook.ts";
import { textColumn } from "../../model/samples.ts";
import { trainSchema } from "../../model/train.ts";
import { judge } from "../../rules/judge.ts";

export const NOON = Date.parse("2024-05-14T10:00:00Z");
export const at = (second) => new Date(NOON + second * 1000).toISOString();
export const order = (kind, second = -600, more = {}) => ({ kind, time: at(second), ...more });

/** At rest for 30 s, then at `kmh` from second 31. */
export const starting = (kmh, until = 120) => ({ 0: 0, 30: 0, 31: kmh, [until]: kmh });

const knots = (byTime) =>
  Object.entries(byTime)
    .map(([second, value]) => [Number(second), value])
    .sort(([a], [b]) => a - b);
const held = (given, second) =>
  typeof given === "object" ? knots(given).findLast(([from]) => from <= second)?.[1] : given;

function ramp(points, second) {
  const next = points.findIndex(([time]) => time >= second);
  if (next === 0) return points[0][1];
  const [[t0, v0], [t1, v1]] = points.slice(next - 1);
  return v0 + ((v1 - v0) * (second - t0)) / (t1 - t0);
}

/**
 * A row each second from km 10, where 36 km/h is 10 m a second. `speed` is a number or { second: km/h } joined by
 * ramps, and any other channel a value or { second: value } held. `event`, `aspect` and `aspect_speed` mark single rows.
 */
export function runOf({
  speed = 36,
  seconds = 120,
  from = 10,
  way = 1,
  start = NOON,
  keep,
  traits = {},
  quality = [],
  train = null,
  ...channels
}) {
  const points = knots(typeof speed === "number" ? { 0: speed, [seconds]: speed } : speed);
  const marks = ["event", "aspect", "aspect_speed"];
  const whole = Array.from({ length: points.at(-1)[0] + 1 }, (_, second) => second);
  const times = [...new Set([...whole, ...marks.flatMap((name) => Object.keys(channels[name] ?? {}).map(Number))])];
  let pk = from;
  const all = times
    .sort((a, b) => a - b)
    .map((second, i) => {
      const before = times[i - 1] ?? 0;
      pk += (held(way, before) * (ramp(points, before) + ramp(points, second)) * (second - before)) / 7200;
      return { second, pk };
    });
  const rows = keep ? all.filter(({ second }) => keep(second)) : all;
  const numbers = (of) => Float64Array.from(rows, (row) => of(row) ?? Number.NaN);
  const samples = {
    length: rows.length,
    time: numbers(({ second }) => start + Math.round(second * 1000)),
    speed: numbers(({ second }) => Math.round(ramp(points, second) * 100) / 100),
    pk: numbers((row) => Math.round(row.pk * 1e4) / 1e4),
  };
  for (const [name, given] of Object.entries(channels)) {
    const of = ({ second }) => (marks.includes(name) ? given[second] : held(given, second));
    if (given === undefined) delete samples[name];
    else if (name === "flags") samples.flags = Uint8Array.from(rows, (row) => of(row) ?? 0);
    else if (name in NUMBER_CHANNELS) samples[name] = numbers(of);
    else if (name in CODE_CHANNELS) samples[name] = Uint8Array.from(rows, (row) => codeOf(name, String(of(row))));
    else samples[name] = textColumn(rows.map(of));
  }
  return {
    id: "run",
    name: null,
    train,
    vehicle: "V1",
    driver: null,
    line: "900",
    samples,
    traits,
    quality,
    sources: [],
  };
}

export function referenceOf({ rulebook = "generic", line, train, ltvs, orders, aspects }) {
  return {
    line: lineSchema.parse({
      id: "900",
      timezone: "Europe/Madrid",
      location: { lat: 40.4, lon: -3.7 },
      preferred_track: { increasing: "1", decreasing: "2" },
      speeds: [{ from: 0, to: 100, limit: 400 }],
      ...line,
    }),
    rulebook: typeof rulebook === "string" ? rulebook : rulebookFileSchema.parse({ id: "ours", ...rulebook }),
    train: train && trainSchema.parse(train),
    ltvs: ltvs?.map((ltv) => ltvSchema.parse({ id: "A", ...ltv })),
    orders: orders?.map((one) => orderSchema.parse(one)),
    aspects,
  };
}

const KILOMETRES = ["from", "to", "pk", "pk_from", "pk_to", "pk_start", "pk_end", "danger_point", "target_pk"];
const OPPOSITE = { increasing: "decreasing", decreasing: "increasing" };
const across = (pk) => Math.round((100 - pk) * 1e4) / 1e4;

/** The same on a line whose kilometres run the other way. */
function mirrored(value) {
  if (Array.isArray(value)) return value.map(mirrored);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => {
      if (KILOMETRES.includes(key) && typeof item === "number") return [key, across(item)];
      if (key === "permille") return [key, -item];
      return [OPPOSITE[key] ?? key, key === "direction" ? OPPOSITE[item] : mirrored(item)];
    }),
  );
}

export function judged({ run = {}, ...given }, backwards = false) {
  const [built, reference] = [runOf(run), referenceOf(given)];
  if (!backwards) return judge(built, reference);
  if (built.samples.pk) built.samples.pk = built.samples.pk.map(across);
  return judge(built, mirrored(reference));
}

/**
 * Each case is `base` with its own changes. A `valid` one gives no finding and nothing unassessed but whole causes;
 * an `invalid` one gives exactly what it `finds`; one that `lacks` data gives no finding, and a reason that `asks` for it.
 */
export function testRule(id, base, { valid, invalid, lacks }) {
  describe.each([
    ["rising", false],
    ["falling", true],
  ])(`${id}, on %s kilometres`, (_, backwards) => {
    const each = (cases, check) =>
      test.each(Object.entries(cases))("%s", (_name, one) => {
        const merged = { ...base, ...one, run: { ...base.run, ...one.run }, line: { ...base.line, ...one.line } };
        const { findings, not_assessed, verdict } = judged(merged, backwards);
        const own = (item) => item.rule === id;
        check(one, findings.filter(own), not_assessed.filter(own));
        if (one.verdict) expect(verdict).toBe(one.verdict);
      });
    each(valid, (_one, findings, unassessed) => {
      expect(findings).toEqual([]);
      expect(unassessed.filter(({ cause }) => !cause)).toEqual([]);
    });
    each(invalid, ({ finds }, findings) => {
      const expected = [finds].flat().map((one) => ({ kind: "violation", ...one }));
      const seen = findings.map((finding) => ({ ...finding, second: (Date.parse(finding.start) - NOON) / 1000 }));
      expect(seen).toMatchObject(backwards ? mirrored(expected) : expected);
      for (const { sentence, article } of findings) {
        expect(`${sentence.es} ${sentence.en}`).not.toMatch(/[{}]|undefined|NaN|null/);
        expect(article).not.toBe("");
      }
    });
    each(lacks, ({ asks }, findings, unassessed) => {
      expect(findings).toEqual([]);
      expect(unassessed.map(({ reason }) => reason).join("\n")).toMatch(asks);
    });
  });
}

/** What a run under the NEC's lineside signals has. */
export const BAS = { regime: "BAS", track: "1", asfa: "on" };

/** A recorder that is known to log the driver's buttons, so that a missing press counts. */
export const LOGGING = { traits: { logs: ["acknowledge", "override", "alarm_acknowledge", "release"] } };

/** ASFA Digital on a conventional line. */
export const DIGITAL = { asfa: "on", asfa_mode: "CONV", asfa_type: 160, ...LOGGING };

/** Up to a signal at km 10.6, a stop 20 m before it from second 68, and on again at `kmh`. It is passed 4 s after the start. */
export const heldFor = (seconds, kmh = 36) => ({
  0: 36,
  48: 36,
  68: 0,
  [68 + seconds]: 0,
  [72 + seconds]: 36,
  [82 + seconds]: kmh,
  [150 + seconds]: kmh,
});

/** Vehicles from letters: L a locomotive, w a braked wagon, i an isolated one, n one with no brake, p one with a parking brake. */
export const vehicles = (letters) =>
  [...letters].map((letter) => ({
    kind: letter === "L" ? "locomotive" : "wagon",
    brake: { i: "isolated", n: "none" }[letter] ?? "working",
    parking_brake: letter === "p",
  }));
