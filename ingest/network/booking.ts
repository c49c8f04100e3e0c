/** A path on which the train kept to a booked service is likelier than one on which no train was due. */
import { perObject } from "../../model/cache.ts";
import { labelKey } from "../../model/label.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import type { Timetable } from "../../model/timetable.ts";
import type { Guess } from "./guess.ts";
import type { Sighting } from "./sightings.ts";
import { arrivalMs, departuresFrom, lateness, nextCallAt, PUNCTUALITY_MS } from "./timetable.ts";

// Our defaults, as logarithms of odds.
const KEEPS_TO_SERVICE = 1.5;
const HAS_ITS_NUMBER = 6;
/** Delays are spread over about this long. */
const USUAL_DELAY_MS = 3 * MINUTE_MS;
/** A delay may change by this much between two stations, and by a share of the time between them. */
const DELAY_CHANGE = { ms: 3 * MINUTE_MS, share: 0.2 };

export function bookingOn(
  timetables: Timetable[],
  sightings: Sighting[],
  time: Float64Array,
  trainAt: (row: number) => string | undefined,
): (guess: Guess) => void {
  const departures = perObject(({ mark, index }: Guess) => {
    const { line, station } = mark?.landmark ?? {};
    return line && station ? departuresFrom(timetables, line, station, time[sightings[index].last]) : [];
  });
  return (guess) => {
    const { line, station } = guess.mark?.landmark ?? {};
    let from = guess.anchor;
    while (from && sightings[from.index].kind === "balise") from = from.anchor;
    if (!line || !station || !from) return;
    const [left, arrived] = [sightings[from.index].last, sightings[guess.index].first];
    const slackMs = DELAY_CHANGE.ms + DELAY_CHANGE.share * (time[arrived] - time[left]);
    const due = departures(from).flatMap((departure) => {
      const call = nextCallAt(departure.trip, departure.call, line, station);
      return call < 0
        ? []
        : { ...departure, changeMs: time[arrived] - arrivalMs(departure.trip, call) - departure.lateMs };
    });
    const kept = due.filter(({ changeMs }) => Math.abs(changeMs) <= slackMs);
    const number = trainAt(arrived);
    const named = kept.find(({ trip }) => number !== undefined && labelKey(trip.service.train) === labelKey(number));
    const [nearest] = kept.sort((a, b) => lateness(a.lateMs) - lateness(b.lateMs));
    if (kept.some(({ trip }) => trip === guess.service)) guess.booked = KEEPS_TO_SERVICE;
    else if (named) [guess.service, guess.booked] = [named.trip, HAS_ITS_NUMBER];
    else if (nearest) {
      // The more trains run that way, the less it says that one was due.
      const headwayMs = (PUNCTUALITY_MS.early + PUNCTUALITY_MS.late) / due.length;
      const gain = Math.log(headwayMs / USUAL_DELAY_MS) - lateness(nearest.lateMs);
      [guess.service, guess.booked] = gain > 0 ? [nearest.trip, gain] : [undefined, 0];
    }
  };
}
