import { FLAG } from "../../model/channels.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import type { Limit } from "../kernels/limit-table.ts";
import { buildCeiling } from "../limits/all.ts";
import { UNSURE_SPEED } from "../limits/ceiling.ts";
import { type Excess, excessesOf } from "../limits/excess.ts";
import { type CAUSES, type OverspeedFigures, overspeedFigures } from "../limits/figures.ts";
import { gatherRepeats, type Repeats } from "../limits/repeats.ts";
import { type Breach, defineRule } from "../rule.ts";

type Cause = (typeof CAUSES)[number];

/** Names in braces that have no value here are filled in when the finding is made, so that a user's text is put in last. */
const LATER = { observed: "{observed}", limit: "{limit}", source: "{source}", ltv_code: "{ltv_code}" };

/** What sets the limit, as the subject of a sentence. */
const LIMIT_NAMES: Record<Exclude<Cause, "ltv">, Sentence> = {
  line: phrase("the line's speed table", "el cuadro de velocidades de la línea"),
  train: phrase("the train's type or its slowest vehicle", "el tipo del tren o su vehículo más lento"),
  cab: phrase("the cab signalling", "la señalización en cabina"),
  regime: phrase("the regime in force", "el régimen de circulación"),
  shunting: phrase("shunting", "la marcha de maniobras"),
  traction: phrase("the train's traction or make-up", "la tracción o la composición del tren"),
  braking: phrase("the brake percentage", "el porcentaje de frenado"),
  "track-condition": phrase("the state of the track", "el estado de la vía"),
  switches: phrase("the passage over the switches", "el paso por las agujas"),
  signal: phrase("the signal's aspect", "la indicación de la señal"),
  order: phrase("order {source}", "el telefonema {source}", LATER),
};

/** An LTV is cited by its code where it has one. Its code or id may already start with the word. */
function nameOf({ cause, source = "", code }: Limit): Sentence {
  if (cause !== "ltv") return LIMIT_NAMES[cause as keyof typeof LIMIT_NAMES];
  const id = code ? LATER.ltv_code : LATER.source;
  return /^LTV/i.test(code ?? source) ? phrase("{id}", "la {id}", { id }) : phrase("LTV {id}", "la LTV {id}", { id });
}

const WHAT_HAPPENED = {
  recorded: (name: Sentence) =>
    phrase(
      "Ran at {observed} km/h where {name} allowed {limit} km/h.",
      "Circuló a {observed} km/h donde {name} permitía {limit} km/h.",
      { ...LATER, name },
    ),
  bounded: (name: Sentence) =>
    phrase(
      "Ran at no less than {observed} km/h where {name} allowed {limit} km/h.",
      "Circuló al menos a {observed} km/h donde {name} permitía {limit} km/h.",
      { ...LATER, name },
    ),
};

const REMARKS = {
  tail: phrase("The tail had not yet cleared the limit.", "La cola aún no había librado el tramo."),
  inferred: phrase("The samples on either side show it.", "Lo muestran las muestras anterior y posterior al tramo."),
  tolerated: phrase("This is within the tolerance.", "Queda dentro de la tolerancia."),
  repeated: (times: number, seconds: number) =>
    phrase(
      "It went over the limit {times} times, for {seconds} s in all.",
      "Superó el límite {times} veces, durante {seconds} s en total.",
      { times, seconds },
    ),
  readLow: (kmh: number) =>
    phrase(
      "The recorded speed was {kmh} km/h, so the driver may not have known.",
      "La velocidad registrada era de {kmh} km/h, así que el maquinista pudo no saberlo.",
      { kmh },
    ),
};

const BORNE_OUT = {
  pk: phrase("The kilometre points bear it out.", "Lo confirman los puntos kilométricos."),
  odometer: phrase("The odometer bears it out.", "Lo confirma el odómetro."),
  lat: phrase("The satellite fixes bear it out.", "Lo confirman las posiciones por satélite."),
};

