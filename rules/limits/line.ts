/** The line's speed table, by direction, track and type letter. */

import { perObject, remember } from "../../model/cache.ts";
import type { Direction } from "../../model/fields.ts";
import type { Line } from "../../model/line.ts";
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { buildLimitTable, cellAt, highestOf, type LimitTable, type Zone } from "../kernels/limit-table.ts";
import { episodes } from "../kernels/stretches.ts";
import { NEEDS } from "../needs.ts";
import type { Ceiling } from "./ceiling.ts";
import { type Piece, piecesOf } from "./pieces.ts";

const BEYOND_TABLE: Sentence = phrase(
  "The line's speed table does not cover this stretch. Extend speeds in its file.",
  "El cuadro de velocidades de la línea no cubre este tramo. Amplíelo en el fichero de la línea.",
);

const WHICH_ENTRY: Sentence = phrase(
  "the limit depends on the track, the direction or the type letter, and not all are known",
  "el límite depende de la vía, el sentido o la letra del tipo, y no constan todos",
);

const GIVE_OFFICIAL: Sentence = phrase(
  "The speed is above a limit from an unofficial source. Supply the infrastructure manager's speed table.",
  "La velocidad supera un límite de una fuente no oficial. Aporte el cuadro de velocidades del administrador de la infraestructura.",
);

const unofficialDoubt = (source: string | undefined) => ({
  doubt: source
    ? phrase(
        "the limit is from an unofficial source, {source}",
        "el límite procede de una fuente no oficial, {source}",
        { source },
      )
    : phrase("the limit is from an unofficial source", "el límite procede de una fuente no oficial"),
  remedy: GIVE_OFFICIAL,
});

export interface LineTables {
  sure: LimitTable;
  /** The lowest of the entries that are unofficial, or that might apply where the run does not say which does. */
  possible: LimitTable | undefined;
  /** Where the head has a known limit: the cells that are not infinite. */
  covered: LimitTable;
}

const tableOf = perObject(({ speeds }: Line) => ({
  tracks: [...new Set(speeds.flatMap((entry) => entry.track ?? []))],
  letters: [...new Set(speeds.flatMap((entry) => Object.keys(entry.by_type ?? {})))],
  directed: speeds.some((entry) => entry.direction),
  tables: new Map<string, LineTables>(),
}));

function zonesFor(line: Line, direction: Direction, track: string | undefined, letter: string | undefined): Zone[] {
  return line.speeds
    .filter((entry) => (entry.direction ?? direction) === direction && (entry.track ?? track) === track)
    .map(({ from, to, limit, by_type, source, unofficial }) => {
      const kmh = letter && by_type && Object.hasOwn(by_type, letter) ? by_type[letter] : limit;
      return { from, to, limit: { kmh, cause: "line", source, ...(unofficial && unofficialDoubt(source)) } };
    });
}

const COVERED = { kmh: 0, cause: "line" };

function build(line: Line, { sign, track, lengthM }: Piece, letter: string | undefined): LineTables {
  const { tracks, letters, directed } = tableOf(line);
  const directions: Direction[] =
    sign === 0 && directed ? ["increasing", "decreasing"] : [sign < 0 ? "decreasing" : "increasing"];
  const variants = directions.flatMap((direction) =>
    (track || tracks.length === 0 ? [track] : tracks).flatMap((onTrack) =>
      (letter ? [letter] : [undefined, ...letters]).map((type) => zonesFor(line, direction, onTrack, type)),
    ),
  );
  // With one track named and the train's unknown, the train may be on another, where only the general entries hold.
  if (!track && tracks.length === 1) variants.push(zonesFor(line, directions[0], undefined, letter));
  const all = variants.flat();
  const doubted = all.map((zone) => ({ ...zone, limit: { ...zone.limit, doubt: zone.limit.doubt ?? WHICH_ENTRY } }));
  const official = variants.map((zones) => zones.filter(({ limit }) => !limit.doubt));
  const doubtful = variants.length > 1 ? doubted : all.filter(({ limit }) => limit.doubt);
  return {
    sure: highestOf(official.map((zones) => buildLimitTable(zones, sign, lengthM))),
    possible: doubtful.length > 0 ? buildLimitTable(doubtful, sign, lengthM) : undefined,
    covered: buildLimitTable(
      all.map((zone) => ({ ...zone, limit: COVERED })),
      1,
      0,
    ),
  };
}

export function lineTables({ line, train }: Journey, piece: Piece): LineTables {
  const key = `${piece.sign} ${piece.lengthM} ${piece.track} ${train.type_letter}`;
  return remember(tableOf(line).tables, key, () => build(line, piece, train.type_letter));
}

/** For each cell, the last cell of the covered stretch it belongs to. */
const lastCovered = perObject(({ kmh }: LimitTable) => {
  const last = new Int32Array(kmh.length).fill(-1);
  for (let k = kmh.length - 2; k > 0; k--) if (kmh[k] === 0) last[k] = kmh[k + 1] === 0 ? last[k + 1] : k;
  return last;
});

/** Both ends of the table count as on it. */
function covers(covered: LimitTable, lowPk: number, highPk: number): boolean {
  const cell = cellAt(covered.edges, lowPk);
  const last = lastCovered(covered);
  return highPk <= covered.edges[last[cell] < 0 && lowPk === covered.edges[cell - 1] ? cell - 1 : last[cell]];
}

export function lineLimits(run: Journey, ceiling: Ceiling): void {
  const { pk, speed, course } = run;
  if (course.partlyLost) {
    const lost = episodes([run.whole], (row) => (Number.isNaN(speed[row]) ? undefined : Number.isNaN(pk[row])));
    ceiling.unknownAbove(lost, 0, NEEDS.pk);
  }
  if (!run.located) return;
  for (const piece of run.once(piecesOf)) {
    const { sure, possible, covered } = lineTables(run, piece);
    ceiling.along(piece, piece.sign, sure);
    if (possible) ceiling.along(piece, piece.sign, possible);
    if (covers(covered, course.lowPk, course.highPk)) continue;
    const beyond = episodes([piece], (row) => (Number.isNaN(pk[row]) ? undefined : !covers(covered, pk[row], pk[row])));
    ceiling.unknownAbove(beyond, 0, BEYOND_TABLE);
  }
}
