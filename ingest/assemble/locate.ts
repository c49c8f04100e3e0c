/** Gives each row a kilometre point, and says how sure that is. */
import { FLAG } from "../../model/channels.ts";
import type { Line } from "../../model/line.ts";
import { type Anchor, type Located, placeBetween, placeBeyond, type Scale, scaleBetween } from "./anchors.ts";
import { firstMissing, hasValues, roundNumbers } from "./columns.ts";
import { wheelTolerance } from "./defaults.ts";
import { type Draft, length } from "./draft.ts";
import { FURTHEST_OFF_LINE_M, Geometry } from "./geometry.ts";
import { namedBalises, recordedAnchors, routeAnchors, routeOf } from "./known-points.ts";
import { fitLandmarks } from "./landmarks.ts";
import { everFalls, measureTravel, type Travel } from "./odometer.ts";

/** A position less sure than this is no position. */
const LARGEST_ERROR_M = 5000;

function projectFixes(draft: Draft, located: Located, line: Line | undefined): string | undefined {
  const { lat, lon } = draft.samples;
  const geometry = line && Geometry.of(line);
  if (!geometry || !lat || !lon) return undefined;
  let [on, off] = [0, 0];
  for (let i = 0; i < lat.length; i++) {
    if (!Number.isNaN(located.pk[i]) || Number.isNaN(lat[i] + lon[i]) || draft.has(FLAG.suspectPosition, i)) continue;
    if (geometry.project(lat[i], lon[i])) {
      located.pk[i] = geometry.pk;
      located.errorM[i] = Math.ceil(geometry.errorM);
      draft.flag(FLAG.derivedPosition, i);
      on++;
    } else off++;
  }
  if (off)
    draft.note("off-line", `${off} fixes lie over ${FURTHEST_OFF_LINE_M} m from the geometry of line ${line.id}.`);
  return on ? "latitude and longitude on the line's geometry" : undefined;
}

/** Joins each anchor to the next. Gives the scale of each stretch, or undefined where the two disagree. */
function join(draft: Draft, located: Located, travel: Travel, anchors: Anchor[]): (Scale | undefined)[] {
  return anchors.slice(1).map((b, k) => {
    const a = anchors[k];
    const scale = scaleBetween(a, b, travel, wheelTolerance(draft.settings));
    if (scale) placeBetween(draft, located, travel, a, b, scale);
    else if (firstMissing(located.pk.subarray(a.row, b.row)) >= 0) {
      const known = `Two known points lie ${length(Math.abs(b.pkM - a.pkM))} apart`;
      const run = `the train ran ${length(Math.abs(b.netM - a.netM))}`;
      draft.note("not-located", `${known} but ${run}, so the rows between them are not placed.`, a.row, b.row);
    }
    return scale;
  });
}

function describeWear({ factor }: Scale): string {
  const percent = (1 / Math.abs(factor) - 1) * 100;
  return `it reads ${Math.abs(percent).toFixed(1)} % ${percent < 0 ? "short" : "long"}`;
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
  placeBeyond(draft, located, travel, anchors[anchors.length - 1], 1, scale);
  const origin = `${draft.samples.odometer ? "the odometer" : "the speeds"} and the profile's route`;
  const few = "; too few balises and stops match the line's to correct the wheel";
  const matches = fit?.matched
    ? `; ${fit.matched} of ${fit.sighted} balises and stops match the line's`
    : fit?.sighted
      ? few
      : "";
  return `${origin}${matches}${Math.abs(scale.factor) === 1 ? "" : `; ${describeWear(scale)}`}`;
}

function followDistance(draft: Draft, located: Located, travel: Travel, line: Line | undefined): string | undefined {
  const route = routeOf(draft);
  const known = [...recordedAnchors(draft, located, travel), ...namedBalises(draft, line, travel)];
  const ends = route ? routeAnchors(draft, route, line, travel) : [];
  if (known.length === 0) return ends.length ? followRoute(draft, located, travel, line, ends) : undefined;
  const anchors = [...known, ...ends].sort((a, b) => a.row - b.row);
  const scales = join(draft, located, travel, anchors);
  // Speeds alone may bridge a hole, but only an odometer is trusted past the last known point.
  if (draft.samples.odometer) {
    const [first, last] = [scales[0], scales.at(-1)];
    if (first?.factor) placeBeyond(draft, located, travel, anchors[0], -1, first);
    if (last?.factor) placeBeyond(draft, located, travel, anchors[anchors.length - 1], 1, last);
  }
  return "the distance run between known points";
}

function whatToSupply(draft: Draft, line: Line | undefined): string {
  const { lat, lon, odometer } = draft.samples;
  if (hasValues(lat) && hasValues(lon)) {
    return line ? `Give line ${line.id} a geometry that follows this run.` : "Supply its line, with a geometry.";
  }
  const route = routeOf(draft);
  if (route && !line) return "Supply its line.";
  if (route)
    return "Check the profile's route: it needs from, and either direction or a to that fits the distance run.";
  const example = "as in route: { from: 12.3, direction: increasing }";
  if (draft.settings.route) return "The profile has no route for this run: add one with its train or time.";
  return `${odometer ? "Say" : "Supply a pk column, or say"} in the profile where it starts, ${example}.`;
}

export function locate(draft: Draft, line: Line | undefined): void {
  const { samples } = draft;
  if (samples.pk && firstMissing(samples.pk) < 0) {
    if (samples.odometer && everFalls(samples.odometer)) measureTravel(draft);
    return;
  }
  const travel = measureTravel(draft);
  const own = (values?: Float64Array) => values?.slice() ?? new Float64Array(samples.length).fill(Number.NaN);
  const located = { pk: own(samples.pk), errorM: own(samples.pk_error) };
  const means = [projectFixes(draft, located, line)];
  if (firstMissing(located.pk) >= 0) means.push(followDistance(draft, located, travel, line));

  let [derived, worstM] = [0, 0];
  for (let i = 0; i < samples.length; i++) {
    if (!draft.has(FLAG.derivedPosition, i)) continue;
    if (located.errorM[i] > LARGEST_ERROR_M) [located.pk[i], located.errorM[i]] = [Number.NaN, Number.NaN];
    else [derived, worstM] = [derived + 1, Math.max(worstM, located.errorM[i])];
  }
  if (derived) {
    Object.assign(samples, { pk: located.pk, pk_error: located.errorM });
    const rows = derived === samples.length ? "The run was" : `${derived} of ${samples.length} rows were`;
    draft.note(
      "located",
      `${rows} placed by ${means.filter(Boolean).join(", and ")}. The position may be off by up to ${length(worstM)}.`,
    );
  } else if (!hasValues(samples.pk)) {
    draft.note("not-located", `The run could not be placed on a line. ${whatToSupply(draft, line)}`);
  }
  roundNumbers(samples, ["pk"]);
}
