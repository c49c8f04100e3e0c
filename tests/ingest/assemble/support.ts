import { assembleRuns } from "../../../ingest/assemble/assemble.ts";
import { CODE_CHANNELS, codeOf, NUMBER_CHANNELS } from "../../../model/channels.ts";
import { lineSchema } from "../../../model/line.ts";
import { textAt, textColumn } from "../../../model/samples.ts";

export const START = Date.parse("2024-03-12T10:00:00Z");

/** From rows such as { t: 3, speed: 80, regime: "BA" }, where `t` is in seconds. */
export function samplesOf(rows) {
  const samples = {
    length: rows.length,
    time: Float64Array.from(rows, ({ t }) => START + Math.round(t * 1000)),
    row: Uint32Array.from(rows, (_, i) => i + 2),
  };
  for (const name of new Set(rows.flatMap(Object.keys))) {
    const cells = rows.map((row) => row[name]);
    if (name in NUMBER_CHANNELS) samples[name] = Float64Array.from(cells, (cell) => cell ?? Number.NaN);
    else if (name in CODE_CHANNELS) samples[name] = Uint8Array.from(cells, (cell) => codeOf(name, cell));
    else if (name !== "t") samples[name] = textColumn(cells);
  }
  return samples;
}

export function recording(rows, more = {}) {
  const samples = Array.isArray(rows) ? samplesOf(rows) : rows;
  const account = { rows: samples.length, used: samples.length, duplicates: 0, setAside: [] };
  return { name: "run.csv", samples, traits: {}, settings: {}, quality: [], account, ...more };
}

export const lineWith = (more) => lineSchema.parse({ id: "900", ...more });
export const assemble = (recordings, line = undefined) => assembleRuns(recordings, { lineOf: () => line });
export const runsOf = (rows, { line, ...more } = {}) => assemble([recording(rows, more)], line).runs;

export function onlyRun(rows, more = {}) {
  const runs = runsOf(rows, more);
  if (runs.length !== 1) throw new Error(`Expected one run, found ${runs.length}`);
  return runs[0];
}

/** The speed at a second, between [second, km/h] knots. */
export function speedAt(knots, t) {
  const next = knots.findIndex(([at]) => at >= t);
  if (next <= 0) return knots.at(next)[1];
  const [[t0, v0], [t1, v1]] = [knots[next - 1], knots[next]];
  return v0 + ((v1 - v0) * (t - t0)) / (t1 - t0);
}

/** Rows of time, speed and exact kilometre point. */
export function drive(knots, { pk = 10, direction = 1, every = 1, ...constants } = {}) {
  const rows = [];
  for (let k = 0; k * every <= knots.at(-1)[0]; k++) {
    const speed = speedAt(knots, k * every);
    if (k) pk += (direction * (rows[k - 1].speed + speed) * every) / 7200;
    rows.push({ t: k * every, speed, pk, ...constants });
  }
  return rows;
}

/** Knots from "0:0 60:100", each a second and a speed. */
export const knots = (text) => text.split(" ").map((knot) => knot.split(":").map(Number));
export const steady = (kmh, seconds = 120, more = {}) => drive(knots(`0:${kmh} ${seconds}:${kmh}`), more);
export const later = (rows, seconds) => rows.map((row) => ({ ...row, t: row.t + seconds }));
export const changed = (rows, from, to, change) =>
  rows.map((row) => (row.t >= from && row.t <= to ? { ...row, ...change(row) } : row));

export const kinds = (run) => run.quality.map(({ kind }) => kind);
export const said = (run, kind) => run.quality.find((note) => note.kind === kind)?.message;
export const flagged = ({ samples }, bits) => [...samples.time.keys()].filter((i) => samples.flags?.[i] & bits);

/** A column as plain values, with null where it is empty. */
export function cells({ samples }, name) {
  if (name in NUMBER_CHANNELS) return [...samples[name]].map((value) => (Number.isNaN(value) ? null : value));
  if (name in CODE_CHANNELS) return [...samples[name]].map((code) => CODE_CHANNELS[name][code - 1] ?? null);
  return [...samples.time.keys()].map((i) => textAt(samples[name], i) ?? null);
}

export const accounted = ({ used, duplicates, setAside }) =>
  setAside.reduce((sum, { from, to }) => sum + to - from + 1, used + duplicates);
