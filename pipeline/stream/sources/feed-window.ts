/**
 * A vehicle's live events are one endless recording. It is kept as periods, cut between runs, and new events are
 * assembled with only as many periods as they can bear on.
 */
import { idleGapMs, LONGEST_GAP_MS } from "../../../ingest/draft/defaults.ts";
import { concatEvents, type Events, eventsBetween, inOrder } from "../../../ingest/kafka/events/events.ts";
import { canonicalJson } from "../../../model/digest.ts";
import type { Run } from "../../../model/run.ts";
import type { StoredPeriod } from "../ledgers.ts";
import type { Judging } from "../shared-folder.ts";
import { isPlaced, lastWithin, type Piece, piecesOf } from "./pieces.ts";

/** A window stops growing here, so that a recorder that never names a new run cannot take all the memory. */
const MOST_EVENTS = 250_000;

export const serviceOf = (run: Run): string => run.name ?? run.train ?? "";

export interface Feed {
  periods: StoredPeriod[];
  pending: Events;
  load(period: StoredPeriod): Promise<Events>;
}

/** The pieces around the pending event at `timeMs`. They hold whole periods, and every pending event among them. */
export async function windowAt(timeMs: number, { periods, pending, load }: Feed, judging: Judging): Promise<Piece[]> {
  const reachMs = Math.max(LONGEST_GAP_MS, idleGapMs(judging.profile ?? {}));
  let low = periods.findLastIndex(({ to }) => to < timeMs) + 1;
  let high = periods[low]?.from <= timeMs ? low + 1 : low;
  for (;;) {
    const [after, until] = [periods[low - 1]?.to ?? -Infinity, periods[high]?.from ?? Infinity];
    const fresh = eventsBetween(pending, after + 1, until - 1);
    const events = inOrder(concatEvents([...(await Promise.all(periods.slice(low, high).map(load))), fresh]));
    const { pieces, joined } = piecesOf(events, periods[low - 1]?.tail, judging);

    // Rows of one service are one run unless something parts them, and unnamed rows may take a neighbour's name.
    // Runs with no position are placed together, whatever their services.
    const growing = pieces.filter((piece) => lastWithin(piece, fresh) >= 0);
    const placed = isPlaced(events);
    const bearsOn = ({ from, to, services }: StoredPeriod): boolean =>
      growing.some((piece) => {
        if (from - piece.to > reachMs || piece.from - to > reachMs) return false;
        const [own, other] = [piece.runs.map(serviceOf), services].map((names) => (names.length > 0 ? names : [""]));
        return !placed || own.some((name) => name === "" || other.includes(name) || other.includes(""));
      });
    const [first, last] = [periods.findIndex(bearsOn), periods.findLastIndex(bearsOn)];
    const inherits = canonicalJson(pieces[pieces.length - 1].tail) !== canonicalJson(periods[high - 1]?.tail ?? null);
    const earlier = joined || (first >= 0 && first < low);
    const later = high < periods.length && (inherits || last >= high);
    if (earlier && events.samples.length + periods[low - 1].rows <= MOST_EVENTS) low--;
    else if (later && events.samples.length + periods[high].rows <= MOST_EVENTS) high++;
    else return pieces;
  }
}
