/** What one position channel says of the distance run: its readings, the steps between them, and how noisy they are. */
import { codeOf, FLAG } from "../../model/channels.ts";
import { TOP_BRAKING } from "../../model/motion.ts";
import { quantile } from "../../model/timing.ts";
import type { Draft } from "../draft/draft.ts";
import type { Ruler } from "./ruler.ts";

/** Positions further apart say too little of any one moment. */
export const WIDEST_STEP_S = 15;
/** Two satellite fixes a few seconds apart may be this far off, one against the other, however smooth they look. */
const FIX_NOISE_M = 4;
/** A fix that the receiver itself doubts by more than this says nothing of the speed. */
const USELESS_FIX_M = 50;
/** The way the train was heading is that of this many steps on either side. */
const HEADING_STEPS = 4;
/** A longer step has a heading of its own. */
const LONG_STEP_S = 10;
/** A step that goes further than this sideways was not run. */
const SIDEWAYS_M = 30;
const MOST_PROBES = 200;
/** The error of a distance, in medians of `wobbleM`. For normal noise it is four and a half standard deviations. */
const ERROR_IN_MEDIANS = 4.2;
const CUT_STAMP_WOBBLE_S = 0.25;
/** The wobble that a real change of acceleration gives, in m/s². */
const REAL_WOBBLE = 0.25;

/** The step in which the position was written, in metres. */
function resolutionM({ traits }: Draft, { channel, values }: Ruler): number {
  if (channel === "lat") return FIX_NOISE_M;
  const unitM = channel === "pk" ? 1000 : 1;
  let stepM = 100;
  for (let row = 0; row < values.length && stepM >= 1; row += Math.ceil(values.length / MOST_PROBES)) {
    const metres = values[row] * unitM;
    while (stepM >= 1 && Math.abs(metres / stepM - Math.round(metres / stepM)) > 1e-4) stepM /= 10;
  }
  return Math.max(stepM, 0.5, 2 * (traits.slack?.[channel] ?? 0) * unitM);
}

export class Trail {
  /** How many readings there are. The arrays may be longer. */
  count = 0;
  readonly row: Int32Array;
  /** Since the run's first row. */
  readonly seconds: Float64Array;
  /** From the reading before, along the way the train was heading. NaN where it says nothing of the distance run. */
  readonly stepM: Float64Array;
  /** Rows that repeat a reading although the train cannot have been at rest: the reading, and the last such row. */
  readonly stale: [reading: number, lastRow: number][] = [];
  /** Rows that share the time of a reading and not its position: the reading, and the row. */
  readonly twins: [reading: number, row: number][] = [];
  /** The error of any distance: this many metres, or this many seconds of running if that is more. */
  noiseM: number;
  noiseS = 0;
  /** Running totals of the steps, and of the wobble beyond the usual noise. `measure` fills them. */
  readonly runM: Float64Array;
  readonly roughM: Float64Array;

  constructor(
    draft: Draft,
    readonly ruler: Ruler,
  ) {
    const { length } = draft.samples;
    const memory = new ArrayBuffer(36 * length);
    [this.seconds, this.stepM, this.runM, this.roughM] = [0, 1, 2, 3].map(
      (k) => new Float64Array(memory, 8 * k * length, length),
    );
    this.row = new Int32Array(memory, 32 * length, length);
    this.noiseM = resolutionM(draft, ruler);
    this.read(draft);
    if (ruler.channel === "lat") this.stepAcrossMap();
    else this.stepAlongLine();
    this.estimateNoise(draft);
  }

  /** One reading for each instant. */
  private read({ samples, start }: Draft): void {
    const { time, length, flags } = samples;
    const { ruler, row, seconds } = this;
    const { fix_quality, fix_error } = ruler.channel === "lat" ? samples : ({} as typeof samples);
    const noFix = codeOf("fix_quality", "none");
    let count = 0;
    // The first of the readings that all give the latest position.
    let first = 0;
    for (let i = 0; i < length; i++) {
      if (!ruler.knows(i)) continue;
      if (count > 0 && time[i] === time[row[count - 1]]) {
        if (!ruler.same(row[count - 1], i)) this.twins.push([count - 1, i]);
        continue;
      }
      if (flags !== undefined && flags[i] & (FLAG.suspectPosition | FLAG.suspectTime)) continue;
      if (fix_quality?.[i] === noFix || (fix_error !== undefined && fix_error[i] > USELESS_FIX_M)) continue;
      row[count] = i;
      seconds[count] = (time[i] - start) / 1000;
      if (count > 0 && !ruler.same(row[count - 1], i)) {
        if (count - first > 1 && !(this.isGentle(first) && this.isGentle(count))) {
          this.stale.push([first, row[count - 1]]);
          [row[first + 1], seconds[first + 1]] = [i, seconds[count]];
          count = first + 1;
        }
        first = count;
      }
      count++;
    }
    if (count - first > 1 && !this.isGentle(first)) {
      this.stale.push([first, row[count - 1]]);
      count = first + 1;
    }
    this.count = count;
  }