const WORKED_OUT = {
  pk: phrase(
    "The speed was worked out from the kilometre points.",
    "La velocidad se dedujo de los puntos kilométricos.",
  ),
  odometer: phrase("The speed was worked out from the odometer.", "La velocidad se dedujo del odómetro."),
  lat: phrase(
    "The speed was worked out from the satellite fixes.",
    "La velocidad se dedujo de las posiciones por satélite.",
  ),
};

const MAY_BE_OVER = phrase(
  "The speed is above a limit that may or may not apply. Supply the track, the train or a better position.",
  "La velocidad supera un límite que puede ser aplicable o no. Aporte la vía, el tren o una posición más precisa.",
);

const WITHIN_ERROR = phrase(
  "The speed is derived or disputed here, and its bounds lie on both sides of the limit. Supply a sound recorded speed.",
  "Aquí la velocidad es deducida o dudosa, y sus márgenes quedan a ambos lados del límite. Aporte una velocidad registrada fiable.",
);

function isTolerated(run: Journey, limit: Limit, kmh: number, seconds: number, figures: OverspeedFigures): boolean {
  const { tolerance_kmh, tolerance_seconds = Number.POSITIVE_INFINITY, tolerance_covers_ltvs } = figures;
  if (!tolerance_kmh || (limit.cause === "ltv" && !tolerance_covers_ltvs)) return false;
  return kmh <= run.barOver(limit.kmh + tolerance_kmh) && seconds <= tolerance_seconds;
}

/** What the speed of an excess rests on. */
function evidenceOf(run: Journey, { peak, limit, inferred, observedKmh }: Excess) {
  const flags = run.samples.flags?.[peak] ?? 0;
  const recordedKmh = flags & FLAG.derivedSpeed ? Number.NaN : (run.samples.speed?.[peak] ?? Number.NaN);
  const asRecorded = recordedKmh === observedKmh;
  const workedOut = !asRecorded && !(recordedKmh > observedKmh && !(flags & FLAG.suspectSpeed));
  const by = run.witnessAt(peak);
  return {
    asRecorded,
    remark: by && (workedOut ? WORKED_OUT : BORNE_OUT)[by],
    readLowKmh: !inferred && recordedKmh > 0 && recordedKmh <= limit.kmh ? recordedKmh : undefined,
    details: { ...(workedOut && { derived_speed: true }), ...(by && { borne_out_by: by === "lat" ? "fixes" : by }) },
  };
}

/** A wheel loses about this share of its diameter between new and worn out. The figure is our default. */
const WHEEL_WEAR = 0.08;
const EITHER_WHEEL = phrase(
  "the speed and the distance differ by no more than a wrong wheel diameter in either would explain",
  "la velocidad y la distancia difieren menos de lo que explicaría un diámetro de rueda erróneo en cualquiera de las dos",
);

/** One misplaced position is enough to give a lone row too high a speed, where that is worked out from the positions. */
function restsOnOnePosition(run: Journey, excess: Excess): boolean {
  const { from, to, limit, inferred } = excess;
  if (inferred || to - from > 1 || !evidenceOf(run, excess).details.derived_speed) return false;
  const beside = [run.speedsAround(from - 1)[0], run.speedsAround(to)[1]];
  return !beside.some((row) => run.leastAt(row) > limit.kmh);
}

/** Fixes owe nothing to a wheel. A counter or a recorded kilometre does, so it overrules a lawful speed only by a wide margin. */
function weighed(run: Journey, excess: Excess): Excess {
  if (!excess.doubt && restsOnOnePosition(run, excess)) return { ...excess, doubt: UNSURE_SPEED };
  if (excess.doubt || !(excess.observedKmh > (run.samples.speed?.[excess.peak] ?? Number.NaN))) return excess;
  const { readLowKmh = 0 } = evidenceOf(run, excess);
  const slight = excess.observedKmh <= readLowKmh * (1 + WHEEL_WEAR) && run.witnessAt(excess.peak) !== "lat";
  return slight ? { ...excess, doubt: EITHER_WHEEL } : excess;
}

