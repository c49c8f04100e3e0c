/** Places a day by matching the distances between its stops and balises with the network. */
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import type { Route } from "../../model/route.ts";
import { ALSO_FITS, type Search } from "../network/guess.ts";
import { excursionsOf, layRows, type Put } from "../network/lay-rows.ts";
import { type Match, matchFreely, matchFromStart } from "../network/match.ts";
import { type Rivalry, rivalryOf } from "../network/rivals.ts";
import { wheelOf } from "../network/wheel.ts";
import { asfaBalises, searchOf } from "./day-sightings.ts";
import type { Day } from "./days.ts";
import { boundSpeeds } from "./wheel.ts";
import { BY_ROUTE, describeWheel } from "./words.ts";

/** A day is not placed at all when another path fits more than this share of it. */
const MOST_CONTESTED = 0.5;

const TWO_PATHS = phrase(
  "Its stops fit more than one path over the known lines.",
  "Sus paradas se ajustan a más de un recorrido por las líneas conocidas.",
);
const NO_PATH = phrase(
  "Its stops are too few, or do not match the stations of the known lines.",
  "Sus paradas son demasiado pocas, o no coinciden con las estaciones de las líneas conocidas.",
);
const NO_PATH_ON_ROUTE = phrase(
  "No path over the known lines fits both the route and the distance run.",
  "Ningún camino por las líneas conocidas se ajusta a la vez al recorrido y a la distancia.",
);
const EXCURSION = phrase(
  "The train turned back away from any station, perhaps in a depot or a siding, so this stretch is not placed.",
  "El tren invirtió la marcha fuera de una estación, quizá en un taller o un apartadero, así que no se sitúa este tramo.",
);

function describeOdds(evidence: number): Sentence {
  if (evidence >= Math.log(1e6)) {
    return phrase(
      "The odds that this path fits by chance are under one in a million.",
      "La probabilidad de que este recorrido coincida por azar es menor de una entre un millón.",
    );
  }
  return phrase(
    "The odds that this path fits by chance are under one in {odds}.",
    "La probabilidad de que este recorrido coincida por azar es menor de una entre {odds}.",
    { odds: 10 ** Math.floor(evidence / Math.LN10) },
  );
}

function describe(match: Match, { sightings }: Search, stated: boolean): Sentence {
  const { chain, evidence } = match;
  const seen = chain.filter(({ index }) => ["halt", "balise"].includes(sightings[index].kind));
  const counts = phrase(
    "Stops and balises that match the network's: {matched} of {sighted}. Turn-backs: {turns}.",
    "Paradas y balizas que coinciden con las de la red: {matched} de {sighted}. Inversiones de marcha: {turns}.",
    {
      matched: seen.filter(({ mark }) => mark).length,
      sighted: seen.length,
      turns: chain.filter(({ turns }) => turns).length,
    },
  );
  const how = phrase(
    "Its path was found from the distances between its stops.",
    "Su recorrido se dedujo de las distancias entre sus paradas.",
  );
  const { wheel } = wheelOf(match, sightings);
  return joinPhrases([
    stated ? BY_ROUTE : how,
    counts,
    Math.abs(wheel - 1) >= 0.001 && describeWheel(wheel),
    !stated && describeOdds(evidence),
  ]);
}

function contestedShare(
  { chain }: Match,
  { sightings }: Search,
  { contests }: Rivalry,
  { movement: { netM } }: Day,
): number {
  const rows = chain.map(({ index }) => sightings[index].row);
  const metresIn = (first: number, last: number) =>
    rows.slice(1).reduce((sum, row, k) => {
      const [from, to] = [Math.max(first, rows[k]), Math.min(last, row)];
      return sum + (from < to ? Math.abs(netM[to] - netM[from]) : 0);
    }, 0);
  return contests.reduce((sum, { first, last }) => sum + metresIn(first, last), 0) / metresIn(0, Infinity);
}

function lay(day: Day, match: Match, search: Search, stated: boolean): void {
  const { movement, placings } = day;
  const { sightings } = search;
  const rivalry = rivalryOf(match, sightings, movement, placings[0].around.isRestricted);
  const [from, to] = [match.chain[0], match.chain[match.chain.length - 1]].map(({ index }) => sightings[index]);
  const runs = day.within(from.first, to.last);
  // A route leaves the rest open only once it has said where the train started.
  const started = stated && rivalry.contests[0]?.first !== 0;
  if (!started && contestedShare(match, search, rivalry, day) > MOST_CONTESTED) {
    for (const { placing } of runs) placing.obstacles.push(TWO_PATHS);
    return;
  }
  const put: Put = (row, line, km, errorM) => {
    const run = day.runAt(row);
    placings[run].put(row - day.startOf(run), line, km, errorM);
  };
  layRows(match, sightings, movement, rivalry.spreadM, put);
  for (const contest of rivalry.contests) {
    for (const { placing, first, last } of day.within(contest.first, contest.last))
      placing.contest({ ...contest, first, last });
  }
  for (const rows of excursionsOf(match, sightings)) {
    for (const { placing, first, last } of day.within(...rows)) placing.withhold(first, last, "off-path", EXCURSION);
  }
  const means = describe(match, search, stated);
  const { wheel, error } = wheelOf(match, sightings);
  for (const { placing, first, last } of runs) {
    placing.means.push(means);
    boundSpeeds(placing, first, last, wheel, error);
  }
}

export function placeByStops(day: Day): void {
  const balises = asfaBalises(day);
  // A line's file may list only some of its balises, and then they mislead.
  const tries = (balises.length > 0 ? [balises, []] : [[]]).map((some) => {
    const search = searchOf(day, some);
    const matches = matchFreely(search);
    const rowOf = (match: Match, end: number) => search.sightings[match.chain.at(end)?.index ?? 0].row;
    return { search, matches, rows: matches.reduce((sum, match) => sum + rowOf(match, -1) - rowOf(match, 0), 0) };
  });
  const [{ search, matches }] = tries.sort((a, b) => b.rows - a.rows);
  for (const match of matches) lay(day, match, search, false);
  if (search.sightings.every(({ marks }) => marks.size === 0)) return;
  for (const { means, obstacles } of day.placings) if (means.length + obstacles.length === 0) obstacles.push(NO_PATH);
}

export function placeOnRoute(day: Day, route: Route): void {
  const balises = asfaBalises(day);
  const tries = (balises.length > 0 ? [balises, []] : [[]]).flatMap((some) => {
    const search = searchOf(day, some, route);
    const match = matchFromStart(search);
    return match ? { search, match } : [];
  });
  const best = tries.find(({ match }) => match.evidence >= ALSO_FITS) ?? tries.at(-1);
  if (best) lay(day, best.match, best.search, true);
  else day.placings[0].obstacles.push(NO_PATH_ON_ROUTE);
}
