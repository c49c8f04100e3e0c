/** How the pages and the report tell what changed. */
import { SEVERITIES } from "../../model/finding.ts";
import { inLowerCase, TERMS } from "../../model/glossary/terms.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import type { Change, ChangeRow } from "./shapes.ts";

export const TRENDS: Record<ChangeRow["trend"], Sentence> = {
  rose: phrase("Rose beyond chance", "Sube más que por azar"),
  fell: phrase("Fell beyond chance", "Baja más que por azar"),
  within_chance: phrase("Within chance", "Dentro del azar"),
  unknown: phrase("No comparison", "Sin comparación"),
};

const TOTALS: Record<ChangeRow["trend"], Sentence> = {
  rose: phrase(
    "The rate of violations rose, by more than chance explains.",
    "La tasa de infracciones ha subido más de lo que explica el azar.",
  ),
  fell: phrase(
    "The rate of violations fell, by more than chance explains.",
    "La tasa de infracciones ha bajado más de lo que explica el azar.",
  ),
  within_chance: phrase(
    "The overall rate of violations did not change by more than chance explains.",
    "La tasa global de infracciones no ha variado más de lo que explica el azar.",
  ),
  unknown: phrase(
    "The periods cannot be compared, because one of them has no kilometres recorded.",
    "Los periodos no se pueden comparar, porque uno de ellos no tiene kilómetros registrados.",
  ),
};

/** The change in one or two sentences: the total, and any severity that rose where the total did not. */
export function changeSentence({ total, by_severity }: Change): Sentence {
  const risen = SEVERITIES.filter((it) => by_severity[it].trend === "rose" && total.trend !== "rose").reverse();
  const severities = joinPhrases(
    risen.map((it) => inLowerCase(TERMS[it])),
    ", ",
  );
  const exception = phrase(
    "It did rise beyond chance for this severity: {severities}.",
    "Sí ha subido más que por azar en esta gravedad: {severities}.",
    { severities },
  );
  return joinPhrases([TOTALS[total.trend], risen.length > 0 && exception]);
}

/** The rows worth showing, the worst first: a severity with no violation in either period says nothing. */
export function changeRows({ total, by_severity }: Change): (ChangeRow & { severity?: (typeof SEVERITIES)[number] })[] {
  const rows = SEVERITIES.toReversed().map((severity) => ({ severity, ...by_severity[severity] }));
  const shown = rows.filter(({ now, before }) => now.standing + before.standing > 0);
  return shown.length > 1 ? [...shown, total] : shown;
}

export const HOT_SPOT_MEANING = phrase(
  "Kilometres where more runs had a violation than chance would give, for the trains that pass there.",
  "Kilómetros en los que más circulaciones tuvieron una infracción de las que daría el azar, para los trenes que pasan por ellos.",
);
