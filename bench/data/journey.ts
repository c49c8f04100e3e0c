/** Simulated runs as users bring them: all different, with noise, event rows, some sensor faults and some findings. */
import { type Random, seeded } from "../../fixtures/random.ts";
import { LINE_KM, STATION_EVERY_KM, sectionKmh } from "./line.ts";

/** One row. An event has a row of its own between two readings, with its kilometre point and nothing else. */
export interface Row {
  ms: number;
  pk: number;
  event?: string;
  speed?: number;
  regime?: string;
  track?: string;
  cab_limit?: number;
  brake?: string;
  brake_pipe?: number;
  main_reservoir?: number;
  breaker?: string;
  doors?: string;
}

const BRAKING_KMH_S = 1.8;
const BALISE_EVERY_KM = 1.25;
const EXCESSES_A_RUN = 3;
/** The share of runs with sensor faults. Each of those has one to three. */
const FAULTY = 0.25;

const rounded = (value: number, scale: number) => Math.round(value * scale) / scale;

/** The fastest that a train may go now and still be down to `kmh` in `km`. */
const approachKmh = (kmh: number, km: number) =>
  Math.sqrt(kmh * kmh + 2 * 0.8 * BRAKING_KMH_S * 3600 * Math.max(0, km));

function drive(random: Random, count: number, startMs: number): Row[] {
  const rows: Row[] = [];
  const stations = LINE_KM / STATION_EVERY_KM;
  const marginKmh = random.between(10, 18);
  const swayS = random.between(25, 60);
  const lapses = Array.from({ length: random.whole(0, 2 * EXCESSES_A_RUN) }, () => random.whole(200, 9500));
  const bcaFromKm = random.whole(2, stations - 2) * STATION_EVERY_KM + 7;
  let pk = random.whole(1, stations - 1) * STATION_EVERY_KM;
  let way = random.pick([1, -1]);
  let [stopPk, kmh, waitS, reservoir] = [pk, 0, 0, 9];
  for (let second = 0; rows.length < count; second++) {
    if ((stopPk - pk) * way < 0.005 && kmh < 2 * BRAKING_KMH_S) {
      const station = Math.round(stopPk / STATION_EVERY_KM);
      if (station === (way > 0 ? stations - 1 : 1)) way = -way;
      stopPk = Math.min(stations - 1, Math.max(1, station + way * random.whole(1, 4))) * STATION_EVERY_KM;
      [kmh, waitS] = [0, random.whole(40, 120)];
    }
    const ahead = pk + way * 3;
    const allowed = Math.min(sectionKmh(pk - way * 0.3), sectionKmh(pk), sectionKmh(ahead));
    const lapse = lapses.some((from) => second >= from && second < from + 60) ? 30 : 0;
    const cruise = allowed - marginKmh + 3 * Math.sin(second / swayS) + lapse;
    const wanted = waitS-- > 0 ? 0 : Math.min(cruise, approachKmh(0, (stopPk - pk) * way));
    const gain = Math.max(-BRAKING_KMH_S, Math.min(kmh < 80 ? 2 : 1, wanted - kmh));
    const before = pk;
    pk += (way * (2 * kmh + gain)) / 7200;
    kmh += gain;
    const regime = pk >= bcaFromKm ? "BCA" : "BAS";
    const ms = startMs + second * 1000;
    if (Math.floor(before / BALISE_EVERY_KM) !== Math.floor(pk / BALISE_EVERY_KM) && second > 0) {
      const share = random.whole(1, 9) / 10;
      rows.push({ ms: ms - 1000 + 1000 * share, pk: rounded(before + share * (pk - before), 1000), event: "L3" });
    }
    const braking = gain < -1;
    reservoir = reservoir < 8.5 ? 9.6 : reservoir - (braking ? 0.01 : 0.002);
    rows.push({
      ms,
      pk: rounded(pk, 1000),
      speed: kmh > 0 ? rounded(Math.max(0, kmh + random.between(-0.4, 0.4)), 10) : 0,
      regime,
      track: way > 0 ? "1" : "2",
      cab_limit: regime === "BCA" ? sectionKmh(pk) - 5 : undefined,
      brake: braking ? "service" : "released",
      brake_pipe: rounded((braking ? 4.2 : 5) + random.between(-0.02, 0.02), 100),
      main_reservoir: rounded(reservoir, 10),
      breaker: Math.abs((pk % STATION_EVERY_KM) - 40.2) < 0.6 ? "open" : "closed",
      doors: waitS > 10 && waitS < 35 ? "open" : "closed",
    });
  }
  return rows;
}

type Fault = (rows: Row[], at: number, random: Random) => void;

function onSpeeds(rows: Row[], at: number, count: number, change: (kmh: number, k: number) => number | undefined) {
  rows.slice(at, at + count).forEach((row, k) => {
    if (row.speed !== undefined) row.speed = change(row.speed, k);
  });
}

const FAULTS: Record<string, Fault> = {
  spike: (rows, at) => onSpeeds(rows, at, 1, (kmh) => kmh + 120),
  dropout: (rows, at, random) => onSpeeds(rows, at, random.whole(2, 40), () => 0),
  blank: (rows, at, random) => onSpeeds(rows, at, random.whole(5, 60), () => undefined),
  slip: (rows, at) => onSpeeds(rows, at, 7, (kmh, k) => rounded(kmh + 9 * (3 - Math.abs(k - 3)), 10)),
  wildPosition: (rows, at) => Object.assign(rows[at], { pk: rounded(rows[at].pk + 4, 1000) }),
  lostRows: (rows, at, random) => rows.splice(at, random.whole(3, 50)),
};

/** Exactly `count` rows, about one a second. The same index gives the same run. */
export function journeyRows(index: number, count: number, startMs: number): Row[] {
  const random = seeded("benchmark", index);
  const spare = 200;
  const rows = drive(random, count + spare, startMs);
  for (let n = random.chance(FAULTY) ? random.whole(1, 3) : 0; n > 0; n--) {
    random.pick(Object.values(FAULTS))(rows, random.whole(0, count - 1), random);
  }
  return rows.slice(0, count);
}
