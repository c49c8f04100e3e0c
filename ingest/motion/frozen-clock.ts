import { FLAG } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { type Draft, length } from "../draft/draft.ts";
import { type Ruler, reachM } from "./ruler.ts";

const FEWEST_FROZEN_ROWS = 3;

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
