/** Gives each row a kilometre point, and says how sure that is. */
import { FLAG } from "../../model/channels.ts";
import type { Line } from "../../model/line.ts";
import type { Sentence } from "../../model/phrase.ts";
import { fixed, joinPhrases, phrase } from "../../model/phrase.ts";
import { firstMissing, hasValues, roundNumbers } from "../draft/columns.ts";
import { wheelTolerance } from "../draft/defaults.ts";
import { type Draft, length } from "../draft/draft.ts";
import { type Anchor, type Located, placeBetween, placeBeyond, type Scale, scaleBetween } from "./anchors.ts";
import { FURTHEST_OFF_LINE_M, Geometry } from "./geometry.ts";
import { namedBalises, recordedAnchors, routeAnchors, routeOf } from "./known-points.ts";
import { fitLandmarks } from "./landmarks.ts";
import { everFalls, measureTravel, type Travel } from "./odometer.ts";

/** A position less sure than this is no position. */
const LARGEST_ERROR_M = 5000;

function projectFixes(draft: Draft, located: Located, line: Line | undefined): Sentence | undefined {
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
  if (off) {
    const message = phrase(
      "{off} fixes lie over {metres} m from the geometry of line {id}.",
      "Posiciones a más de {metres} m del trazado de la línea {id}: {off}.",
      { off, metres: FURTHEST_OFF_LINE_M, id: line.id },
    );
    draft.note("off-line", message);
  }
  return on
    ? phrase("latitude and longitude on the line's geometry", "la latitud y la longitud sobre el trazado de la línea")
    : undefined;
}

/** Joins each anchor to the next. Gives the scale of each stretch, or undefined where the two disagree. */
function join(draft: Draft, located: Located, travel: Travel, anchors: Anchor[]): (Scale | undefined)[] {
  return anchors.slice(1).map((b, k) => {
    const a = anchors[k];
    const scale = scaleBetween(a, b, travel, wheelTolerance(draft.settings));
    if (scale) placeBetween(draft, located, travel, a, b, scale);
    else if (firstMissing(located.pk.subarray(a.row, b.row)) >= 0) {
      const message = phrase(
        "Two known points lie {apart} apart but the train ran {ran}, so the rows between them are not placed.",
        "Dos puntos conocidos distan {apart} y el tren recorrió {ran}, así que no se sitúan las filas intermedias.",
        { apart: length(Math.abs(b.pkM - a.pkM)), ran: length(Math.abs(b.netM - a.netM)) },
      );
      draft.note("not-located", message, a.row, b.row);
    }
    return scale;
  });
}

function describeWear({ factor }: Scale): Sentence {
  const percent = (1 / Math.abs(factor) - 1) * 100;
  const way = percent < 0 ? phrase("short", "de menos") : phrase("long", "de más");
  return phrase("it reads {percent} % {way}", "marca un {percent} % {way}", {
    percent: fixed(Math.abs(percent), 1),
    way,
  });
}

function describeRoute(
  { samples }: Draft,
  fit: { matched: number; sighted: number } | undefined,
  scale: Scale,
): Sentence {
  const { matched = 0, sighted = 0 } = fit ?? {};
  const ruler = samples.odometer ? phrase("the odometer", "el odómetro") : phrase("the speeds", "las velocidades");
  const matches =
    matched > 0
      ? phrase(
          "{matched} of {sighted} balises and stops match the line's",
          "{matched} de {sighted} balizas y paradas coinciden con las de la línea",
          { matched, sighted },
        )
      : phrase(
          "too few balises and stops match the line's to correct the wheel",
          "coinciden con las de la línea demasiado pocas balizas y paradas para corregir la rueda",
        );
  const origin = phrase("{ruler} and the profile's route", "{ruler} y el recorrido del perfil", { ruler });
  return joinPhrases([origin, sighted > 0 && matches, Math.abs(scale.factor) !== 1 && describeWear(scale)], "; ");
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
  return describeRoute(draft, fit, scale);
}

function followDistance(draft: Draft, located: Located, travel: Travel, line: Line | undefined): Sentence | undefined {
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
  return phrase("the distance run between known points", "la distancia recorrida entre puntos conocidos");
}

function whatToSupply(draft: Draft, line: Line | undefined): Sentence {
  const { lat, lon, odometer } = draft.samples;
  if (hasValues(lat) && hasValues(lon)) {
    if (!line) return phrase("Supply its line, with a geometry.", "Aporte su línea, con el trazado (geometry).");
    return phrase(
      "Give line {id} a geometry that follows this run.",
      "Dé a la línea {id} un trazado (geometry) que siga este recorrido.",
      { id: line.id },
    );
  }
  const route = routeOf(draft);
  if (route && !line) return phrase("Supply its line.", "Aporte su línea.");
  if (route) {
    return phrase(
      "Check the profile's route: it needs from, and either direction or a to that fits the distance run.",
      "Revise route en el perfil: necesita from, y además direction o un to acorde con la distancia recorrida.",
    );
  }
  if (draft.settings.route) {
    return phrase(
      "The profile has no route for this run: add one with its train or time.",
      "El perfil no tiene route para esta circulación: añada una con su tren o su hora.",
    );
  }
  return phrase(
    "{say} in the profile where it starts, as in {example}.",
    "{say} en el perfil dónde empieza, como en {example}.",
    {
      say: odometer
        ? phrase("Say", "Indique")
        : phrase("Supply a pk column, or say", "Aporte una columna pk, o indique"),
      example: "route: { from: 12.3, direction: increasing }",
    },
  );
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
    const placed =
      derived === samples.length
        ? phrase("The run was placed", "La circulación se situó")
        : phrase("{derived} of {rows} rows were placed", "Se situaron {derived} de {rows} filas", {
            derived,
            rows: samples.length,
          });
    const message = phrase(
      "{placed} by {means}. The position may be off by up to {error}.",
      "{placed} con {means}. La posición puede errar hasta en {error}.",
      { placed, means: joinPhrases(means, phrase(", and ", ", y con ")), error: length(worstM) },
    );
    draft.note("located", message);
  } else if (!hasValues(samples.pk)) {
    const unplaced = phrase("The run could not be placed on a line.", "No se pudo situar la circulación en una línea.");
    draft.note("not-located", joinPhrases([unplaced, whatToSupply(draft, line)]));
  }
  roundNumbers(samples, ["pk"]);
}
