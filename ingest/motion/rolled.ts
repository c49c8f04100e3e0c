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
    const onChange = traits.onChange === true;
    for (let row = 0, known = -1, run = 0, doubted = 0; row <= length; row++) {
      if (row < length && Number.isNaN(speed[row])) continue;
      // For each millisecond.
      let pace = 0;
      let doubt = BLIND / 1000;
      if (known >= 0 && row < length) {
        const seconds = (time[row] - time[known]) * 0.001;
        const changeKmh = Math.abs(speed[row] - speed[known]);
        // A speed that is written on change, or that leaps, may have changed at any moment between the two rows.
        const anyMoment = (onChange && row === known + 1) || changeKmh > LEAP_KMH_S * seconds;
        pace = (speed[known] + speed[row]) * (1 / 7200);
        doubt = anyMoment ? changeKmh / 7200 : BEND * seconds * 0.001;
      }
      for (let i = known > 0 ? known + 1 : 1; i <= row && i < length; i++) {
        const ms = time[i] - time[i - 1];
        run += pace * ms;
        doubted += doubt * ms;
        metres[i] = run;
        doubts[i] = doubted;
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
