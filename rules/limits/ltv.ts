/** Temporary restrictions, each on its line and track and between its dates. */

import { perObject, remember } from "../../model/cache.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { buildLimitTable, cellAt, type LimitTable } from "../kernels/limit-table.ts";
import type { Ceiling } from "./ceiling.ts";
import { type Piece, piecesOf, type TrackZone, zonesOn } from "./pieces.ts";

export interface LtvZone extends TrackZone {
  ltv: Ltv;
  fromMs: number;
  toMs: number;
}

const CONDITIONAL: Sentence = phrase(
  "the LTV has a condition that may exempt this train",
  "la LTV tiene una condición que puede eximir a este tren",
);

function toZone(ltv: Ltv): LtvZone {
  return {
    ltv,
    from: ltv.pk_from,
    to: ltv.pk_to,
    track: ltv.track,
    headOnly: ltv.head_only,
    limit: { kmh: ltv.speed, cause: "ltv", source: ltv.id, doubt: ltv.condition ? CONDITIONAL : undefined },
    fromMs: ltv.valid_from ? Date.parse(ltv.valid_from) : Number.NEGATIVE_INFINITY,
    toMs: ltv.valid_to ? Date.parse(ltv.valid_to) : Number.POSITIVE_INFINITY,
  };
}

/** Between two neighbouring `changes` the same LTVs are in force, so every run of that period shares its profiles. */
function prepare(ltvs: Ltv[], line: string) {
  const zones = ltvs.filter((ltv) => (ltv.line ?? line) === line).map(toZone);
  const changes = Float64Array.from(new Set(zones.flatMap(({ fromMs, toMs }) => [fromMs, toMs]))).sort();
  return { zones, changes, profiles: new Map<string, LimitTable[]>() };
}

const byLine = perObject((_: Ltv[]) => new Map<string, ReturnType<typeof prepare>>());
const NO_LTVS: Ltv[] = [];

function prepared({ reference: { ltvs = NO_LTVS }, line }: Journey) {
  return remember(byLine(ltvs), line.id, () => prepare(ltvs, line.id));
}

export function ltvsInForce(run: Journey, ms: number): LtvZone[] {
  return prepared(run).zones.filter(({ fromMs, toMs }) => fromMs <= ms && ms < toMs);
}

export interface LtvPiece extends Piece {
  sure: LimitTable;
  possible: LimitTable;
}

/** The run's pieces, cut again wherever an LTV starts or ends. */
export function ltvPiecesOf(run: Journey): LtvPiece[] {
  const { zones, changes, profiles } = prepared(run);
  const pieces: LtvPiece[] = [];
  if (zones.length === 0 || !run.located) return pieces;
  for (const piece of run.once(piecesOf)) {
    const { sign, lengthM, track } = piece;
    for (let from = piece.from; from < piece.to; ) {
      const ms = run.time[from];
      const period = cellAt(changes, ms);
      const to = Math.min(piece.to, run.rowAt(changes[period] ?? Number.POSITIVE_INFINITY));
      const [sure, possible] = remember(profiles, `${period} ${sign} ${lengthM} ${track}`, () =>
        zonesOn(track, ltvsInForce(run, ms)).map((some) => buildLimitTable(some, sign, lengthM)),
      );
      pieces.push({ from, to, sign, lengthM, track, sure, possible });
      from = to;
    }
  }
  return pieces;
}

export function ltvLimits(run: Journey, ceiling: Ceiling): void {
  for (const piece of run.once(ltvPiecesOf)) {
    ceiling.along(piece, piece.sign, piece.sure);
    ceiling.along(piece, piece.sign, piece.possible);
  }
}

/** How a sentence names an LTV, whose id may already start with the word. */
export const ltvName = (id = "") => (/^LTV/i.test(id) ? "{source}" : "LTV {source}");
