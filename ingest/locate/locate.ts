/** Gives each row a line and a kilometre point, by the best means that its recording allows, and says how sure that is. */

import { FLAG } from "../../model/channels.ts";
import { stintsOf } from "../../model/network/stints.ts";
import { joinPhrases, phrase } from "../../model/phrase.ts";
import { hasValues } from "../../model/samples.ts";
import { firstMissing, firstText, heldCodes, roundNumbers } from "../draft/columns.ts";
import { type Draft, length } from "../draft/draft.ts";
import { linesByLeaps } from "../network/name-lines.ts";
import { placeByDistance, unseenTurns } from "./by-distance.ts";
import { placeByFixes } from "./by-fixes.ts";
import { placeByStops, placeOnRoute } from "./by-stops.ts";
import { Day, daysOf } from "./days.ts";
import { baliseMentions } from "./known-points.ts";
import { everFalls, measureTravel } from "./odometer.ts";
import { linesOf, Placing, type Surroundings } from "./placing.ts";
import { routeOf } from "./route.ts";
import { whatToSupply } from "./words.ts";

/** A position less sure than this is no position. */
const LARGEST_ERROR_M = 5000;

/** Before the motion is examined, so that a junction is not taken for a fault. */
export function nameLines(draft: Draft, around: Surroundings): void {
  const { samples } = draft;
  if (!samples.pk || (around.lines?.length ?? 0) < 2 || firstText(samples.line) !== null) return;
  const found = linesByLeaps(samples, samples.pk, around.lines ?? []);
  if (found.length === 0) return;
  const values = ["", ...new Set(found.map(({ line }) => line.id))];
  const codes = new Uint32Array(samples.length);
  for (const { row, line } of found) codes.fill(values.indexOf(line.id), row);
  samples.line = { codes, values };
  const message = phrase(
    "The recording names no line. Its kilometre points leap at listed junctions or breaks, which makes its lines {ids}.",
    "El registro no indica la línea. Sus puntos kilométricos saltan en bifurcaciones o saltos conocidos, de lo que resultan las líneas {ids}.",
    { ids: values.slice(1).join(", ") },
  );
  draft.note("located", message);
}

/** Recorded kilometre points that no fix bears out take the line of those that they follow on from. */
function spreadLines({ draft, line }: Placing): void {
  const { samples } = draft;
  if (!samples.pk || !line?.codes.some((code) => code !== 0)) return;
  for (const { first, last } of stintsOf({ ...samples, line: undefined }, samples.pk, () => undefined).stints) {
    const own = line.codes.subarray(first, last + 1);
    const code = own.find((it) => it !== 0);
    if (code) own.set(heldCodes(own, code));
    else draft.flag(FLAG.suspectPosition, first, last);
  }
}

/** False where nothing but its stops can place it. */
function placeAlone(placing: Placing): boolean {
  const { draft, plain, lines } = placing;
  placeByFixes(placing);
  if (placing.unnamed) spreadLines(placing);
  const route = routeOf(draft);
  const anchored = hasValues(placing.pk) || (plain && baliseMentions(draft).length > 0);
  if (!anchored && route && lines.length > 0 && (!plain || route.via || unseenTurns(placing).length > 0)) {
    placeOnRoute(new Day([placing]), route);
  } else if ((anchored || route) && firstMissing(placing.pk) >= 0) placeByDistance(placing);
  // Fixes that are off the known lines prove that the train was elsewhere, whatever its stops fit.
  const elsewhere = draft.quality.some(({ kind }) => kind === "off-line");
  return Boolean(route) || hasValues(placing.pk) || lines.length === 0 || elsewhere;
}

function conclude(placing: Placing): void {
  const { draft, pk, errorM, line } = placing;
  const { samples } = draft;
  for (const [first, last] of placing.withheld) {
    for (let row = first; row <= last; row++) pk[row] = samples.pk?.[row] ?? Number.NaN;
  }
  let [derived, worstM] = [0, 0];
  for (let row = 0; row < samples.length; row++) {
    if (!draft.has(FLAG.derivedPosition, row) || Number.isFinite(samples.pk?.[row])) continue;
    if (Number.isNaN(pk[row]) || !(errorM[row] <= LARGEST_ERROR_M)) [pk[row], errorM[row]] = [Number.NaN, Number.NaN];
    else [derived, worstM] = [derived + 1, Math.max(worstM, errorM[row])];
  }
  if (placing.unnamed && line && line.values.length > 1 && hasValues(pk)) {
    const codes = line.codes.map((code, row) => (Number.isNaN(pk[row]) ? 0 : code));
    samples.line = {
      values: line.values,
      codes: heldCodes(
        codes,
        codes.find((code) => code !== 0),
      ),
    };
  }
  if (derived) {
    Object.assign(samples, { pk, pk_error: errorM });
    const placed =
      derived === samples.length
        ? phrase("The run was placed.", "La circulación quedó situada.")
        : phrase("{derived} of {rows} rows were placed.", "Se situaron {derived} de {rows} filas.", {
            derived,
            rows: samples.length,
          });
    const error = phrase("The position may be off by up to {error}.", "La posición puede errar hasta en {error}.", {
      error: length(worstM),
    });
    draft.note("located", joinPhrases([placed, ...placing.means, error]));
  } else if (!hasValues(samples.pk)) {
    const unplaced = phrase("The run could not be placed on a line.", "No se pudo situar la circulación en una línea.");
    draft.note("not-located", joinPhrases([unplaced, placing.obstacles[0], whatToSupply(placing)]));
  }
  roundNumbers(samples, ["pk"]);
}

export function locate(drafts: Draft[], around: Surroundings): void {
  const waiting: Placing[] = [];
  for (const draft of drafts) {
    const { pk, odometer, lat, line } = draft.samples;
    const lacksLine = lat && (around.lines?.length ?? 0) > 1 && firstText(line) === null;
    if (pk && firstMissing(pk) < 0 && !lacksLine) {
      if (odometer && everFalls(odometer)) measureTravel(draft);
      continue;
    }
    const placing = new Placing(draft, linesOf(draft, around), around);
    if (placeAlone(placing)) conclude(placing);
    else waiting.push(placing);
  }
  for (const day of daysOf(waiting)) placeByStops(day);
  waiting.forEach(conclude);
}
