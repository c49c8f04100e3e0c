/** A day's halts and balises, and what its route says, as a search over the network. */
import { perObject } from "../../model/cache.ts";
import { groupBy } from "../../model/group.ts";
import type { Route } from "../../model/route.ts";
import { textAt } from "../../model/samples.ts";
import { eventsOf } from "../draft/columns.ts";
import { wheelTolerance } from "../draft/defaults.ts";
import { bookingOn } from "../network/booking.ts";
import { type Network, networkOf } from "../network/graph.ts";
import { type Search, SLIP } from "../network/guess.ts";
import { haltsOf } from "../network/halts.ts";
import { baliseLandmark, balisesOf, type Marks, marksOf, stationsOf } from "../network/marks.ts";
import { baliseAt, haltSightings, NO_MARKS, type Sighting, sightingAt } from "../network/sightings.ts";
import type { Day } from "./days.ts";
import { baliseMentions } from "./known-points.ts";
import { distancesTo, endOf, viaOf } from "./route.ts";

/** A balise that gives its name is as unlikely to match by chance as a mark with no other within this distance. */
const NAMED_GAP_M = 1_000_000;
const MISNAMED = 0.001;

const balisesById = perObject((network: Network) =>
  groupBy(
    network.lines.flatMap((line) => line.balises.map((balise) => ({ line, balise }))),
    ({ balise }) => balise.id?.toLowerCase() ?? "",
  ),
);

function namedBalises(day: Day, network: Network): Sighting[] {
  return day.placings.flatMap(({ draft }, k) =>
    baliseMentions(draft).flatMap(({ row, id, pastM }) => {
      // A named balise is read in both directions.
      const found = balisesById(network)
        .get(id)
        ?.map(({ line, balise }) => baliseLandmark(line, { pk: balise.pk }));
      const at = day.startOf(k) + row;
      return found
        ? sightingAt("balise", at, day.movement.netM[at] - pastM, marksOf(network, found, NAMED_GAP_M), MISNAMED)
        : [];
    }),
  );
}

export function asfaBalises(day: Day): Sighting[] {
  const rows = day.placings.flatMap(({ draft }, k) =>
    eventsOf(draft.samples).flatMap(([row, text]) => (/^L\d+$/.test(text) ? day.startOf(k) + row : [])),
  );
  const marks = rows.length > 0 ? balisesOf(networkOf(day.placings[0].lines)) : NO_MARKS;
  return marks.size === 0
    ? []
    : rows.map((row) => baliseAt(row, day.movement, marks, day.placings[0].draft.traits.eventStepS ?? 1));
}

/** A run with a route starts at its `from`, and its path is followed to its last row. */
function withEnds(day: Day, sightings: Sighting[], from: Marks, to: Marks | undefined): Sighting[] {
  const { netM } = day.movement;
  const lastRow = netM.length - 1;
  const [opening, closing] = [
    sightings.find(({ first }) => first === 0),
    sightings.findLast(({ last }) => last === lastRow),
  ];
  const start = { ...sightingAt("stated", 0, netM[0], from, 0), last: opening?.last ?? 0 };
  const end = to
    ? { ...sightingAt("stated", lastRow, netM[lastRow], to, 0), first: closing?.first ?? lastRow }
    : closing !== opening && closing
      ? closing
      : sightingAt("end", lastRow, netM[lastRow], NO_MARKS, 1);
  return [start, ...sightings.filter((it) => it !== opening && it !== closing), end];
}

export function searchOf(day: Day, balises: Sighting[], route?: Route): Search {
  const { movement, placings, cab } = day;
  const [{ draft, lines, around }] = placings;
  const network = networkOf(lines);
  const halts = haltSightings(movement, haltsOf(movement), stationsOf(network), cab);
  const underWay = ({ row }: Sighting) => !halts.some(({ first, last }) => row >= first && row <= last);
  let sightings = [...halts, ...[...namedBalises(day, network), ...balises].filter(underWay)].sort(
    (a, b) => a.row - b.row,
  );
  let stated: Partial<Search> = {};
  if (route) {
    const from = endOf(draft, route, "from", lines).map((landmark) => ({ ...landmark, direction: route.direction }));
    const to = route.to === undefined ? undefined : marksOf(network, endOf(draft, route, "to", lines));
    sightings = withEnds(day, sightings, marksOf(network, from), to);
    stated = { via: viaOf(draft, route, network), toGoalM: to && distancesTo(to), openEnds: true };
  }
  const trainAt = (row: number) => {
    const run = day.runAt(row);
    return textAt(placings[run].draft.samples.train, row - day.startOf(run));
  };
  return {
    sightings,
    doubtsM: sightings.map(({ row }) => movement.doubtM[row]),
    wheelSpread: Math.max(SLIP, wheelTolerance(draft.settings)),
    book: around.timetables?.length ? bookingOn(around.timetables, sightings, movement.time, trainAt) : undefined,
    ...stated,
  };
}
