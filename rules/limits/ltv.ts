/** Temporary restrictions, each on its line and track and between its dates. */

import { perObject, remember } from "../../model/cache.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { otherPeriodsOf } from "../../model/timing.ts";
import type { Journey } from "../journey/journey.ts";
import { buildLimitTable, cellAt, type LimitTable } from "../kernels/limit-table.ts";
import type { Ceiling } from "./ceiling.ts";
import { CAME_TOO_LATE, CLOCK_IN_DOUBT, cameTooLate } from "./ltv-doubts.ts";
import { type Piece, piecesOf, type TrackZone, zonesOn } from "./pieces.ts";

export interface LtvZone extends TrackZone {
  ltv: Ltv;
  fromMs: number;
  toMs: number;
}

const SETTLE_CONDITION: Sentence = phrase(
  "The speed is above an LTV that has a condition. If the LTV does bind this train, remove the condition from the list.",
  "La velocidad supera una LTV que tiene una condición. Si la LTV afecta a este tren, quite la condición de la lista.",
);

const SETTLE_CLOCK: Sentence = phrase(
  "The recorder's clock was reset, and the speed is above an LTV that has dates. Give the clock's offset in the profile.",
  "El reloj del registrador se reinició, y la velocidad supera una LTV con fechas. Indique el desfase del reloj en el perfil.",
);

const SETTLE_NOTICE: Sentence = phrase(
  "The speed is above an LTV that had just come into force. Check whether the driver had been notified.",
  "La velocidad supera una LTV que acababa de entrar en vigor. Compruebe si se había notificado al maquinista.",
);

const conditional = (condition: string) => ({
  doubt: phrase(
    "the LTV has a condition that may exempt this train: “{condition}”",
    "la LTV tiene una condición que puede eximir a este tren: «{condition}»",
    { condition },
  ),
  remedy: SETTLE_CONDITION,
});

function toZone(ltv: Ltv): LtvZone {
  return {
    ltv,
    from: ltv.pk_from,
    to: ltv.pk_to,
    track: ltv.track,
    headOnly: ltv.head_only,
    limit: {
      kmh: ltv.speed,
      cause: "ltv",
      source: ltv.id,
      code: ltv.code,
      ...(ltv.condition && conditional(ltv.condition)),
    },
    fromMs: ltv.valid_from ? Date.parse(ltv.valid_from) : Number.NEGATIVE_INFINITY,
    toMs: ltv.valid_to ? Date.parse(ltv.valid_to) : Number.POSITIVE_INFINITY,
  };
}

/** Between two neighbouring `changes` the same LTVs are in force, so every run of that period shares its tables. */
function prepare(ltvs: Ltv[], line: string) {
  const zones = ltvs.filter((ltv) => (ltv.line ?? line) === line).map(toZone);
  const changes = Float64Array.from(new Set(zones.flatMap(({ fromMs, toMs }) => [fromMs, toMs]))).sort();
  return { zones, changes, tables: new Map<string, LimitTable[]>() };
}

const byLine = perObject((_: Ltv[]) => new Map<string, ReturnType<typeof prepare>>());
const NO_LTVS: Ltv[] = [];

function prepared({ reference: { ltvs = NO_LTVS }, line }: Journey) {
  return remember(byLine(ltvs), line.id, () => prepare(ltvs, line.id));
}

export function ltvsInForce(run: Journey, ms: number): LtvZone[] {
  return prepared(run).zones.filter(({ fromMs, toMs }) => fromMs <= ms && ms < toMs);
}

const doubted = (zone: LtvZone, doubt: Sentence, remedy: Sentence): LtvZone =>
  zone.limit.doubt ? zone : { ...zone, limit: { ...zone.limit, doubt, remedy } };

/** The LTVs on a piece that starts at an instant, where the run itself puts some in doubt. Undefined where it puts none. */
function doubtfulZones(run: Journey, piece: Piece, ms: number, changedInRun: boolean): LtvZone[] | undefined {
  const periods = otherPeriodsOf(run);
  if (!changedInRun && periods.length === 0) return undefined;
  return prepared(run).zones.flatMap((zone) => {
    const inForce = zone.fromMs <= ms && ms < zone.toMs;
    const always = periods.every(([fromMs, toMs]) => zone.fromMs <= fromMs && toMs < zone.toMs);
    const ever = periods.some(([fromMs, toMs]) => zone.fromMs <= toMs && fromMs < zone.toMs);
    if (inForce ? !always : ever) return doubted(zone, CLOCK_IN_DOUBT, SETTLE_CLOCK);
    if (!inForce) return [];
    return cameTooLate(run, piece, zone) ? doubted(zone, CAME_TOO_LATE, SETTLE_NOTICE) : zone;
  });
}

export interface LtvPiece extends Piece {
  sure: LimitTable;
  possible: LimitTable;
}

/** The run's pieces, cut again wherever an LTV starts or ends. */
export function ltvPiecesOf(run: Journey): LtvPiece[] {
  const { zones, changes, tables } = prepared(run);
  const pieces: LtvPiece[] = [];
  if (zones.length === 0 || !run.located) return pieces;
  for (const piece of run.once(piecesOf)) {
    const { sign, lengthM, track } = piece;
    for (let from = piece.from; from < piece.to; ) {
      const ms = run.time[from];
      const period = cellAt(changes, ms);
      const to = Math.min(piece.to, run.rowAt(changes[period] ?? Number.POSITIVE_INFINITY));
      const tablesOf = (all: LtvZone[]) => zonesOn(track, all).map((some) => buildLimitTable(some, sign, lengthM));
      const own = doubtfulZones(run, { ...piece, from }, ms, changes[period - 1] > run.time[0]);
      const [sure, possible] = own
        ? tablesOf(own)
        : remember(tables, `${period} ${sign} ${lengthM} ${track}`, () => tablesOf(ltvsInForce(run, ms)));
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