  /** Whether a train could be at rest at one end of a step. */
  private isGentle(k: number): boolean {
    if (k === 0) return true;
    const reachM = (TOP_BRAKING * this.secondsOf(k) ** 2) / 2;
    return this.ruler.metres(this.row[k - 1], this.row[k]) <= reachM + this.noiseM + FIX_NOISE_M;
  }

  private stepAlongLine(): void {
    const { stepM, row, ruler, count, runM: signs } = this;
    let changes = false;
    for (let k = 1, way = 0; k < count; k++) {
      const metres = ruler.northM(row[k - 1], row[k]);
      signs[k] = metres > 0 ? 1 : metres < 0 ? -1 : 0;
      stepM[k] = Math.abs(metres);
      changes ||= metres * way < 0;
      way ||= metres;
    }
    for (let k = 1, way = 0; changes && k < count + HEADING_STEPS; k++) {
      way += (k < count ? signs[k] : 0) - (k > 2 * HEADING_STEPS ? signs[k - 2 * HEADING_STEPS - 1] : 0);
      const middle = k - HEADING_STEPS;
      if (middle > 0 && way * signs[middle] < 0 && this.secondsOf(middle) <= LONG_STEP_S) stepM[middle] *= -1;
    }
  }

  /** Noise to the side adds nothing to a step that is measured along the heading, and a step backwards shows as one. */
  private stepAcrossMap(): void {
    const { stepM, row, ruler, count, runM: east, roughM: north } = this;
    for (let k = 1; k < count; k++) {
      const [x, y] = [ruler.eastM(row[k - 1], row[k]), ruler.northM(row[k - 1], row[k])];
      stepM[k] = Math.sqrt(x * x + y * y);
      east[k] = x / stepM[k] || 0;
      north[k] = y / stepM[k] || 0;
    }
    for (let k = 1; k < count; k++) {
      if (this.secondsOf(k) > LONG_STEP_S) continue;
      let [x, y] = [0, 0];
      // On a curve, steps from one side only would turn the heading.
      const reach = Math.max(1, Math.min(HEADING_STEPS, k - 1, count - 1 - k));
      for (let j = Math.max(1, k - reach); j <= k + reach && j < count; j++) {
        x += east[j];
        y += north[j];
      }
      const cosine = (x * east[k] + y * north[k]) / Math.sqrt(x * x + y * y) || 0;
      const sideways = Math.abs(cosine) < 0.9 && stepM[k] ** 2 * (1 - cosine ** 2) > SIDEWAYS_M ** 2;
      stepM[k] *= sideways ? Math.sign(cosine) || 1 : cosine;
    }
  }

  secondsOf(k: number): number {
    return this.seconds[k] - this.seconds[k - 1];
  }

  /** In m/s. */
  paceOf(k: number): number {
    return this.stepM[k] / this.secondsOf(k);
  }

  /** How far a step is from what the steps on either side lead one to expect. NaN beside a break. */
  private wobbleM(k: number): number {
    const [before, own, after] = [this.secondsOf(k - 1), this.secondsOf(k), this.secondsOf(k + 1)];
    const share = (before + own) / (before + 2 * own + after);
    const expected = ((1 - share) * this.stepM[k - 1]) / before + (share * this.stepM[k + 1]) / after;
    return Math.abs(this.stepM[k] / own - expected) * Math.min(before, own, after);
  }

