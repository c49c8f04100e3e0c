/** A few figures of how a run was driven, whether or not it broke a rule, for comparing drivers at the same places. */
import { perObject, remember } from "../../model/cache.ts";
import { FLAG } from "../../model/channels.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";

import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import { type Samples, textAt } from "../../model/samples.ts";
import { type Drop, dropsOf, validityOf } from "../../model/speed-drops.ts";

export const HABIT_MEASURES = ["stop_approach", "drop_approach", "acknowledgement"] as const;
export type HabitMeasure = (typeof HABIT_MEASURES)[number];

export interface Habit {
  run_id: string;
  driver: string;
  time_ms: number;
  /** `share_driven` is each driver's part of the distance, on a run where one relieved another. It has no place. */
  measure: HabitMeasure | "share_driven";
  line: string;
  pk: number;
  /** What else two passages of one place must share to be compared, such as the direction and the type of train. */
  alike: string;
  /** A speed in km/h, or for an acknowledgement the seconds that it took. */
  value: number;
}

/** All of these are our defaults. */
const BEFORE_DROP_KM = 0.5;
const STOP_WITHIN_KM = 2;
/** The row of a balise lies some way from it, so balises are told apart by the stretch of this length that holds them. */
const BALISE_STRETCH_KM = 0.5;
const MOST_POSITION_ERROR_M = 100;
const LONGEST_STEP_MS = 10_000;
const LONGEST_STEP_KM = 1;
const LATEST_ANSWER_MS = 10_000;

const TO_ACKNOWLEDGE = ["L1", "L2", "L5", "L6", "L9"];
const SUSPECT = FLAG.suspectSpeed | FLAG.suspectPosition | FLAG.suspectTime;

type Placed = Samples & { pk: Float64Array; speed: Float64Array };
type Found = Pick<Habit, "measure" | "pk" | "alike" | "value"> & { row: number; line: Line };

const isSound = ({ flags, pk, pk_error, speed }: Placed, row: number): boolean =>
  !(
    (flags?.[row] ?? 0) & SUSPECT ||
    Number.isNaN(pk[row] + speed[row]) ||
    (pk_error?.[row] ?? 0) > MOST_POSITION_ERROR_M
  );

/** Whether the train stood near this row, as a stopping train does where a through train does not. */
function stopsNear({ pk, speed, length }: Placed, row: number): boolean {
  return [1, -1].some((step) => {
    for (let i = row; i >= 0 && i < length && !(Math.abs(pk[i] - pk[row]) > STOP_WITHIN_KM); i += step) {
      if (speed[i] === 0) return true;
    }
    return false;
  });
}

type Mark = Drop & { at: number; sign: number };
const knownMarks = perObject((_: Line) => new Map<string, Mark[]>());

/** Where speed is taken before each drop, in order of kilometres. */
function marksOf(line: Line, { ltvs = [] }: Reference, timeMs: number): Mark[] {
  const inForce = ltvs.filter((ltv) => {
    const [fromMs, toMs] = validityOf(ltv);
    return timeMs >= fromMs && timeMs < toMs && labelKey(ltv.line ?? line.id) === labelKey(line.id);
  });
  const key = inForce.map((ltv) => `${ltv.pk_from}/${ltv.pk_to}/${ltv.speed}/${ltv.track}`).join();
  return remember(knownMarks(line), key, () =>
    dropsOf(line, inForce)
      .map((drop) => {
        const sign = drop.direction === "increasing" ? 1 : -1;
        return { ...drop, sign, at: drop.pk - sign * BEFORE_DROP_KM };
      })
      .sort((a, b) => a.at - b.at),
  );
}

function* dropApproaches(samples: Placed, line: Line, marks: Mark[], lineAt: (row: number) => Line | undefined) {
  const { pk, speed, time } = samples;
  // The head lies between marks `next - 1` and `next`, so most rows cost two comparisons.
  let [next, low, high] = [0, Number.NEGATIVE_INFINITY, marks[0]?.at ?? Number.POSITIVE_INFINITY];
  for (let row = 0; row < pk.length; row++) {
    while (pk[row] >= high || pk[row] < low) {
      const sign = pk[row] >= high ? 1 : -1;
      const mark = marks[sign > 0 ? next++ : --next];
      [low, high] = [marks[next - 1]?.at ?? Number.NEGATIVE_INFINITY, marks[next]?.at ?? Number.POSITIVE_INFINITY];
      if (mark.sign !== sign) continue;
      let before = row - 1;
      while (before > 0 && Number.isNaN(pk[before] + speed[before])) before--;
      const stepKm = pk[row] - pk[before];
      const near = time[row] - time[before] <= LONGEST_STEP_MS && Math.abs(stepKm) <= LONGEST_STEP_KM;
      if (!near || ![before, row].every((it) => isSound(samples, it) && lineAt(it) === line)) continue;
      const value = speed[before] + ((speed[row] - speed[before]) * (mark.at - pk[before])) / stepKm;
      const alike = `${sign}/${mark.to_kmh}/${stopsNear(samples, row) ? "stops" : "through"}`;
      yield { measure: "drop_approach", row, line, pk: mark.pk, alike, value } satisfies Found;
    }
  }
}

