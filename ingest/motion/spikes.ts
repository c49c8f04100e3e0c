/** Speeds that no train could have had. */
import { FLAG } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { GAP_MS, TOP_ACCELERATION, TOP_DECELERATION } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import type { Ruler } from "./ruler.ts";

const ABSURD_KMH = 600;
/** Any change up to this may be real, however quick. */
const JUMP_KMH = 15;
/** An excursion this short needs no other witness. A longer one is a spike only if the position denies it. */
const BRIEF = { rows: 3, ms: 3000 };

function impossible(fromKmh: number, toKmh: number, ms: number): boolean {
  const rate = toKmh > fromKmh ? TOP_ACCELERATION : TOP_DECELERATION;
  return Math.abs(toKmh - fromKmh) > JUMP_KMH + rate * Math.max(1, ms / 1000);
}

/** Rows under a coarse clock, spread evenly over their tick. */
function spreadTimes(time: Float64Array, stepMs: number): Float64Array {
  const spread = time.slice();
  for (let from = 0, to = 1; from < time.length; from = to++) {
    while (time[to] === time[from]) to++;
    for (let i = from; i < to; i++) spread[i] += (stepMs * (i - from)) / (to - from);
  }
  return spread;
}

/** The row where the speed is back from the jump between `good` and `row`, or -1 when the jump stands. */
function returnOf(speed: Float64Array, time: Float64Array, ruler: Ruler | undefined, good: number, row: number) {
  const half = Math.abs(speed[row] - speed[good]) / 2;
  for (let i = row + 1, rows = 1; i < speed.length && (rows <= BRIEF.rows || time[i] - time[row] <= GAP_MS); i++) {
    if (Number.isNaN(speed[i])) continue;
    if (Math.abs(speed[i] - speed[good]) < half) {
      if (rows <= BRIEF.rows || time[i] - time[row] <= BRIEF.ms) return i;
      const meanKmh = ruler ? (ruler.travelled(good, i) * 3600) / (time[i] - time[good]) : Number.NaN;
      return Math.abs(meanKmh - speed[good]) < half ? i : -1;
    }
    rows++;
  }
  // A leap up on the last row has nothing to bear it out. A fall there may be a collision, and stands.
  return row === speed.length - 1 && speed[row] > speed[good] ? speed.length : -1;
}

function withoutSigns(draft: Draft, speed: Float64Array): Float64Array {
  for (let i = 0; i < speed.length; i++) {
    if (!(speed[i] < 0)) continue;
    draft.note(
      "signed-speed",
      phrase(
        "Some speeds are negative. They were read without their sign.",
        "Hay velocidades negativas. Se leyeron sin el signo.",
      ),
    );
    draft.samples.speed = speed.map(Math.abs);
    return draft.samples.speed;
  }
  return speed;
}

export function flagSpikes(draft: Draft, ruler: Ruler | undefined): void {
  if (!draft.samples.speed) return;
  const speed = withoutSigns(draft, draft.samples.speed);
  const time = draft.traits.timeStepS ? spreadTimes(draft.samples.time, draft.stepMs) : draft.samples.time;
  const mark = (from: number, to: number, beside: number) => {
    const context = beside < 0 ? "" : phrase(" beside {kmh} km/h", " junto a {kmh} km/h", { kmh: speed[beside] });
    const message = phrase(
      "A speed of {kmh} km/h{context} is beyond what a train can do.",
      "Una velocidad de {kmh} km/h{context} es imposible para un tren.",
      { kmh: speed[from], context },
    );
    draft.flag(FLAG.suspectSpeed, from, to);
    draft.note("spike", message, from, to);
  };
  for (let i = 0, good = -1; i < speed.length; i++) {
    if (Math.abs(speed[i] - speed[i - 1]) <= JUMP_KMH && good === i - 1 && speed[i] <= ABSURD_KMH) {
      good = i;
      continue;
    }
    if (Number.isNaN(speed[i]) || draft.has(FLAG.suspectSpeed, i)) continue;
    if (speed[i] > ABSURD_KMH) {
      mark(i, i, good);
      continue;
    }
    if (good >= 0 && impossible(speed[good], speed[i], time[i] - time[good])) {
      const back = returnOf(speed, time, ruler, good, i);
      if (back >= 0) {
        mark(i, back - 1, good);
        i = back - 1;
        continue;
      }
      if (good === 0 && speed[0] > speed[i] && speed[i] > 0) mark(0, 0, i);
    }
    good = i;
  }
}
