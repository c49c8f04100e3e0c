/** The simulated line that the benchmarks run on, with few limits or many. */
import { lineSchema } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Reference } from "../../model/reference.ts";

export const TRAIN_KM = 0.2;
export const LINE_KM = 500;
export const STATION_EVERY_KM = 50;
const SECTIONS = 25;

export const sectionKmh = (pk: number) => [200, 160, 190, 140, 180][Math.floor((pk * SECTIONS) / LINE_KM) % 5];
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
    timezone: "Europe/Madrid",
    preferred_track: { increasing: "1", decreasing: "2" },
    speeds: steps.map(({ k, from, kmh }) => ({ from, to: km(from + stepKm), limit: kmh + 2 * (k % 4) })),
    stations: [0, ...every(STATION_EVERY_KM)].map((pk) => ({ name: `km ${pk}`, pk })),
    switches: [0, ...every(STATION_EVERY_KM)].map((pk) => ({ from: pk + 0.3, to: pk + 0.4 })),
    neutral_sections: every(STATION_EVERY_KM).map((pk) => ({ from: pk - 10, to: pk - 9.6 })),
  });
  const ltvs = steps.map(({ k, from, kmh }) => ({
    id: `LTV-${k}`,
    pk_from: km(from + 0.4 * stepKm),
    pk_to: km(from + 0.6 * stepKm),
    speed: kmh - 5 + (k % 3),
    valid_from: "2024-01-01T00:00:00Z",
  }));
  const train = { type: 300, length: TRAIN_KM * 1000, axles: 52, brake_percentage: 120, stops: [] };
  return { line, ltvs, train, orders: [] };
}