function directionAt({ pk }: Placed, row: number): number {
  for (let i = row - 1; i >= 0; i--) if (Math.abs(pk[row] - pk[i]) > 0.01) return Math.sign(pk[row] - pk[i]);
  return 0;
}

/** The speed over the previa of a signal at stop, and the time to acknowledge a restrictive balise. */
function* baliseAnswers(samples: Placed, lineAt: (row: number) => Line | undefined): Generator<Found> {
  const { event, pk, speed, time } = samples;
  let waiting: Omit<Found, "measure" | "value"> | undefined;
  for (let row = 0; event && row < event.codes.length; row++) {
    if (event.codes[row] === 0) continue;
    const name = event.values[event.codes[row]];
    if (name === "acknowledge" && waiting) {
      const delayMs = time[row] - time[waiting.row];
      if (delayMs <= LATEST_ANSWER_MS) yield { ...waiting, measure: "acknowledgement", value: delayMs / 1000 };
      waiting = undefined;
    }
    if (name !== "L7" && !TO_ACKNOWLEDGE.includes(name)) continue;
    // An event may have a row of its own, with no speed or position.
    const at = [row, row - 1, row + 1].find((it) => Math.abs(time[it] - time[row]) <= 1000 && isSound(samples, it));
    const line = at === undefined ? undefined : lineAt(at);
    waiting = undefined;
    if (at === undefined || !line) continue;
    const stretch = Math.round(pk[at] / BALISE_STRETCH_KM) * BALISE_STRETCH_KM;
    const place = { row, line, pk: stretch, alike: String(directionAt(samples, at)) };
    if (name === "L7") yield { ...place, measure: "stop_approach", value: speed[at] };
    else waiting = place;
  }
}

function sharesDriven({ id, samples }: Run, line: string): Habit[] {
  const { driver, speed, time } = samples;
  if (!driver || driver.values.length <= 2) return [];
  const driven = new Float64Array(driver.values.length);
  for (let row = 1; row < time.length; row++) {
    if (speed[row] > 0) driven[driver.codes[row]] += speed[row] * (time[row] - time[row - 1]);
  }
  const named = driver.values.flatMap((name, code) => (name && driven[code] > 0 ? { name, part: driven[code] } : []));
  const whole = named.reduce((sum, { part }) => sum + part, 0);
  const shared = { run_id: id, time_ms: time[0], measure: "share_driven", line, pk: 0, alike: "" } as const;
  return named.length > 1 ? named.map(({ name, part }) => ({ ...shared, driver: name, value: part / whole })) : [];
}

function habitsAtPlaces(run: Run, reference: Reference): Habit[] {
  const samples = run.samples as Samples as Placed;
  if (!samples.pk || !samples.speed || !(run.driver || samples.driver)) return [];
  const lines = [reference.line, ...(reference.lines ?? [])];
  const lineAt = (row: number): Line | undefined => {
    const named = textAt(samples.line, row);
    return named ? lines.find(({ id }) => labelKey(id) === labelKey(named)) : reference.line;
  };
  const found = [
    ...lines.flatMap((line) => [...dropApproaches(samples, line, marksOf(line, reference, samples.time[0]), lineAt)]),
    ...baliseAnswers(samples, lineAt),
  ];
  return found.flatMap(({ row, line, measure, pk, alike, value }) => {
    const driver = textAt(samples.driver, row) ?? run.driver;
    if (!driver) return [];
    return {
      run_id: run.id,
      driver,
      time_ms: samples.time[row],
      measure,
      line: line.id,
      pk,
      alike: measure === "acknowledgement" ? alike : `${alike}/${reference.train?.type ?? ""}`,
      value: Math.round(value * 10) / 10,
    };
  });
}

export function habitsOf(run: Run, reference: Reference): Habit[] {
  return [...habitsAtPlaces(run, reference), ...sharesDriven(run, reference.line.id)];
}