function breachOf(run: Journey, repeats: Repeats, tolerated: boolean, figures: OverspeedFigures): Breach {
  const worst = repeats.reduce((most, excess) => (excess.observedKmh > most.observedKmh ? excess : most));
  const { limit, observedKmh, doubt, inferred } = worst;
  const excessKmh = rounded(observedKmh - limit.kmh);
  const seconds = rounded(repeats.reduce((sum, excess) => sum + excess.seconds, 0));
  const { asRecorded, remark, readLowKmh, details } = evidenceOf(run, worst);
  const { es, en } = joinPhrases([
    WHAT_HAPPENED[asRecorded ? "recorded" : "bounded"](nameOf(limit)),
    repeats.every(({ tail }) => tail) && REMARKS.tail,
    inferred && REMARKS.inferred,
    repeats.length > 1 && REMARKS.repeated(repeats.length, seconds),
    tolerated && REMARKS.tolerated,
    remark,
    readLowKmh !== undefined && REMARKS.readLow(readLowKmh),
  ]);
  return {
    rows: { from: repeats[0].from, to: repeats[repeats.length - 1].to },
    kind: tolerated ? "advisory" : "violation",
    doubt,
    cause: limit.cause,
    article: limit.article ?? figures.articles[limit.cause as Cause],
    limit: limit.kmh,
    observed: observedKmh,
    unit: "km/h",
    source: limit.source,
    inferred,
    severity: SEVERITIES[figures.severity_from_kmh.filter((kmh) => excessKmh >= kmh).length],
    responsible: readLowKmh === undefined ? undefined : "undetermined",
    details: {
      excess_kmh: excessKmh,
      seconds,
      ...(repeats.length > 1 && { times: repeats.length }),
      ...(limit.code && { ltv_code: limit.code }),
      ...details,
    },
    es,
    en,
  };
}

export const overspeed = defineRule({
  id: "overspeed",
  title: phrase("Overspeed", "Exceso de velocidad"),
  explanation: phrase(
    "At each sample the lowest of the limits that apply is the ceiling. A limit tied to a place starts when the head enters and ends when the tail leaves. Each unbroken stretch above the ceiling is one finding, told by its sample of greatest excess. Repeated excesses that are tolerated, or that come from cruising at the limit, are told as one. Where the speed has bounds, the least accuses and the greatest clears.",
    "En cada muestra rige el menor de los límites aplicables. El de un tramo empieza cuando entra la cabeza y acaba cuando sale la cola. Cada tramo continuo por encima es un hallazgo, descrito por su muestra de mayor exceso. Los excesos repetidos que se toleran, o que vienen de circular al límite, se cuentan como uno. Si la velocidad tiene márgenes, el menor acusa y el mayor exculpa.",
  ),
  responsible: "driver",
  severity: "medium",
  regulatorCode: "2.2.1.1",
  needs: [],
  figures: overspeedFigures,
  *check(run, figures) {
    const ceiling = buildCeiling(run, figures);
    yield* ceiling.unassessed();
    const [tolerated, beyond]: Excess[][] = [[], []];
    for (const excess of excessesOf(run, ceiling).map((found) => weighed(run, found))) {
      const { limit, doubt, atWorst } = excess;
      const shown = doubt !== UNSURE_SPEED;
      const within = isTolerated(run, limit, excess.observedKmh, excess.seconds, figures);
      if (shown) (within ? tolerated : beyond).push(excess);
      // It is settled when it is proven beyond the tolerance, or is within it however the doubts fall.
      const settled = (!doubt && !within) || isTolerated(run, atWorst.limit, atWorst.kmh, atWorst.seconds, figures);
      if (settled) continue;
      const missing =
        shown && doubt !== EITHER_WHEEL && (doubt || atWorst.limit !== limit)
          ? (atWorst.limit.remedy ?? MAY_BE_OVER)
          : WITHIN_ERROR;
      yield { missing, rows: { from: atWorst.from, to: atWorst.to }, blocksVerdict: true };
    }
    for (const repeats of gatherRepeats(run, tolerated, true)) yield breachOf(run, repeats, true, figures);
    for (const repeats of gatherRepeats(run, beyond, false)) yield breachOf(run, repeats, false, figures);
  },
});
