/** Settings that the values of a file point to, although it can be read without them. */
import CheapRuler from "cheap-ruler";
import { phrase } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import type { Question } from "../../model/question.ts";
import type { Recording, Run } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";
import { YES_OR_NO } from "../recording/questions.ts";
import type { Assignments } from "../recording/roles.ts";
import { sequencesOf } from "../recording/sequences.ts";
import { unitDoubt, type Witness } from "../recording/unit-doubt.ts";

/** Long enough for a coarse position to move, and short enough for a curve to be nearly straight. */
const WINDOW_MS = 10_000;
const LONGEST_STEP_MS = 60_000;
const FEWEST_WINDOWS = 3;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

function metresBetween({ lat, lon, pk, odometer }: Samples, witness: Witness, a: number, b: number): number {
  if (witness === "pk" && pk) return Math.abs(pk[b] - pk[a]) * 1000;
  if (witness === "odometer" && odometer) return Math.abs(odometer[b] - odometer[a]);
  if (!lat || !lon || Number.isNaN(lat[a] + lat[b] + lon[a] + lon[b])) return Number.NaN;
  return new CheapRuler(lat[a], "meters").distance([lon[a], lat[a]], [lon[b], lat[b]]);
}

/** The distance by a witness over the distance by the speeds, in the usual window of the faster half of the running. */
function ratioBy(witness: Witness, samples: Samples, speed: Float64Array): number {
  const { time } = samples;
  const windows: { ratio: number; speed: number }[] = [];
  for (const all of sequencesOf(samples, time)) {
    const rows = all.filter((row) => !Number.isNaN(speed[row] + (samples[witness]?.[row] ?? Number.NaN)));
    for (let k = 1, from = 0, bySpeedM = 0; k < rows.length; k++) {
      const [first, before, row] = [rows[from], rows[k - 1], rows[k]];
      const stepMs = time[row] - time[before];
      bySpeedM +=
        stepMs >= 0 && stepMs <= LONGEST_STEP_MS ? (Math.abs(speed[before] + speed[row]) / 7200) * stepMs : Number.NaN;
      if (time[row] - time[first] < WINDOW_MS && !Number.isNaN(bySpeedM)) continue;
      if (bySpeedM > 0)
        windows.push({ ratio: metresBetween(samples, witness, first, row) / bySpeedM, speed: speed[row] });
      [from, bySpeedM] = [k, 0];
    }
  }
  const usual = median(windows.map((window) => window.speed));
  const ratios = windows.filter((window) => window.speed >= usual && window.ratio > 0).map(({ ratio }) => ratio);
  return ratios.length >= FEWEST_WINDOWS ? median(ratios) : Number.NaN;
}

function units({ samples, traits }: Recording, roles: Assignments): Question[] {
  const { speed } = samples;
  if (!speed || traits.timeStepS) return [];
  const witnesses = (["lat", "pk", "odometer"] as const).filter((name) => samples[name]);
  const ratios = witnesses.map((witness) => ratioBy(witness, samples, speed));
  // A witness that agrees with the speed shows that the speed is not the one at fault.
  const speedHolds = ratios.some((ratio) => Math.abs(ratio - 1) < 0.15);
  const doubts = witnesses.flatMap((witness, k) => unitDoubt(ratios[k], witness, roles) ?? []);
  return doubts.filter(({ setting }) => !(speedHolds && setting[1] === "speed")).slice(0, 1);
}

/** Rows at uneven times, whose speeds differ by one same step, the recorder's threshold. */
function onChange({ samples: { time, speed }, traits }: Recording): Question[] {
  if (!speed || traits.onChange !== undefined || traits.timeStepS || time.length < 20) return [];
  const steps = Array.from(time.subarray(1), (ms, k) => ms - time[k]).filter((ms) => ms > 0);
  const usual = median(steps);
  const uneven = steps.filter((ms) => ms > usual * 1.8 || ms < usual / 1.8).length > steps.length / 4;
  const changes = Array.from(speed.subarray(1), (value, k) => Math.abs(value - speed[k]));
  const threshold = median(changes);
  if (
    !uneven ||
    !threshold ||
    changes.filter((change) => Math.abs(change / threshold - 1) < 0.1).length < changes.length * 0.7
  )
    return [];
  const text = phrase(
    "The rows come at uneven times, each with a new speed. Does the recorder write only when something changes?",
    "Las filas llegan a intervalos desiguales, cada una con otra velocidad. ¿El registrador solo escribe cuando algo cambia?",
  );
  return [{ about: "on_change", text, setting: ["on_change"], options: YES_OR_NO, suggested: true }];
}

function route({ samples }: Recording, runs: Run[], profile: Profile): Question[] {
  if (samples.pk || samples.lat || profile.route || runs.every((run) => run.samples.pk)) return [];
  const text = phrase(
    "The file has no kilometre points or positions. Where did the run start, and which way did it go?",
    "El fichero no tiene puntos kilométricos ni posiciones. ¿Dónde empezó la circulación, y en qué sentido iba?",
  );
  return [{ about: "route", text, setting: ["route"], options: [] }];
}

export function proposalsFor(recording: Recording, runs: Run[], roles: Assignments, profile: Profile): Question[] {
  return [...units(recording, roles), ...onChange(recording), ...route(recording, runs, profile)];
}
