/** Places rows by their distance from points whose kilometre is known. */
import { FLAG } from "../../model/channels.ts";
import type { Draft } from "../draft/draft.ts";
import { DRIFT } from "../network/lay-rows.ts";
import type { Travel } from "./odometer.ts";

/** Two known points whose distance disagrees with the odometer's by more than this are not joined. */
export const DISAGREEMENT = { share: 0.05, metres: 20 };

export interface Anchor {
  row: number;
  /** The known point, in metres of the line's kilometres. */
  pkM: number;
  /** The train's `Travel.netM` as its head was there. */
  netM: number;
  errorM: number;
}

/** Metres of kilometre for each metre travelled, negative when they fall, and the share by which that may be off. */
export interface Scale {
  factor: number;
  error: number;
}

export interface Located {
  pk: Float64Array;
  errorM: Float64Array;
}

function place(draft: Draft, { pk, errorM }: Located, row: number, pkM: number, error: number): void {
  if (!Number.isNaN(pk[row])) return;
  pk[row] = pkM / 1000;
  errorM[row] = Math.ceil(error);
  draft.flag(FLAG.derivedPosition, row);
}

/** The scale between two anchors, or undefined when the train cannot have run straight from one to the other. */
export function scaleBetween(a: Anchor, b: Anchor, { pathM, doubtM }: Travel, tolerance: number): Scale | undefined {
  const [net, rise] = [b.netM - a.netM, b.pkM - a.pkM];
  const slackM = a.errorM + b.errorM + DISAGREEMENT.metres + doubtM[b.row] - doubtM[a.row];
  const allowedM = slackM + Math.max(DISAGREEMENT.share, tolerance) * (pathM[b.row] - pathM[a.row]);
  if (!(Math.abs(Math.abs(rise) - Math.abs(net)) <= allowedM)) return undefined;
  const error = slackM / Math.abs(net);
  if (error < tolerance) return { factor: rise / net, error };
  // Too close together to calibrate the wheel, or even to tell the direction.
  return Math.abs(rise) > a.errorM + b.errorM
    ? { factor: Math.sign(rise * net), error: tolerance }
    : { factor: 0, error: 1 };
}

/** Spreads what the distance fails to explain over the rows between two anchors, so that the position never jumps. */
export function placeBetween(draft: Draft, located: Located, travel: Travel, a: Anchor, b: Anchor, scale: Scale): void {
  const { netM, pathM, doubtM } = travel;
  const restM = b.pkM - a.pkM - scale.factor * (b.netM - a.netM);
  const drift = scale.factor === 0 ? 1 : DRIFT;
  const budgetAt = (row: number) => drift * (pathM[row] - pathM[a.row]) + doubtM[row] - doubtM[a.row];
  const budgetM = budgetAt(b.row);
  for (let i = a.row; i <= b.row; i++) {
    const share = budgetAt(i) / budgetM || 0;
    const errorM = (1 - share) * a.errorM + share * b.errorM + 2 * share * (1 - share) * budgetM;
    place(draft, located, i, a.pkM + scale.factor * (netM[i] - a.netM) + share * restM, errorM);
  }
}

/** Places the rows from an anchor to row `end`, less surely with every metre. */
export function placeBeyond(draft: Draft, located: Located, travel: Travel, from: Anchor, end: number, scale: Scale) {
  const { netM, pathM, doubtM } = travel;
  for (let i = Math.min(from.row, end); i <= Math.max(from.row, end); i++) {
    const grownM = (scale.error + DRIFT) * (pathM[i] - pathM[from.row]) + doubtM[i] - doubtM[from.row];
    place(draft, located, i, from.pkM + scale.factor * (netM[i] - from.netM), from.errorM + Math.abs(grownM));
  }
}
