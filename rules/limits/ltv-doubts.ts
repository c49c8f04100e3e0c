/** Why an LTV that is in force on the recorder's clock may not bind a train, and why one that is not may. */
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { passage, type Zone } from "../kernels/limit-table.ts";
import { stretchAt } from "../kernels/stretches.ts";
import type { Piece } from "./pieces.ts";

/** The time to react to a new limit, and an ordinary braking for it, in m/s². Our defaults. */
const NOTICE = { reactionS: 10, braking: 0.5 };

export const CAME_TOO_LATE = phrase(
  "the LTV came into force when the train was already in it, or too near to brake for it",
  "la LTV entró en vigor con el tren ya dentro, o demasiado cerca para frenar",
);

export const CLOCK_IN_DOUBT = phrase(
  "the recorder's clock was reset, so it is not known whether the LTV was in force",
  "el reloj del registrador se reinició, y no se sabe si la LTV estaba en vigor",
);

/** How long a driver needs to come down to a limit that has just been given. */
export const secondsToComply = (kmh: number, limitKmh: number): number =>
  kmh > limitKmh ? NOTICE.reactionS + (kmh - limitKmh) / 3.6 / NOTICE.braking : 0;

/** Whether a zone came into force earlier on this piece's leg, with the train in it or too near to brake. */
export function cameTooLate(run: Journey, piece: Piece, zone: Zone & { fromMs: number }): boolean {
  if (!(zone.fromMs > run.time[0])) return false;
  const row = Math.min(run.rowAt(zone.fromMs), run.length - 1);
  const pk = run.pkAt(row);
  if (pk === null || stretchAt(run.course.legs, row) !== stretchAt(run.course.legs, piece.from)) return false;
  const kmh = Math.max(0, ...run.speedsAround(row).map((other) => run.greatestKmh[other] ?? 0));
  const [enters, leaves] = passage(zone, piece.sign, piece.lengthM);
  const brakingKm = (secondsToComply(kmh, zone.limit.kmh) * (kmh + zone.limit.kmh)) / 7200;
  const x = pk * (piece.sign || 1);
  return x >= enters - brakingKm && x < leaves;
}
