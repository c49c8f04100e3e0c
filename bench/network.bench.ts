import { simulateDay, UNIT_LENGTH_M } from "../fixtures/network/day.ts";
import { randomNetwork, randomServices, SPAIN_SIZED } from "../fixtures/network/national.ts";
import { type DayRecorder, recordDay } from "../fixtures/network/recorders.ts";
import { seeded } from "../fixtures/random.ts";
import type { Line } from "../model/line.ts";
import { checkInputs } from "../pipeline/judging/check.ts";
import { libraryOf } from "../store/reference/library.ts";
import { createResolver } from "../store/reference/resolver.ts";
import type { Figure } from "./figure.ts";

const DAY_S = 16 * 3600;
const DAYS = 10;
const START_MS = Date.parse("2024-03-12T05:00:00Z");
const UNTIDY = { scatterM: 80, leftOut: 0.1, signalStops: 0.12, creeps: 0.1 };

/** From the bytes of a file to its verdicts. The lines are new objects each time, so nothing is kept from the day before. */
async function check(csv: string, network: Line[]) {
  const bytes = Buffer.from(csv);
  const lines = network.map((line) => ({ ...line }));
  const started = performance.now();
  const resolver = createResolver(libraryOf({ lines }), { train: { length: UNIT_LENGTH_M } });
  const { runs } = await checkInputs([{ name: "day.csv", bytes }], resolver);
  const sum = (key: "distance_km" | "assessed_km") => runs.reduce((km, { judgement }) => km + judgement[key], 0);
  return { ms: performance.now() - started, km: sum("distance_km"), assessedKm: sum("assessed_km") };
}

export default async function networkBench(scale: number): Promise<Figure[]> {
  const [network, another] = [1, 2].map((seed) => randomNetwork(seed, SPAIN_SIZED));
  const days = Math.ceil(DAYS * scale);
  const totals = { kilometres: 0, counter: 0, elsewhere: 0 };
  let [km, assessedKm, misplacedKm] = [0, 0, 0];
  // The first day only warms the code up.
  for (let day = 0; day <= days; day++) {
    const random = seeded("bench", day);
    const services = randomServices(network, 1400, 80, random);
    const moments = simulateDay({ startMs: START_MS, services, ...UNTIDY }, random).moments.slice(0, DAY_S);
    const wheel = random.between(0.97, 1.03);
    const csv = (logs: DayRecorder["logs"]) =>
      recordDay(moments, { logs, wheel, constants: { vehicle: "465-001" } }, random);
    const counter = csv("counter");
    const results = {
      kilometres: await check(csv("kilometres"), network),
      counter: await check(counter, network),
      elsewhere: await check(counter, another),
    };
    if (day === 0) continue;
    for (const key of ["kilometres", "counter", "elsewhere"] as const) totals[key] += results[key].ms;
    km += results.counter.km;
    assessedKm += results.counter.assessedKm;
    misplacedKm += results.elsewhere.assessedKm;
  }
  const beside = "checking them with their lines and kilometres given";
  const each = (ms: number) => `${Math.round(ms / days)} ms`;
  return [
    {
      work: `placing and checking ${days} simulated 16-hour days from their stops alone, on 15,000 km with 1,500 stations`,
      beside,
      value: totals.counter / totals.kilometres,
      unit: "times its time",
      must: ["at most", 3],
      detail: `${each(totals.counter)} a day against ${each(totals.kilometres)}; ${((100 * assessedKm) / km).toFixed(1)} % of the distance assessed`,
    },
    {
      work: "declining the same days on another network of that size",
      beside,
      value: totals.elsewhere / totals.kilometres,
      unit: "times its time",
      detail: `${each(totals.elsewhere)} a day; ${Math.round(misplacedKm)} km placed`,
    },
  ];
}
