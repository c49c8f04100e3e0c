/** Speed from position, where the recorder logged none. */
import { FLAG } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { roundNumbers } from "../draft/columns.ts";
import { GAP_MS, MOVING_KMH, wheelTolerance } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import { type Ruler, reachM } from "./ruler.ts";

/** The sharpest change from braking to coasting that a window may smooth over, in m/s². */
const BEND = 1;
/** How far two satellite fixes a few seconds apart may be off, one against the other. */
const FIX_NOISE_M = 3;
/** A mean over longer says too little of any one moment. */
const WIDEST_WINDOW_MS = 30_000;
/** A wobble beyond this, as a time, is the clock's and not the train's. */
const WOBBLE_S = 0.03;
const MOST_PROBES = 1000;
const NAMES = {
  pk: phrase("the kilometre points", "de los puntos kilométricos"),
  odometer: phrase("the odometer", "del odómetro"),
  lat: phrase("latitude and longitude", "de la latitud y la longitud"),
};

/** The step in which the position was written, in metres. */
function resolutionM(draft: Draft, { channel, values }: Ruler): number {
  if (channel === "lat") return FIX_NOISE_M;
  const unitM = channel === "pk" ? 1000 : 1;
  const divides = (stepM: number) =>
    !values.some((value) => Math.abs((value * unitM) / stepM - Math.round((value * unitM) / stepM)) > 1e-4);
  return Math.max([100, 10, 1].find(divides) ?? 0.1, 2 * (draft.traits.slack?.[channel] ?? 0) * unitM);
}

/** Stretches of rows whose positions follow on from each other, one row for each time. */
function stretchesOf(draft: Draft, ruler: Ruler): number[][] {
  const { time } = draft.samples;
  const stretches: number[][] = [];
  for (let i = 0, last = -1; i < time.length; i++) {
    if (draft.has(FLAG.suspectPosition, i)) last = -1;
    if (!ruler.knows(i) || draft.has(FLAG.suspectPosition, i) || time[i] === time[last]) continue;
    const ms = time[i] - time[last];
    if (!(ms <= GAP_MS && ruler.travelled(last, i) <= reachM(ms))) stretches.push([]);
    stretches[stretches.length - 1].push(i);
    last = i;
  }
  return stretches.filter((rows) => rows.length > 1);
}

const quantile = (values: number[], share: number) =>
  Float64Array.from(values).sort()[Math.floor(values.length * share)];

/**
 * Whether stamps in whole seconds are the moments of the readings. If they were cut to the second, the positions
 * wobble about a smooth curve, which shows in the third divided difference of each four rows.
 */
function stampsAreExact(time: Float64Array, ruler: Ruler, stretches: number[][], noiseM: number): boolean {
  if (time.some((at) => at % 1000 !== 0)) return true;
  const wobblesS: number[] = [];
  for (const rows of stretches) {
    const stride = Math.ceil(rows.length / MOST_PROBES);
    for (let k = 0; k + 4 <= rows.length; k += stride) {
      const four = rows.slice(k, k + 4);
      const weights = four.map(
        (a) => 1 / four.reduce((product, b) => (a === b ? product : product * (time[a] - time[b])), 1),
      );
      const difference = four.reduce((sum, row, j) => sum + weights[j] * ruler.metres(four[0], row), 0);
      const wobbleM = Math.abs(difference) / weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
      const metresASecond = (ruler.metres(four[0], four[3]) * 1000) / (time[four[3]] - time[four[0]]);
      if (metresASecond * 3.6 > MOVING_KMH) wobblesS.push((wobbleM - noiseM / 2) / metresASecond);
    }
  }
  return !(quantile(wobblesS, 0.9) > WOBBLE_S);
}

/**
 * Each speed is the mean over a window around its row. A wider window averages out the position's steps and
 * blurs the bends of the curve, so its width is the one where the two errors together are least.
 */
export function deriveSpeed(draft: Draft, ruler: Ruler): void {
  const { time, length } = draft.samples;
  const stretches = draft.traits.timeStepS ? [] : stretchesOf(draft, ruler);
  if (stretches.length === 0) return;
  const noiseM = resolutionM(draft, ruler);
  const stampErrorS = stampsAreExact(time, ruler, stretches, noiseM) ? 0 : 1;
  const stepsMs = stretches.flatMap((rows) => rows.slice(1).map((row, k) => time[row] - time[rows[k]]));
  const idealMs = 1000 * Math.sqrt((8 * (noiseM + 30 * stampErrorS)) / BEND);
  const widestMs = Math.min(WIDEST_WINDOW_MS, 1.5 * (idealMs + 2 * quantile(stepsMs, 0.9)));
  const wheel = ruler.channel === "odometer" ? wheelTolerance(draft.settings) : 0;
  const speed = new Float64Array(length).fill(Number.NaN);
  let slackKmh = 0;
  for (const rows of stretches) {
    const last = rows.length - 1;
    for (let k = 0, a = 0, b = 0; k <= last; k++) {
      const centre = Math.min(Math.max(time[rows[k]], time[rows[0]] + idealMs / 2), time[rows[last]] - idealMs / 2);
      while (a < last && time[rows[a + 1]] <= centre - idealMs / 2) a++;
      while (b < last && time[rows[b]] < centre + idealMs / 2) b++;
      const seconds = (time[rows[b]] - time[rows[a]]) / 1000;
      if (seconds * 1000 > widestMs || seconds * 2000 < idealMs) continue;
      const kmh = (ruler.metres(rows[a], rows[b]) * 3.6) / seconds;
      slackKmh = Math.max(
        slackKmh,
        3.6 * (noiseM / seconds + (BEND * seconds) / 8) + kmh * (wheel + stampErrorS / seconds),
      );
      for (let i = rows[k]; time[i] === time[rows[k]]; i++) {
        speed[i] = kmh;
        draft.flag(FLAG.derivedSpeed, i);
      }
    }
  }
  if (slackKmh === 0) return;
  slackKmh = Math.ceil(slackKmh * 10) / 10;
  draft.samples.speed = speed;
  roundNumbers(draft.samples, ["speed"]);
  draft.traits = { ...draft.traits, slack: { ...draft.traits.slack, speed: slackKmh } };
  const message = phrase(
    "No speed was recorded. It was derived from {origin}, and may be off by {slackKmh} km/h.",
    "No se registró la velocidad. Se dedujo {origin}, y puede errar en {slackKmh} km/h.",
    { origin: NAMES[ruler.channel], slackKmh },
  );
  draft.note("derived-speed", message);
}
