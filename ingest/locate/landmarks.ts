/** Corrects the odometer for wheel wear, by matching balises and stops with those of the line. */
import type { Line } from "../../model/line.ts";
import { believedSpeed } from "../../model/motion.ts";
import type { Samples } from "../../model/samples.ts";
import { eventsOf, placeAfter } from "../draft/columns.ts";
import { haltsOf } from "../network/halts.ts";
import { DRIFT } from "../network/lay-rows.ts";
import { BALISE_ERROR_M, STATION_ERROR_M } from "../network/marks.ts";
import type { Anchor, Scale } from "./anchors.ts";
import type { Travel } from "./odometer.ts";

/** Wheel corrections are tried in this many steps either way. */
const STEPS = 100;
/** The other sightings must place one within this many times its own margin. */
const BORNE_OUT = 2;

/** Something the train met at `row`, and the rising list of places where the line has such a thing. */
interface Sighting {
  row: number;
  placesM: number[];
  errorM: number;
  balise: boolean;
}

export interface Fit {
  anchors: Anchor[];
  scale: Scale;
  /** How many balises and stops the run has, and how many were found on the line. */
  sighted: number;
  matched: number;
}

function sightingsOf(samples: Samples, travel: Travel, line: Line, sign: number): Sighting[] {
  const metres = (places: { pk: number }[]) => [...new Set(places.map(({ pk }) => pk * 1000))].sort((a, b) => a - b);
  const facing = sign > 0 ? "increasing" : "decreasing";
  const balisesM = metres(line.balises.filter(({ direction }) => (direction ?? facing) === facing));
  const stationsM = metres(line.stations);
  const halts = haltsOf({ ...travel, time: samples.time, speed: believedSpeed(samples) });
  const sightings = halts
    .filter(({ first }) => first > 0)
    .map(({ row }) => ({
      row,
      placesM: stationsM,
      errorM: STATION_ERROR_M,
      balise: false,
    }));
  for (const [row, text] of eventsOf(samples)) {
    if (/^L\d+$/.test(text)) sightings.push({ row, placesM: balisesM, errorM: BALISE_ERROR_M, balise: true });
  }
  return sightings.filter(({ placesM }) => placesM.length > 0).sort((a, b) => a.row - b.row);
}

function placesNear({ placesM, errorM }: Sighting, pkM: number, withinM: number): number[] {
  return placesM.slice(placeAfter(placesM, pkM - withinM - errorM), placeAfter(placesM, pkM + withinM + errorM));
}

/**
 * The wheel correction that explains the most sightings, and those of them that the others bear out. Its error
 * spans every correction that explains all but one, so a chance match, such as a stop at a signal, proves nothing.
 */
function calibrate(sightings: Sighting[], start: Anchor, { netM, pathM, doubtM }: Travel, nominal: Scale) {
  const factors = Array.from(
    { length: 2 * STEPS + 1 },
    (_, k) => nominal.factor * (1 + (nominal.error * (k - STEPS)) / STEPS),
  );
  const slackM = ({ row }: Sighting) => start.errorM + DRIFT * pathM[row] + doubtM[row];
  const explains = (factor: number, sighting: Sighting) =>
    placesNear(sighting, start.pkM + factor * netM[sighting.row], slackM(sighting)).length > 0;
  /** The middle of the corrections that score at least so much, and how far they reach from `around`. */
  const span = (scores: number[], least: number, around?: number): Scale => {
    const [first, last] = [
      scores.findIndex((score) => score >= least),
      scores.findLastIndex((score) => score >= least),
    ];
    const factor = around ?? (factors[first] + factors[last]) / 2;
    return { factor, error: Math.max(Math.abs(factors[first] - factor), Math.abs(factors[last] - factor)) };
  };
  const scores = factors.map((factor) => sightings.filter((sighting) => explains(factor, sighting)).length);
  const best = Math.max(...scores);
  if (best < Math.max(2, sightings.length / 2)) return undefined;
  const scale = span(scores, best - 1, span(scores, best).factor);
  const trusted = sightings.filter((sighting) => {
    if (!explains(scale.factor, sighting)) return false;
    const others = scores.map((score, k) => score - Number(explains(factors[k], sighting)));
    const { error } = span(others, Math.max(...others), scale.factor);
    return error * pathM[sighting.row] <= BORNE_OUT * (slackM(sighting) + sighting.errorM);
  });
  return { scale: scale.error < nominal.error ? scale : nominal, trusted };
}

/** Walks from the start, and takes as an anchor each sighting that can be only one place and tells something new. */
export function fitLandmarks(samples: Samples, line: Line, start: Anchor, travel: Travel, nominal: Scale): Fit {
  const sightings = sightingsOf(samples, travel, line, nominal.factor);
  const { scale, trusted } = calibrate(sightings, start, travel, nominal) ?? { scale: nominal, trusted: [] };
  const fit = { anchors: [start], scale, sighted: sightings.length, matched: 0 };
  const { netM, pathM, doubtM } = travel;
  for (const sighting of trusted) {
    const { row, errorM } = sighting;
    const last = fit.anchors[fit.anchors.length - 1];
    const withinM =
      last.errorM + (fit.scale.error + DRIFT) * (pathM[row] - pathM[last.row]) + doubtM[row] - doubtM[last.row];
    const places = placesNear(sighting, last.pkM + fit.scale.factor * (netM[row] - last.netM), withinM);
    if (places.length !== 1) continue;
    fit.matched++;
    // A stamp in whole seconds may be up to a second from the balise.
    const stampM = sighting.balise && samples.time[row] % 1000 === 0 ? (samples.speed?.[row] || 0) / 3.6 : 0;
    if (errorM + stampM < withinM) fit.anchors.push({ row, pkM: places[0], netM: netM[row], errorM: errorM + stampM });
  }
  return fit;
}
