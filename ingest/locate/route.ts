/** What the profile's route says of a run. */
import FlatQueue from "flatqueue";
import { InputError } from "../../model/errors.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { extentOf, scaleOf } from "../../model/network/scale.ts";
import { phrase } from "../../model/phrase.ts";
import type { Route } from "../../model/route.ts";
import { firstText } from "../draft/columns.ts";
import { idleGapMs } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import type { Arc, Network } from "../network/graph.ts";
import { type Landmark, type Marks, marksOf, plainName, stationLandmark } from "../network/marks.ts";

export const STATED_PK_ERROR_M = 20;

/** The profile's route for this run. */
export function routeOf(draft: Draft): Route | undefined {
  const routes = [draft.settings.route ?? []].flat();
  const underWay = (ms: number) => ms >= draft.start - idleGapMs(draft.settings) / 2 && ms <= draft.end;
  const named = routes.find(
    ({ train, time }) =>
      (train ?? time) !== undefined &&
      (time === undefined || underWay(Date.parse(time))) &&
      (train === undefined || train === firstText(draft.samples.train)),
  );
  return named ?? routes.find(({ train, time }) => draft.first && (train ?? time) === undefined);
}

function stationsNamed(lines: Line[], name: string): Landmark[] {
  return lines.flatMap((line) =>
    line.stations
      .filter(
        (station) =>
          plainName(station.name) === plainName(name) || (station.code && labelKey(station.code) === labelKey(name)),
      )
      .map((station) => stationLandmark(line, station)),
  );
}

function noStation({ sources }: Draft, lines: Line[], name: string): InputError {
  const problem =
    lines.length === 1
      ? phrase('Line {id} has no station "{name}"', "La línea {id} no tiene la estación «{name}»", {
          id: lines[0].id,
          name,
        })
      : phrase('No line has a station "{name}"', "Ninguna línea tiene la estación «{name}»", { name });
  const remedy = phrase(
    "In the profile's route, name one of its stations or give a kilometre point.",
    "En el recorrido del perfil, nombre una de sus estaciones o indique un punto kilométrico.",
  );
  return new InputError(problem, remedy, { file: sources[0] });
}

/** Every place that one end of a route may mean. A kilometre point with no `line` may be on any line that has it. */
export function endOf(draft: Draft, route: Route, end: "from" | "to", all: Line[]): Landmark[] {
  const [place, id] = [route[end], route[end === "from" ? "line" : "to_line"]];
  const lines = id === undefined ? all : all.filter((line) => labelKey(line.id) === labelKey(id));
  if (id !== undefined && lines.length === 0) {
    throw new InputError(
      phrase(
        "The profile's route names line {id}, which is not known",
        "El recorrido del perfil nombra la línea {id}, que no se conoce",
        { id },
      ),
      phrase("Supply its line file.", "Aporte el fichero de esa línea."),
      { file: draft.sources[0] },
    );
  }
  if (place === undefined) return [];
  const has = (line: Line, pk: number) =>
    scaleOf(line)
      .placesOf(pk)
      .some((km) => km >= extentOf(line)[0] && km <= extentOf(line)[1]);
  const found =
    typeof place === "number"
      ? lines
          .filter((line) => lines.length === 1 || has(line, place))
          .map((line) => ({ line, pk: place, name: end, errorM: STATED_PK_ERROR_M }))
      : stationsNamed(lines, place);
  if (found.length === 0 && typeof place === "string") throw noStation(draft, lines, place);
  return found.map((landmark) => ({ ...landmark, errorM: Math.max(1, route.error ?? landmark.errorM) }));
}

/** The arcs of each station or line that the route passes, in order. */
export function viaOf(draft: Draft, { via = [] }: Route, network: Network): Set<Arc>[] {
  return via.map((name) => {
    const stations = stationsNamed(network.lines, name);
    if (stations.length > 0) return new Set(marksOf(network, stations).keys());
    const line = network.lines.find(({ id }) => labelKey(id) === labelKey(name));
    if (!line) throw noStation(draft, network.lines, name);
    return new Set(network.arcsOf(line));
  });
}

/** The shortest way from the start of each arc to one of the marks, with turn-backs allowed anywhere. */
export function distancesTo(goal: Marks): (arc: Arc) => number {
  const metres = new Map<Arc, number>();
  const queue = new FlatQueue<Arc>();
  for (const [arc, [{ atM }]] of goal) queue.push(arc, atM);
  while (queue.length > 0) {
    const [farM, arc] = [queue.peekValue() as number, queue.pop() as Arc];
    if (metres.has(arc)) continue;
    metres.set(arc, farM);
    for (const before of [arc, ...arc.back.next.map((way) => way.arc)]) queue.push(before.back, farM + before.lengthM);
  }
  // A train may enter an arc, turn, and leave it again.
  return (arc) => Math.min(...[arc, ...arc.back.next.map((way) => way.arc)].map((it) => metres.get(it) ?? Infinity));
}
