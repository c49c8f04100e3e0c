/** Positions that the train could not have reached. */
import { FLAG } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { POSITION_NOISE_M, TOP_DECELERATION } from "../draft/defaults.ts";
import { type Draft, length } from "../draft/draft.ts";
import { type Ruler, reachM } from "./ruler.ts";

/** A position that does not come back within this many rows has moved for good. */
const LONGEST_EXCURSION_ROWS = 120;
const FEWEST_FROZEN_ROWS = 3;
const SMALLEST_STEP_KM = 0.003;

/** Rows that share one time yet lie far apart were stamped by a clock that had stopped. */
export function flagFrozenClock(draft: Draft, ruler: Ruler): void {
  const { time } = draft.samples;
  for (let from = 0, to = 1; to < time.length; from = to++) {
    while (to < time.length && time[to] === time[from]) to++;
    if (to - from < FEWEST_FROZEN_ROWS) continue;
    let apart = 0;
    for (let i = from + 1; i < to; i++) apart = Math.max(apart, ruler.travelled(from, i) || 0);
    if (apart <= reachM(draft.stepMs)) continue;
    draft.flag(FLAG.suspectTime | FLAG.suspectPosition | FLAG.suspectSpeed, from, to - 1);
    const message = phrase(
      "{rows} rows share one time but lie up to {apart} apart, so none of them is trusted.",
      "{rows} filas tienen la misma hora y distan hasta {apart}, así que ninguna se da por buena.",
      { rows: to - from, apart: length(apart) },
    );
    draft.note("clock-frozen", message, from, to - 1);
  }
}

export function flagPositionJumps(draft: Draft, ruler: Ruler): void {
  const { time, speed } = draft.samples;
  const spanMs = (a: number, b: number) => time[b] - time[a] + draft.stepMs;
  const beyondReach = (a: number, b: number) =>
    ruler.metres(a, b) > reachM(spanMs(a, b), speed && Math.max(speed[a], speed[b]));
  /** The row that leaps back to where the train could be, or -1. */
  const returnOf = (good: number, row: number) => {
    for (let i = row + 1, last = row; i < time.length && i <= row + LONGEST_EXCURSION_ROWS; i++) {
      if (!ruler.knows(i)) continue;
      if (
        !beyondReach(good, i) &&
        ruler.metres(good, i) < ruler.metres(good, last) + ruler.metres(last, i) - POSITION_NOISE_M &&
        beyondReach(last, i)
      )
        return i;
      last = i;
    }
    return -1;
  };
  for (let i = 0, good = -1; i < time.length; i++) {
    if (!ruler.knows(i) || draft.has(FLAG.suspectPosition, i)) continue;
    const metres = good < 0 ? 0 : ruler.metres(good, i);
    if (metres > POSITION_NOISE_M && beyondReach(good, i)) {
      const back = returnOf(good, i);
      if (back >= 0) {
        draft.flag(FLAG.suspectPosition, i, back - 1);
        const message = phrase("The position leaps {far} away and comes back.", "La posición salta {far} y vuelve.", {
          far: length(metres),
        });
        draft.note("position-jump", message, i, back - 1);
        i = back - 1;
        continue;
      }
      // Either side may be right, or both, where the kilometres of a line skip. Nothing between them was run.
      if (metres > reachM(spanMs(good, i))) {
        draft.flag(FLAG.suspectPosition, good, i);
        const message = phrase(
          "The position leaps {far}, further than a train can go.",
          "La posición salta {far}, más de lo que puede recorrer un tren.",
          { far: length(metres) },
        );
        draft.note("position-jump", message, good, i);
      }
    }
    good = i;
  }
}

/** A train must stop to turn back. A step back at speed is a corrected position or clock, and no reversing. */
export function flagStepsBack(draft: Draft): void {
  const { time, speed, pk } = draft.samples;
  if (!pk || !speed) return;
  for (let i = 0, good = -1, way = 0; i < pk.length; i++) {
    if (draft.has(FLAG.suspectPosition, i)) [good, way] = [-1, 0];
    if (Number.isNaN(pk[i]) || draft.has(FLAG.suspectPosition, i)) continue;
    const stepKm = good < 0 ? 0 : pk[i] - pk[good];
    if (good >= 0 && Math.abs(stepKm) < SMALLEST_STEP_KM) continue;
    const turns = stepKm * way < 0;
    if (turns && (speed[good] + speed[i]) * 1000 > TOP_DECELERATION * (time[i] - time[good] + draft.stepMs)) {
      if (!draft.has(FLAG.suspectPosition, i - 1)) {
        const message = phrase(
          "The position steps back {far} at {kmh} km/h.",
          "La posición retrocede {far} a {kmh} km/h.",
          { far: length(Math.abs(stepKm) * 1000), kmh: speed[i] },
        );
        draft.note("position-jump", message, i);
      }
      draft.flag(FLAG.suspectPosition, i);
      continue;
    }
    way = Math.sign(stepKm);
    good = i;
  }
}
