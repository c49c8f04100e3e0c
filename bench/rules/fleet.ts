/** Simulated runs of 10,000 rows with every channel that the NEC rules read, on lines of few and of many limits. */
import { CODE_CHANNELS, type CodeChannelName, codeOf, type ValueOf } from "../../model/channels.ts";
import { lineSchema } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { textColumn } from "../../model/samples.ts";

export const RUN_ROWS = 10_000;
export const TRAIN_KM = 0.2;
const LINE_KM = 500;
const SECTIONS = 25;
const START_MS = Date.parse("2024-03-01T06:00:00Z");

const sectionKmh = (pk: number) => [200, 160, 190, 140, 180][Math.floor((pk * SECTIONS) / LINE_KM) % 5];
const km = (value: number) => Math.round(value * 1e4) / 1e4;

/** Half are line limits and half LTVs, all in force. More of them only vary the ceiling above the usual speed. */
export function referenceWith(limits: number): Reference & { ltvs: Ltv[] } {
  const stepKm = LINE_KM / (limits / 2);
  const steps = Array.from({ length: limits / 2 }, (_, k) => ({
    k,
    from: km(k * stepKm),
    kmh: sectionKmh((k + 0.5) * stepKm),
  }));
  const every = (spacingKm: number) => Array.from({ length: LINE_KM / spacingKm - 1 }, (_, k) => (k + 1) * spacingKm);
  const line = lineSchema.parse({
    id: "900",
    rulebook: "nec-1997",
    preferred_track: { increasing: "1", decreasing: "2" },
    speeds: steps.map(({ k, from, kmh }) => ({ from, to: km(from + stepKm), limit: kmh + 2 * (k % 4) })),
    stations: [0, ...every(50)].map((pk) => ({ name: `km ${pk}`, pk })),
    switches: [0, ...every(50)].map((pk) => ({ from: pk + 0.3, to: pk + 0.4 })),
    neutral_sections: every(50).map((pk) => ({ from: pk - 10, to: pk - 9.6 })),
  });
  const ltvs = steps.map(({ k, from, kmh }) => ({
    id: `LTV-${k}`,
    pk_from: km(from + 0.4 * stepKm),
    pk_to: km(from + 0.6 * stepKm),
    speed: kmh - 5 + (k % 3),
    valid_from: "2024-01-01T00:00:00Z",
  }));
  const train = { type: 300, length: TRAIN_KM * 1000, axles: 52, brake_percentage: 120, origin: "km 0", stops: [] };
  return { line, ltvs, train, orders: [] };
}

function state<C extends CodeChannelName>(channel: C, at: (row: number) => ValueOf<C>): Uint8Array {
  const codes = new Map(CODE_CHANNELS[channel].map((value) => [value, codeOf(channel, value)]));
  return new Uint8Array(RUN_ROWS).map((_, row) => codes.get(at(row)) as number);
}

/** Each run goes over the ceiling three times, at places that differ from run to run. */
export function runNumber(n: number): Run {
  const numbers = (at: (row: number) => number) => new Float64Array(RUN_ROWS).map((_, row) => at(row));
  const speed = new Float64Array(RUN_ROWS);
  const pk = new Float64Array(RUN_ROWS);
  for (let row = 10, kmh = 0, at = 0; row < RUN_ROWS; row++) {
    const usual =
      at < 0.7 ? 25 : Math.min(sectionKmh(Math.max(0, at - 0.5)), sectionKmh(at + 3)) - 12 + 3 * Math.sin(row / 40 + n);
    const wanted = (row + 37 * n) % 3300 < 50 && at > 1 ? usual + 35 : usual;
    kmh += Math.max(-1.8, Math.min(1.5, wanted - kmh));
    at += kmh / 3600;
    speed[row] = Math.round(kmh * 10) / 10;
    pk[row] = Math.round(at * 1000) / 1000;
  }
  const braking = (row: number) => speed[row] < speed[row - 1] - 1;
  const events = ["L3", "L1", "acknowledge"];
  const samples = {
    length: RUN_ROWS,
    time: numbers((row) => START_MS + n * 600_000 + row * 1000),
    speed,
    pk,
    cab_limit: numbers((row) => sectionKmh(pk[row]) - 5),
    brake_pipe: numbers((row) => (braking(row) ? 4.2 : 5)),
    main_reservoir: numbers(() => 9),
    regime: state("regime", (row) => (row < RUN_ROWS / 2 ? "BAS" : "BCA")),
    asfa: state("asfa", () => "on"),
    bca: state("bca", () => "on"),
    movement: state("movement", () => "normal"),
    reverser: state("reverser", () => "forward"),
    brake: state("brake", (row) => (braking(row) ? "service" : "released")),
    breaker: state("breaker", (row) => (Math.abs((pk[row] % 50) - 40.2) < 0.5 ? "open" : "closed")),
    doors: state("doors", (row) => (row < 5 ? "open" : "closed")),
    vigilance: state("vigilance", () => "on"),
    track: textColumn(Array.from(speed, () => "1")),
    event: textColumn(Array.from(speed, (kmh, row) => (kmh < 135 || row % 100 === 0 ? events[row % 100] : undefined))),
  };
  return {
    id: `run-${n}`,
    name: null,
    train: null,
    vehicle: `V${n}`,
    driver: null,
    line: "900",
    samples,
    traits: {},
    quality: [],
    sources: [],
  };
}
