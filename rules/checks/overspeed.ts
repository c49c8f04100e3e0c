import { FLAG } from "../../model/channels.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import { buildCeiling } from "../limits/all.ts";
import { UNSURE_SPEED } from "../limits/ceiling.ts";
import { type Excess, excessesOf } from "../limits/excess.ts";
import { type CAUSES, type OverspeedFigures, overspeedFigures } from "../limits/figures.ts";
import { ltvName } from "../limits/ltv.ts";
import { defineRule } from "../rule.ts";

type Cause = (typeof CAUSES)[number];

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
  order: { es: "el telefonema {source}", en: "order {source}" },
};

const MAY_BE_OVER: Sentence = phrase(
  "The speed is above a limit that may or may not apply. Supply the track, the train or a better position.",
  "La velocidad supera un límite que puede ser aplicable o no. Aporte la vía, el tren o una posición más precisa.",
);

const WITHIN_ERROR: Sentence = phrase(
  "The speed, derived from positions, is too close to the limit to judge. Supply the recorded speed.",
  "La velocidad, deducida de las posiciones, está demasiado cerca del límite para juzgarla. Aporte la velocidad registrada.",
);

function isTolerated({ observedKmh, limit, seconds }: Excess, figures: OverspeedFigures, slackKmh: number): boolean {
  const { tolerance_kmh, tolerance_seconds = Number.POSITIVE_INFINITY, tolerance_covers_ltvs } = figures;
  if (!tolerance_kmh || (limit.cause === "ltv" && !tolerance_covers_ltvs)) return false;
  return rounded(observedKmh - limit.kmh - slackKmh) <= tolerance_kmh && seconds <= tolerance_seconds;
}

function sentenceOf({ limit, inferred, tail }: Excess, tolerated: boolean): Sentence {
  const cause = limit.cause as Cause;
  const name = cause === "ltv" ? { es: `la ${ltvName(limit.source)}`, en: ltvName(limit.source) } : LIMIT_NAMES[cause];
  const es = [`Circuló a {observed} km/h donde ${name.es} permitía {limit} km/h`];
  const en = [`Ran at {observed} km/h where ${name.en} allowed {limit} km/h`];
  const add = (spanish: string, english: string) => es.push(spanish) && en.push(english);
  if (tail) add(", antes de que la cola librase el tramo", ", before the tail had cleared it");
  if (inferred) add(", según las muestras anterior y posterior al tramo", ", as the samples on either side show");
  if (tolerated) add("; queda dentro de la tolerancia", "; this is within the tolerance");
  return { es: `${es.join("")}.`, en: `${en.join("")}.` };
}

export const overspeed = defineRule({
  id: "overspeed",
  title: phrase("Overspeed", "Exceso de velocidad"),
  explanation: phrase(
    "At each sample the lowest of the limits that apply is the ceiling. A limit tied to a place starts when the head enters and ends when the tail leaves. Each unbroken stretch above the ceiling is one finding, told by its sample of greatest excess.",
    "En cada muestra rige el menor de los límites aplicables. El de un tramo empieza cuando entra la cabeza y acaba cuando sale la cola. Cada tramo continuo por encima es un hallazgo, descrito por su muestra de mayor exceso.",
  ),
  responsible: "driver",
  severity: "medium",
  regulatorCode: "2.2.1.1",
  needs: [],
  figures: overspeedFigures,
  *check(run, figures) {
    const ceiling = buildCeiling(run, figures);
    yield* ceiling.unknown;
    for (const excess of excessesOf(run, ceiling)) {
      const { from, to, limit, observedKmh, doubt } = excess;
      if (doubt === UNSURE_SPEED) {
        yield { missing: WITHIN_ERROR, rows: { from, to }, blocksVerdict: true };
        continue;
      }
      const excessKmh = rounded(observedKmh - limit.kmh);
      const tolerated = isTolerated(excess, figures, run.traits.slack?.speed ?? 0);
      const derived = (run.samples.flags?.[from] ?? 0) & FLAG.derivedSpeed;
      const { es, en } = sentenceOf(excess, tolerated);
      yield {
        rows: { from, to },
        kind: tolerated ? "advisory" : "violation",
        doubt,
        cause: limit.cause,
        article: limit.article ?? figures.articles[limit.cause as Cause],
        limit: limit.kmh,
        observed: observedKmh,
        unit: "km/h",
        source: limit.source,
        inferred: excess.inferred,
        severity: SEVERITIES[figures.severity_from_kmh.filter((kmh) => excessKmh >= kmh).length],
        details: { excess_kmh: excessKmh, seconds: excess.seconds, ...(derived && { derived_speed: true }) },
        es,
        en,
      };
      if (tolerated && !isTolerated(excess, figures, -run.speedErrorKmh) && derived) {
        yield { missing: WITHIN_ERROR, rows: { from, to }, blocksVerdict: true };
      } else if (tolerated ? excess.mayBeWorse : doubt)
        yield { missing: MAY_BE_OVER, rows: { from, to }, blocksVerdict: true };
    }
  },
});