  private estimateNoise({ traits, settings }: Draft): void {
    const wobblesM: number[] = [];
    const wobblesS: number[] = [];
    for (let k = 2; k < this.count - 1; k += Math.ceil(this.count / MOST_PROBES)) {
      if (!(this.paceOf(k) > 2) || this.secondsOf(k) > LONG_STEP_S) continue;
      wobblesM.push(this.wobbleM(k));
      wobblesS.push(this.wobbleM(k) / this.paceOf(k));
    }
    this.noiseM = Math.max(this.noiseM, ERROR_IN_MEDIANS * quantile(wobblesM, 0.5));
    const statedS = traits.timeStepS ?? 2 * (settings.stamp_error ?? 0);
    this.noiseS = Math.max(statedS, ERROR_IN_MEDIANS * quantile(wobblesS, 0.5));
    // Stamps that were cut to the second wobble only now and then, and by up to a second.
    const cut = this.count > 0 && this.seconds.subarray(0, Math.min(this.count, MOST_PROBES)).every(Number.isInteger);
    const nowAndThenS = quantile(wobblesS, 0.85);
    if (cut && nowAndThenS > CUT_STAMP_WOBBLE_S && nowAndThenS < 1.5) this.noiseS = Math.max(this.noiseS, 1);
  }

  noiseAt(pace: number): number {
    return Math.max(this.noiseM, this.noiseS * Math.abs(pace));
  }

  /** Leaves out some readings. The steps into and out of each become one, which is `stepM` of the last. */
  drop(dropped: Uint8Array): void {
    const { row, seconds, stepM } = this;
    let count = 0;
    for (let k = 0; k < this.count; k++) {
      if (dropped[k]) continue;
      [row[count], seconds[count], stepM[count]] = [row[k], seconds[k], stepM[k]];
      count++;
    }
    this.count = count;
  }

  /** Adds up the steps, once those that were not run are out. */
  measure(): void {
    const { stepM, seconds, runM, roughM, count, noiseM } = this;
    runM[0] = roughM[0] = 0;
    for (let k = 1, run = 0, rough = 0, before = 0, own = this.paceOf(1); k < count; k++) {
      run += stepM[k] || 0;
      runM[k] = run;
      const after = stepM[k + 1] / (seconds[k + 1] - seconds[k]);
      // The wobble is no more than the greater of these changes, which are quicker to work out.
      const change = Math.max(Math.abs(own - before), Math.abs(own - after));
      if (change * (seconds[k] - seconds[k - 1]) > 0.7 * noiseM && k > 1 && k < count - 1) {
        rough += Math.max(0, this.wobbleM(k) - 0.7 * this.noiseAt(own) - REAL_WOBBLE * this.secondsOf(k) ** 2);
      }
      roughM[k] = rough;
      before = own;
      own = after;
    }
  }

  /** How far off the distance between two readings may be. */
  errorM(a: number, b: number): number {
    const pace = (this.runM[b] - this.runM[a]) / (this.seconds[b] - this.seconds[a]);
    return this.noiseAt(pace) + 0.7 * (this.roughM[Math.min(b + 1, this.count - 1)] - this.roughM[Math.max(a - 1, 0)]);
  }

  /** The first and last reading of each stretch of short steps that were all run. */
  unbroken(): [first: number, last: number][] {
    const { stepM, seconds, count } = this;
    const stretches: [number, number][] = [];
    for (let k = 1, first = 0; k <= count; k++) {
      if (k < count && !Number.isNaN(stepM[k]) && seconds[k] - seconds[k - 1] <= WIDEST_STEP_S) continue;
      if (k - 1 > first) stretches.push([first, k - 1]);
      first = k;
    }
    return stretches;
  }

  /** The last reading at or before a row; -1 when there is none. */
  readingAt(row: number): number {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.row[middle] <= row) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  /** The distance run from the reading at or before one row to the reading at or after another, if nothing breaks it. */
  across(from: number, to: number): { from: number; to: number; metres: number; seconds: number } | undefined {
    const [a, b] = [this.readingAt(from), this.readingAt(to - 1) + 1];
    if (a < 0 || b >= this.count || b <= a) return undefined;
    for (let k = a + 1; k <= b; k++) if (Number.isNaN(this.stepM[k])) return undefined;
    return {
      from: this.row[a],
      to: this.row[b],
      metres: this.runM[b] - this.runM[a],
      seconds: this.seconds[b] - this.seconds[a],
    };
  }
}
