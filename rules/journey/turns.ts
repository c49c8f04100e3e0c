/** Each time the train went against the way that it had been going, and how. */

import { clip, extent, intersect, type Stretch, stretchAt, subtract } from "../kernels/stretches.ts";
import { changeOfEnds, stopEndingAt } from "./cabs.ts";
import { peakRow } from "./events.ts";
import { slopeOf } from "./gravity.ts";
import type { Journey } from "./journey.ts";
import type { Leg } from "./legs.ts";
import { rowAfter } from "./shift.ts";

export interface Turn extends Stretch {
  /** A `turn-back` is driven from the other cab. `unknown` is that or setting back. */
  how: "set-back" | "rollback" | "turn-back" | "unknown";
}

export interface TurnFigures {
  cab_change_seconds: number;
  longest_m: number;
}

/** Not even a second driver, waiting in the other cab, turns a train round in less. */
const QUICKEST_TURN_SECONDS = 30;
/** A movement this short, with no sign of power, is rolling even where the line gives no gradient. */
const ROLLING_M = 50;
/** A train turns back at a platform, or in a siding this near to the station. */
export const STATION_AREA_M = 1000;

export function isInStation(run: Journey, row: number): boolean {
  const here = run.pkAt(row);
  const reachM = STATION_AREA_M + run.worstErrorM;
  return here !== null && run.line.stations.some(({ pk }) => Math.abs(pk - here) * 1000 <= reachM);
}

function howItTurned(run: Journey, leg: Leg, moved: Stretch, figures: TurnFigures): Turn["how"] {
  const stop = stopEndingAt(run, moved.from);
  const change = changeOfEnds(run, stop);
  if (change === "sure") return "turn-back";
  const isWithin = (metres: number) => rowAfter(run, moved.from, metres, moved.to) === moved.to;
  const { powered, downhill } = slopeOf(run, moved);
  const reverser = run.stateAt("reverser", moved.from);
  const wentOn = leg.to < run.length;
  const rolled = !powered && moved.to < run.length && (isWithin(ROLLING_M) || (downhill && !change && reverser));
  if (rolled && (wentOn || (reverser && !change))) return "rollback";
  const stoodSeconds = run.secondsBetween(stop.from, moved.from);
  if (stoodSeconds < QUICKEST_TURN_SECONDS && !change) return reverser ? "rollback" : "set-back";
  if (change || reverser === "forward") return "turn-back";
  const short = isWithin(figures.longest_m);
  if (isInStation(run, stop.from) && (!short || !wentOn)) return "turn-back";
  return short && stoodSeconds < figures.cab_change_seconds ? "set-back" : "unknown";
}

/** After the `free` rows, on which it may go either way, the train faces whichever way it leaves. */
export function turnsOf(run: Journey, free: Stretch[], figures: TurnFigures): Turn[] {
  const backing = run.where("reverser", "reverse");
  const turns: Turn[] = backing.map((rows) => ({ ...rows, how: "set-back" }));
  let facing = 0;
  for (const leg of run.course.legs) {
    const [moved] = extent(clip(run.moving, leg));
    if (!moved) continue;
    const wasFree = stretchAt(free, stopEndingAt(run, moved.from).from);
    if (stretchAt(backing, moved.from)) facing = -leg.sign;
    else if (facing === 0 || leg.sign === facing || wasFree) facing = leg.sign;
    else {
      const how = howItTurned(run, leg, moved, figures);
      if (how === "turn-back" || how === "unknown") facing = leg.sign;
      turns.push(...subtract([{ ...moved, how }], backing));
    }
  }
  return turns;
}

/** A roll of a few metres is too short to count as a movement, and shows only in the positions of a train at rest. */
export function creepsBack(run: Journey, within: Stretch[]): (Stretch & { metres: number })[] {
  const { pk, speed } = run;
  return intersect(subtract([run.whole], run.moving), within).flatMap(({ from, to }) => {
    const sign = stretchAt(run.course.legs, Math.max(0, from - 1))?.sign ?? 0;
    const back = peakRow(pk, { from, to }, -sign);
    const metres = Math.min(sign * (pk[from] - pk[back]) * 1000 - 2 * run.worstErrorM, run.rolledM(from, back));
    return metres > 0 && speed[peakRow(speed, { from, to: back + 1 })] > 0 ? { from, to: back + 1, metres } : [];
  });
}
