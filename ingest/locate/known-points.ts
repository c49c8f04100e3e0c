/** The points of a run whose kilometre is known without guessing. */

import { FLAG } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import type { Line } from "../../model/line.ts";
import type { Route } from "../../model/route.ts";
import { eventsOf, firstText } from "../draft/columns.ts";
import { idleGapMs, wheelTolerance } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import type { Anchor, Located } from "./anchors.ts";
import { BALISE_ERROR_M, STATION_ERROR_M } from "./landmarks.ts";
import type { Travel } from "./odometer.ts";

const STATED_PK_ERROR_M = 20;
/** `balise:352-1201+35` says that the head is 35 m past the line's balise of that id. */
const NAMED_BALISE = /^balise:(.+?)(?:\+(\d{1,6}))?$/i;

/** The first and last row of each stretch that is already placed. */
export function recordedAnchors(draft: Draft, { pk, errorM }: Located, { netM }: Travel): Anchor[] {
  const placed = (row: number) => Number.isFinite(pk[row]) && !draft.has(FLAG.suspectPosition, row);
  const anchors: Anchor[] = [];
  for (let row = 0; row < pk.length; row++) {
    if (!placed(row) || (placed(row - 1) && placed(row + 1))) continue;
    anchors.push({ row, pkM: pk[row] * 1000, netM: netM[row], errorM: errorM[row] || 0 });
  }
  return anchors;
}

export function namedBalises(draft: Draft, line: Line | undefined, { netM }: Travel): Anchor[] {
  const mentions = eventsOf(draft.samples).filter(([, text]) => NAMED_BALISE.test(text));
  if (!line || mentions.length === 0) return [];
  const pkOfId = new Map(line.balises.map(({ id, pk }) => [id?.toLowerCase(), pk]));
  return mentions.flatMap(([row, text]) => {
    const [, id = "", past = 0] = NAMED_BALISE.exec(text) ?? [];
    const pk = pkOfId.get(id.toLowerCase());
    const pastM = Number(past);
    const errorM = BALISE_ERROR_M + pastM * wheelTolerance(draft.settings);
    return pk === undefined ? [] : { row, pkM: pk * 1000, netM: netM[row] - pastM, errorM };
  });
}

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

const plain = (name: string) => name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** The two ends of a route. Empty when it names stations and the line is unknown. */
export function routeAnchors(draft: Draft, route: Route, line: Line | undefined, { netM }: Travel): Anchor[] {
  const at = (place: number | string, row: number): Anchor => {
    const errorM = route.error ?? (typeof place === "number" ? STATED_PK_ERROR_M : STATION_ERROR_M);
    const pk = typeof place === "number" ? place : line?.stations.find(({ name }) => plain(name) === plain(place))?.pk;
    if (pk !== undefined) return { row, pkM: pk * 1000, netM: netM[row], errorM };
    const remedy = "In the profile's route, name one of its stations or give a kilometre point.";
    throw new InputError(`Line ${line?.id} has no station "${place}"`, remedy, { file: draft.sources[0] });
  };
  if (!line && [route.from, route.to].some((place) => typeof place === "string")) return [];
  return [at(route.from, 0), ...(route.to === undefined ? [] : [at(route.to, netM.length - 1)])];
}
