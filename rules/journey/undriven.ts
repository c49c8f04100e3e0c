/** Movements that nobody drove from this vehicle: it was hauled by another, or it ran away. */
import { phrase, type Sentence } from "../../model/phrase.ts";
import { clip, lastUpTo, rows, type Stretch, stretchAt, subtract, union } from "../kernels/stretches.ts";
import { changeOfEnds, stopEndingAt, workedControls } from "./cabs.ts";
import { slopeOf } from "./gravity.ts";
import { STANDSTILL_KMH } from "./motion.ts";
import { metresRun, shiftM } from "./shift.ts";
import type { Witness } from "./witness.ts";

export interface Runaway extends Stretch {
  metres: number;
  doubt?: Sentence;
}

export interface Undriven {
  /** With the stops on the way. */
  hauled: Stretch[];
  runaways: Runaway[];
}

/** How far a train must roll to have run away: when it was left, with a driver perhaps aboard, and with the cab open. */
const RUNAWAY_M = { left: 5, attended: 50, cabOpen: 500 };

const GATHERED_KMH = 20;
const HARDEST_STOP_MS2 = 2.5;

const MAYBE_DRIVEN = phrase("a driver may have let it coast", "un maquinista pudo dejarlo rodar");
const MAYBE_HAULED = phrase("another vehicle may have moved it", "otro vehículo pudo haberlo movido");
const NOT_RECORDED = phrase(
  "the recorder wrote nothing meanwhile, and another vehicle may have moved it",
  "el registrador no grabó nada entretanto, y otro vehículo pudo haberlo movido",
);

/** The rows on which this vehicle could not have drawn power. */
function idleRows(run: Witness): Stretch[] {
  const byMode = run.where("etcs_mode", "SL", "NL", "PS");
  return union([...run.where("cab", "none"), ...run.where("reverser", "neutral"), ...byMode]);
}

const startsStabled = (run: Witness, { from }: Stretch) =>
  (lastUpTo(run.events("stabled"), from) ?? -1) >= stopEndingAt(run, from).from;

/** It goes back the way it came, with the reverser forward and no sign of a change of ends. */
function turnsUnexplained(run: Witness, { from, to }: Stretch): boolean {
  const stop = stopEndingAt(run, from);
  const turned = stretchAt(run.course.legs, stop.from) !== stretchAt(run.course.legs, to - 1);
  return turned && run.stateAt("reverser", from) === "forward" && !changeOfEnds(run, stop);
}

/** No brake stops a train from this speed between two rows, so it hit something or left the rails. */
function stoppedDead(run: Witness, { to }: Stretch): boolean {
  const [last] = run.speedsAround(to - 1);
  return run.speed[last] / 3.6 > HARDEST_STOP_MS2 * Math.max(1, run.secondsBetween(last, to));
}

function describe(run: Witness, movement: Stretch, idle: Stretch | undefined) {
  const { from } = movement;
  const moved = { from, to: Math.min(movement.to, idle?.to ?? movement.to) };
  const cab = run.stateAt("cab", from);
  const slope = slopeOf(run, moved);
  return {
    ...moved,
    ...slope,
    idle,
    /** How far it rolled. */
    metres: slope.powered ? 0 : metresRun(run, from, moved.to - 1),
    stabled: startsStabled(run, movement),
    attended: cab === "1" || cab === "2" || workedControls(run, moved),
    /** It came to an ordinary stop, as a hauled vehicle does. */
    brought:
      movement.to < run.length &&
      !stoppedDead(run, movement) &&
      clip(run.where("brake", "emergency"), movement).length === 0,
  };
}

type Movement = ReturnType<typeof describe>;

/** A recording that starts under way shows a runaway only by the speed that it gathers downhill. */
const gathersSpeed = ({ speed }: Witness, { from, to, downhill, brought }: Movement) =>
  downhill && !brought && speed[to - 1] - speed[from] > GATHERED_KMH;

function isHauled(run: Witness, movement: Movement, all: Movement[]): boolean {
  const { idle, attended, powered, stabled, from, downhill, brought } = movement;
  if (!idle || attended) return false;
  if (powered || (from === 0 && !gathersSpeed(run, movement))) return true;
  if (stabled) return false;
  const { traction, towed_unit } = run.train;
  const drivenHere = idle.from > 0;
  const coupled = !drivenHere && (traction === "multiple_control" || towed_unit !== undefined);
  return coupled || all.some((other) => other.idle === idle && other.powered) || (!drivenHere && brought && !downhill);
}

/** With the cab open, or nothing logged of it, only a long roll tells: backwards, or from where the train was stabled. */
function rolledWithCabOpen(run: Witness, movement: Movement): Runaway[] {
  const { from, to, metres, stabled, brought, downhill } = movement;
  if (metres <= RUNAWAY_M.cabOpen || downhill === false || workedControls(run, movement)) return [];
  const backwards = turnsUnexplained(run, movement);
  if (downhill && (backwards || stabled) && !brought) return [{ from, to, metres }];
  const likely = downhill
    ? backwards
    : stabled && !brought && !run.stateAt("reverser", from) && !run.stateAt("cab", from);
  return likely ? [{ from, to, metres, doubt: MAYBE_DRIVEN }] : [];
}

function asRunaway(run: Witness, movement: Movement): Runaway[] {
  const { from, to, idle, metres, stabled, attended, brought, powered, downhill } = movement;
  if (powered || (from === 0 && (attended || !idle))) return [];
  if (!idle) return rolledWithCabOpen(run, movement);
  const left = stabled || run.stateAt("cab", from) === "none";
  if (metres <= (left && !attended ? RUNAWAY_M.left : RUNAWAY_M.attended)) return [];
  const alone = stabled || attended || idle.from > 0;
  const proven = from > 0 && (downhill ? alone || !brought : downhill === undefined && alone && !brought);
  return [{ from, to, metres, doubt: proven ? undefined : MAYBE_HAULED }];
}

/** A recorder that sleeps with its cab shows a runaway only by waking somewhere else. */
function foundElsewhere(run: Witness): Runaway[] {
  return run.events("stabled").flatMap((row) => {
    const since = Math.max(0, run.speedsAround(row)[0]);
    let last = row;
    while (last + 1 < run.length && !(run.speed[last + 1] > STANDSTILL_KMH)) last++;
    const metres = shiftM(run, since, last);
    return metres > RUNAWAY_M.attended ? { ...rows(row, last), metres, doubt: NOT_RECORDED } : [];
  });
}

export function undrivenOf(run: Witness): Undriven {
  const idle = run.once(idleRows);
  const suspect = idle.length > 0 || run.events("stabled").length > 0 || run.course.legs.length > 1;
  if (!suspect) return { hauled: [], runaways: [] };
  const movements = run.moving
    .filter(
      (movement) => stretchAt(idle, movement.from) || startsStabled(run, movement) || turnsUnexplained(run, movement),
    )
    .map((movement) => describe(run, movement, stretchAt(idle, movement.from)));
  const towed = movements.filter((movement) => isHauled(run, movement, movements));
  const seen = movements.filter((movement) => !towed.includes(movement)).flatMap((one) => asRunaway(run, one));
  const unseen = foundElsewhere(run).filter((one) => clip(seen, one).length === 0);
  const runaways = [...seen, ...unseen].sort((a, b) => a.from - b.from);
  return { hauled: subtract(union(towed.map((movement) => movement.idle as Stretch)), union(runaways)), runaways };
}

export const hauledOf = (run: Witness): Stretch[] => (run.once(idleRows).length > 0 ? run.once(undrivenOf).hauled : []);
