/** The least and greatest speed that a trail allows at a moment. */
import { wheelTolerance } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import type { Drift } from "./drift.ts";
import { type Trail, WIDEST_STEP_S } from "./trail.ts";

const NARROWEST_WINDOW_S = 2;
const WIDEST_WINDOW_S = 64;
/** How hard the speed may turn within a window that has no wider one to compare with, in m/s². */
const BEND = 1;
/** What no window shows: a share of the speed, m/s, and m/s² away from its middle. */
const UNSEEN = { share: 0.004, pace: 0.1, slope: 0.1 };
/** A counter slips with its wheel for up to this long, so it proves no brief rise of more than this, in m/s. */
const SLIP = { seconds: 12, pace: 0.3 };

interface Window {
  a: number;
  b: number;
  /** In m/s. */
  mean: number;
}

/**
 * A mean over a wider window averages out the noise of the positions, and blurs the bends of the speed. The windows
 * double for as long as each agrees with the narrower ones, and the tightest of those gives the bounds.
 */
export class Band {
  /** The result of the last `at` that succeeded, in km/h. */
  low = 0;
  high = 0;
  best = 0;
  /** The readings from `first` to `last` follow on from each other without a break. */
  private first = 0;
  private last = -1;
  private readonly windows: Window[] = [];
  private readonly beside: Window[] = [0, 1].map(() => ({ a: 0, b: 0, mean: 0 }));
  private readonly share: number;

  constructor(
    private readonly draft: Draft,
    readonly trail: Trail,
    readonly drifts: Drift[],
  ) {
    this.share = UNSEEN.share + (trail.ruler.channel === "odometer" ? wheelTolerance(draft.settings) : 0);
    for (let seconds = NARROWEST_WINDOW_S; seconds <= 2 * WIDEST_WINDOW_S; seconds *= 2) {
      this.windows.push({ a: 0, b: 0, mean: 0 });
    }
  }

  private follows(k: number): boolean {
    const { trail } = this;
    return k > 0 && k < trail.count && !Number.isNaN(trail.stepM[k]) && trail.secondsOf(k) <= WIDEST_STEP_S;
  }

  /** Finds the unbroken readings around a moment. */
  private reach(row: number, atS: number): boolean {
    const { seconds } = this.trail;
    if (this.last < 0 || atS < seconds[this.first] || atS > seconds[this.last]) {
      const k = this.trail.readingAt(row);
      if (k < 0) return false;
      for (this.first = k; this.follows(this.first); ) this.first--;
      for (this.last = k; this.follows(this.last + 1); ) this.last++;
      for (const window of [...this.windows, ...this.beside]) window.a = window.b = k;
    }
    return this.last - this.first >= 3 && atS <= seconds[this.last];
  }

  /** Lays a window around a moment, shifted to fit within the unbroken readings. */
  private lay(window: Window, atS: number, widthS: number): void {
    const { seconds, runM } = this.trail;
    const { first, last } = this;
    const fromS = Math.min(atS - widthS / 2, seconds[last] - widthS);
    const toS = Math.max(atS + widthS / 2, seconds[first] + widthS);
    let { a, b } = window;
    while (a < last && seconds[a + 1] <= fromS) a++;
    while (a > first && seconds[a] > fromS) a--;
    while (b > first && seconds[b - 1] >= toS) b--;
    while (b < last && seconds[b] < toS) b++;
    window.a = a;
    window.b = b;
    window.mean = Math.abs(runM[b] - runM[a]) / (seconds[b] - seconds[a]);
  }

  /** How fast the speed changes across a window, in m/s². */
  private slope({ a, b }: Window): number {
    const { seconds, runM } = this.trail;
    const middle = (a + b) >> 1;
    const early = (runM[middle] - runM[a]) / (seconds[middle] - seconds[a]);
    const late = (runM[b] - runM[middle]) / (seconds[b] - seconds[middle]);
    return middle === a ? BEND : (2 * Math.abs(late - early)) / (seconds[b] - seconds[a]);
  }

  /** The higher of the mean paces just before and just after any slip of the wheel that may cover a moment. */
  private paceBeside(atS: number): number {
    const [before, after] = this.beside;
    this.lay(before, atS - SLIP.seconds, SLIP.seconds / 2);
    this.lay(after, atS + SLIP.seconds, SLIP.seconds / 2);
    return Math.max(before.mean, after.mean);
  }

  /** False where the trail says nothing of that row. It is quickest for rows taken in order. */
  at(row: number): boolean {
    const { trail, windows } = this;
    const { seconds } = trail;
    const atS = (this.draft.samples.time[row] - this.draft.start) / 1000;
    if (!this.reach(row, atS)) return false;
    for (let n = 0; n < windows.length; n++) this.lay(windows[n], atS, NARROWEST_WINDOW_S << n);
    let [low, high, best] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY, 0];
    // What the narrower windows have shown, less generously: a wider one must reach into it.
    let [floor, roof] = [low, high];
    let [narrower, narrowerS] = [Number.NaN, 0];
    for (let n = 0; n + 1 < windows.length; n++) {
      const { a, b, mean } = windows[n];
      const widthS = seconds[b] - seconds[a];
      let wider = n + 1;
      while (wider < windows.length && seconds[windows[wider].b] - seconds[windows[wider].a] < 1.7 * widthS) wider++;
      const offCentreS = Math.abs((seconds[a] + seconds[b]) / 2 - atS);
      const noise = trail.errorM(a, b) / widthS;
      let [under, over] = [BEND * (widthS / 4 + offCentreS), BEND * (widthS / 4 + offCentreS)];
      if (wider < windows.length) {
        // A bend pulls a wider mean further from the truth, so the truth lies on the other side.
        const pull = 1.5 * (mean - windows[wider].mean);
        const slope = Math.max(this.slope(windows[wider]), widthS > WIDEST_STEP_S ? this.slope(windows[n]) : 0);
        // At an end of the readings the wider window lies further to one side, and the pull already allows for the slope.
        const shifted = (a === this.first || b === this.last) && offCentreS > trail.secondsOf(b);
        const aside = ((shifted ? 0 : offCentreS) + Math.min(1, trail.noiseS)) * slope + UNSEEN.slope * offCentreS;
        [under, over] = [aside + Math.max(0, -pull), aside + Math.max(0, pull)];
      }
      // It may pull two wide means alike. The narrower one before them then shows it.
      const inner = narrower - mean;
      if (inner > noise / 2) over = Math.max(over, 1.3 * (inner - noise / 2));
      else if (inner < -noise / 2) under = Math.max(under, 1.3 * (-inner - noise / 2));
      if (widthS > narrowerS) [narrower, narrowerS] = [mean, widthS];
      if (mean + over + noise / 2 < floor || mean - under - noise / 2 > roof) break;
      floor = Math.max(floor, mean - under - 0.7 * noise);
      roof = Math.min(roof, mean + over + 0.7 * noise);
      if (under + over + 2 * noise < high - low) [low, high, best] = [mean - under - noise, mean + over + noise, mean];
    }
    if (trail.ruler.channel === "odometer") low = Math.min(low, this.paceBeside(atS) + SLIP.pace);
    let [fast, slow] = [0, 0];
    for (const drift of this.drifts) {
      if (row >= drift.from && row <= drift.to) [fast, slow] = [Math.max(fast, drift.fast), Math.max(slow, drift.slow)];
    }
    const unseen = UNSEEN.pace + this.share * best;
    this.low = Math.max(0, 3.6 * (low - unseen - fast));
    this.high = 3.6 * (high + unseen + slow);
    this.best = 3.6 * best;
    return true;
  }
}
