/** The distance that the speeds add up to. */
import type { Draft } from "../draft/draft.ts";

/** How far the speed may bend from a straight line between two readings, as metres for each second squared. */
export const BEND = 0.12;
const LEAP_KMH_S = 20;
/** The doubt of each second for which no speed is known, in metres. */
const BLIND = 1000;

/** Running totals for each row: the metres, and how far off they may be for want of readings. */
export class Rolled {
  private readonly metres: Float64Array;
  private readonly doubts: Float64Array;

  constructor({ samples: { time, length }, traits }: Draft, speed: Float64Array) {
    const memory = new ArrayBuffer(16 * length);
    const metres = new Float64Array(memory, 0, length);
    const doubts = new Float64Array(memory, 8 * length, length);
    for (let row = 0, known = -1; row <= length; row++) {
      if (row < length && Number.isNaN(speed[row])) continue;
      const seconds = (time[Math.min(row, length - 1)] - time[Math.max(known, 0)]) / 1000;
      let [pace, doubt] = [0, BLIND];
      if (known >= 0 && row < length) {
        pace = (speed[known] + speed[row]) / 7.2;
        const changeKmh = Math.abs(speed[row] - speed[known]);
        // A speed that is written on change, or that leaps, may have changed at any moment between the two rows.
        const anyMoment = (traits.onChange && row === known + 1) || changeKmh > LEAP_KMH_S * seconds;
        doubt = anyMoment ? changeKmh / 7.2 : BEND * seconds;
      }
      for (let i = Math.max(1, known + 1); i <= row && i < length; i++) {
        const stepS = (time[i] - time[i - 1]) / 1000;
        metres[i] = metres[i - 1] + pace * stepS;
        doubts[i] = doubts[i - 1] + doubt * stepS;
      }
      known = row;
    }
    [this.metres, this.doubts] = [metres, doubts];
  }

  between(from: number, to: number): number {
    return this.metres[to] - this.metres[from];
  }

  doubtM(from: number, to: number): number {
    return this.doubts[to] - this.doubts[from];
  }
}
