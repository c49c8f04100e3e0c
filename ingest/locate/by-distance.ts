/** Places rows by the distance run from points that are known, where the path is not in question. */
import type { Line } from "../../model/line.ts";
import { layPath, type Path } from "../../model/network/path.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import { firstMissing } from "../draft/columns.ts";
import { wheelTolerance } from "../draft/defaults.ts";
import { type Draft, length } from "../draft/draft.ts";
import { networkOf } from "../network/graph.ts";
import { haltsOf } from "../network/halts.ts";
import { changesLine } from "../network/one-line.ts";
import { haltSightings, LIKELY_TURN, NO_MARKS, RECORDED_TURN } from "../network/sightings.ts";
import { type Anchor, type Located, placeBetween, placeBeyond, type Scale, scaleBetween } from "./anchors.ts";
import { namedBalises, recordedAnchors, routeAnchors } from "./known-points.ts";
import { type Fit, fitLandmarks } from "./landmarks.ts";
import type { Travel } from "./odometer.ts";
import type { Placing } from "./placing.ts";
import { routeOf } from "./route.ts";
import { BY_ROUTE, describeWheel } from "./words.ts";

/** Joins each anchor to the next. Gives the scale of each stretch, or undefined where the two disagree. */
function join(draft: Draft, located: Located, travel: Travel, anchors: Anchor[]): (Scale | undefined)[] {
  return anchors.slice(1).map((b, k) => {
    const a = anchors[k];
    const scale = scaleBetween(a, b, travel, wheelTolerance(draft.settings));
    if (scale) placeBetween(draft, located, travel, a, b, scale);
    else if (firstMissing(located.pk.subarray(a.row, b.row)) >= 0) {
      const message = phrase(
        "Two known points lie {apart} apart but the train ran {ran}, so the rows between them are not placed.",
        "Dos puntos conocidos distan {apart} y el tren recorrió {ran}, así que no se sitúan las filas intermedias.",
        { apart: length(Math.abs(b.pkM - a.pkM)), ran: length(Math.abs(b.netM - a.netM)) },
      );
      draft.note("not-located", message, a.row, b.row);
    }
    return scale;
  });
}

function describeRoute({ matched = 0, sighted = 0 }: Partial<Fit> = {}, { factor }: Scale): Sentence {
  const matches =
    matched > 0
      ? phrase(
          "{matched} of {sighted} balises and stops match the line's.",
          "{matched} de {sighted} balizas y paradas coinciden con las de la línea.",
          { matched, sighted },
        )
      : phrase(
          "Too few balises and stops match the line's to correct the wheel.",
          "Coinciden con las de la línea demasiado pocas balizas y paradas para corregir la rueda.",
        );
  return joinPhrases([BY_ROUTE, sighted > 0 && matches, Math.abs(factor) !== 1 && describeWheel(Math.abs(factor))]);
}

/** From the profile's route alone, helped by the balises and stops that the line knows. */
function followRoute(draft: Draft, located: Located, travel: Travel, line: Line | undefined, ends: Anchor[]) {
  const [start, end] = ends;
  const tolerance = wheelTolerance(draft.settings);
  const stated = routeOf(draft)?.direction;
  const overall = end && scaleBetween(start, end, travel, tolerance);
  if (end && !overall) join(draft, located, travel, ends);
  const sign = end ? Math.sign(overall?.factor ?? 0) : { increasing: 1, decreasing: -1, none: 0 }[stated ?? "none"];
  if (sign === 0) return undefined;
  const nominal = { factor: sign, error: tolerance };
  const fit = line && fitLandmarks(draft.samples, line, start, travel, nominal);
  const anchors = [...(fit?.anchors ?? [start]), ...(end ? [end] : [])];
  const scale = fit?.matched ? fit.scale : (overall ?? nominal);
  for (let k = 1; k < anchors.length; k++) placeBetween(draft, located, travel, anchors[k - 1], anchors[k], scale);
  placeBeyond(draft, located, travel, anchors[anchors.length - 1], located.pk.length - 1, scale);
  return describeRoute(fit, scale);
}

