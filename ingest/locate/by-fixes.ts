/** Places the rows that have a latitude and longitude, and those in a tunnel with a junction inside. */
import { FLAG } from "../../model/channels.ts";
import { scaleOf } from "../../model/network/scale.ts";
import { phrase } from "../../model/phrase.ts";
import { waysAreAlike } from "../network/alike.ts";
import { matchFixes } from "../network/fixes.ts";
import { atlasOf, FURTHEST_OFF_LINE_M } from "../network/geometry.ts";
import { networkOf } from "../network/graph.ts";
import type { Movement } from "../network/halts.ts";
import { layAlong } from "../network/lay-rows.ts";
import { type Place, waysBetween } from "../network/walk.ts";
import { DISAGREEMENT } from "./anchors.ts";
import type { Placing } from "./placing.ts";

const FIX_ERROR_M = 10;
/** A fix names the line of a recorded kilometre point only if it agrees with it this well. */
const AGREES_KM = 0.5;

const ASTRAY = phrase(
  "The fixes of this stretch follow no known line, so it is not placed. Supply the file of the line that it ran on.",
  "Las posiciones de este tramo no siguen ninguna línea conocida, así que no se sitúa. Aporte el fichero de la línea por la que circuló.",
);

type Fixed = Place & { row: number };

/** Between two fixes with a junction between them, the distance run tells the way. */
function bridge(placing: Placing, movement: Movement, a: Fixed, b: Fixed): void {
  const network = networkOf(placing.lines);
  const [from, to] = [a, b].map(({ line, km }) => network.spotAt(line, km)?.arc);
  if (from === to) return;
  const { netM, doubtM, time } = movement;
  const ends = [a, b].map(({ row }) => ({ row, netM: netM[row], atM: 0, errorM: placing.errorM[row] || 0 }));
  const ranM = Math.abs(netM[b.row] - netM[a.row]);
  const slackM =
    DISAGREEMENT.metres + DISAGREEMENT.share * ranM + ends[0].errorM + ends[1].errorM + doubtM[b.row] - doubtM[a.row];
  const [way, ...others] = waysBetween(network, a, b, ranM + slackM)
    .filter(({ lengthM }) => lengthM >= ranM - slackM)
    .sort((x, y) => Math.abs(x.lengthM - ranM) - Math.abs(y.lengthM - ranM));
  if (!way) return;
  ends[1].atM = way.lengthM;
  layAlong(way, movement, [a.row + 1, b.row - 1], ends, (...place) => placing.put(...place));
  if (others.length === 0) return;
  const alike = others.every((other) => waysAreAlike(way, other, time[a.row], placing.around.isRestricted));
  const lines = new Set([way, ...others].flatMap(({ steps }) => steps.map(({ arc }) => arc.line)));
  placing.contest({ first: a.row + 1, last: b.row - 1, alike, lines });
}

function noteOffLine({ draft, lines, unnamed }: Placing, off: number): void {
  const message = unnamed
    ? phrase(
        "{off} fixes lie away from every known line.",
        "Posiciones alejadas de todas las líneas conocidas: {off}.",
        { off },
      )
    : phrase(
        "{off} fixes lie away from the geometry of line {id}.",
        "Posiciones alejadas del trazado de la línea {id}: {off}.",
        { off, id: lines.map(({ id }) => id).join(", ") },
      );
  draft.note("off-line", message);
}

export function placeByFixes(placing: Placing): void {
  const { draft, lines } = placing;
  const { lat, lon, pk: recorded, fix_error, pk_error } = draft.samples;
  const atlas = lat && lon && atlasOf(lines);
  if (!atlas) return;
  const wanted = (row: number) => placing.unnamed || Number.isNaN(placing.pk[row]);
  const rows: number[] = [];
  for (let row = 0; row < lat.length; row++) {
    if (wanted(row) && !Number.isNaN(lat[row] + lon[row]) && !draft.has(FLAG.suspectPosition, row)) rows.push(row);
  }
  const feetOf = (row: number) => atlas(lat[row], lon[row]).filter(({ line }) => placing.mayBeOn(row, line));
  const errorOf = (row: number) => (fix_error?.[row] || 0) + (pk_error?.[row] || 0);
  const { movement } = placing;
  const before: Fixed = { row: -1, line: lines[0], km: 0 };
  let [on, derived] = [0, 0];
  const { contests, astray } = matchFixes(
    networkOf(lines),
    { lat, lon, rows, feetOf, errorOf, named: !placing.unnamed },
    movement,
    (row, { line, km, offM, curveM }) => {
      on++;
      if (recorded && !Number.isNaN(recorded[row])) {
        if (Math.abs(scaleOf(line).pkAt(km) - recorded[row]) <= AGREES_KM) placing.name(row, line);
        return;
      }
      derived++;
      placing.put(row, line, km, Math.max(FIX_ERROR_M, fix_error?.[row] || 0) + offM + curveM + (pk_error?.[row] || 0));
      if (before.row >= 0 && row > before.row + 1 && !recorded) bridge(placing, movement, before, { row, line, km });
      [before.row, before.line, before.km] = [row, line, km];
    },
    placing.around.isRestricted,
  );
  if (!recorded) for (const contest of contests) placing.contest(contest);
  // Fixes that drifted, as in a tunnel, do not show that the train left the line.
  for (const [first, last] of on > 0 ? astray : []) {
    if (errorOf(last) < FURTHEST_OFF_LINE_M / 2) placing.withhold(first, last, "off-path", ASTRAY);
  }
  if (on < rows.length) noteOffLine(placing, rows.length - on);
  if (derived === 0) return;
  placing.means.push(
    phrase(
      "Its latitude and longitude were matched to the geometry of the track.",
      "Su latitud y su longitud se ajustaron al trazado de la vía.",
    ),
  );
}
