/** The points of a run whose kilometre is known without guessing. */

import { FLAG } from "../../model/channels.ts";
import type { Line } from "../../model/line.ts";
import type { Route } from "../../model/route.ts";
import { eventsOf } from "../draft/columns.ts";
import { wheelTolerance } from "../draft/defaults.ts";
import type { Draft } from "../draft/draft.ts";
import { BALISE_ERROR_M } from "../network/marks.ts";
import type { Anchor, Located } from "./anchors.ts";
import type { Travel } from "./odometer.ts";
import { endOf, STATED_PK_ERROR_M } from "./route.ts";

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

/** The rows that name a balise, with how far past it the head was. */
export function baliseMentions({ samples }: Draft): { row: number; id: string; pastM: number }[] {
  return eventsOf(samples).flatMap(([row, text]) => {
    const [, id, past = 0] = NAMED_BALISE.exec(text) ?? [];
    return id === undefined ? [] : { row, id: id.toLowerCase(), pastM: Number(past) };
  });
}

export function namedBalises(draft: Draft, line: Line | undefined, { netM }: Travel): Anchor[] {
  const mentions = baliseMentions(draft);
  if (!line || mentions.length === 0) return [];
  const pkOfId = new Map(line.balises.map(({ id, pk }) => [id?.toLowerCase(), pk]));
  return mentions.flatMap(({ row, id, pastM }) => {
    const pk = pkOfId.get(id);
    const errorM = BALISE_ERROR_M + pastM * wheelTolerance(draft.settings);
    return pk === undefined ? [] : { row, pkM: pk * 1000, netM: netM[row] - pastM, errorM };
  });
}

/** The two ends of a route on one line. Empty when it names stations and the line is unknown. */
export function routeAnchors(draft: Draft, route: Route, line: Line | undefined, { netM }: Travel): Anchor[] {
  if (!line && [route.from, route.to].some((place) => typeof place === "string")) return [];
  return (["from", "to"] as const).flatMap((end) => {
    const row = end === "from" ? 0 : netM.length - 1;
    const [{ pk = route[end], errorM = route.error ?? STATED_PK_ERROR_M } = {}] = line
      ? endOf(draft, route, end, [line])
      : [];
    return pk === undefined ? [] : { row, pkM: Number(pk) * 1000, netM: netM[row], errorM };
  });
}