/** The halts at which the train may have changed ends, with nothing in the distance to show it. */
export function unseenTurns({ movement, draft }: Placing): { first: number; last: number }[] {
  const { cab, length: rows } = draft.samples;
  return haltSightings(movement, haltsOf(movement), NO_MARKS, cab).filter(
    ({ first, last, turn }) => first > 0 && last < rows - 1 && turn >= LIKELY_TURN && (turn !== RECORDED_TURN || cab),
  );
}

/** Beyond the first and last known points, the distance is trusted only up to where the train may have turned. */
function followBeyond(placing: Placing, located: Located, anchors: Anchor[], scales: (Scale | undefined)[]): void {
  const { draft, travel } = placing;
  const [start, end] = [anchors[0], anchors[anchors.length - 1]];
  const [first, last] = [scales[0], scales.at(-1)];
  if (start.row === 0 && end.row === located.pk.length - 1) return;
  const turns = unseenTurns(placing);
  const from = turns.findLast((turn) => turn.first <= start.row)?.first ?? 0;
  const to = turns.find((turn) => turn.last >= end.row)?.last ?? located.pk.length - 1;
  if (first?.factor) placeBeyond(draft, located, travel, start, from, first);
  if (last?.factor) placeBeyond(draft, located, travel, end, to, last);
}

function followDistance(placing: Placing, located: Located, line: Line | undefined): Sentence | undefined {
  const { draft, travel, plain } = placing;
  const route = plain ? routeOf(draft) : undefined;
  const known = [...recordedAnchors(draft, located, travel), ...namedBalises(draft, line, travel)];
  const ends = route ? routeAnchors(draft, route, line, travel) : [];
  if (known.length === 0) return ends.length ? followRoute(draft, located, travel, line, ends) : undefined;
  const anchors = [...known, ...ends].sort((a, b) => a.row - b.row);
  const scales = join(draft, located, travel, anchors);
  // Speeds alone may bridge a hole, but only an odometer is trusted past the last known point.
  if (draft.samples.odometer) followBeyond(placing, located, anchors, scales);
  return phrase(
    "Rows with no position of their own were placed by the distance run between known points.",
    "Las filas sin posición propia se situaron por la distancia recorrida entre puntos conocidos.",
  );
}

/** From distances along the path back to lines. Beyond its known ends, a row is placed only up to the next junction. */
function putBack(placing: Placing, { visits }: Path, along: Located): void {
  const network = networkOf(placing.lines);
  for (let row = 0, k = 0; row < along.pk.length; row++) {
    if (row > visits[k].last && k < visits.length - 1 && row >= visits[k + 1].first) k++;
    if (!Number.isNaN(placing.pk[row]) || !Number.isFinite(along.pk[row])) continue;
    const [km, own, next] = [along.pk[row], visits[k], visits[k + 1]];
    let { part } = own;
    if (next && row > own.last) {
      const [fromKm, toKm] = [along.pk[own.last], along.pk[next.first]];
      const junctionKm = part.junctionsKm.find((it) => next.part.junctionsKm.includes(it)) ?? (fromKm + toKm) / 2;
      const crossed = placing.unnamed ? (km - junctionKm) * (toKm - fromKm) > 0 : placing.lineAt(row) !== part.line;
      if (crossed) ({ part } = next);
    }
    const { line, sign, offsetKm } = part;
    if (!line) continue;
    const edge = row < own.first ? own.first : next || row <= own.last ? row : own.last;
    const [here, there] = [km, along.pk[edge]].map((it) => network.spotAt(line, sign * (it - offsetKm))?.arc);
    if (here === there) placing.put(row, line, sign * (km - offsetKm), along.errorM[row]);
  }
}

export function placeByDistance(placing: Placing): void {
  const { draft, pk, errorM, line, around, plain } = placing;
  const lineOf = (id: string | null) => (id === null ? placing.lines[0] : around.lineOf(id));
  const path =
    plain && !changesLine(draft.samples) ? undefined : layPath({ ...draft.samples, line }, pk, lineOf, false);
  if (path?.visits.length === 0) return;
  const located = path ? { pk: path.km, errorM: errorM.slice() } : { pk, errorM };
  // Neither known nor to be filled in.
  for (const [first, last] of placing.withheld) located.pk.fill(Infinity, first, last + 1);
  const means = followDistance(placing, located, plain ? placing.lines[0] : undefined);
  if (path) putBack(placing, path, located);
  if (means) placing.means.push(means);
}
