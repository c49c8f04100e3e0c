import { z } from "zod";
import { kmh } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { peakRow } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { passagesThrough } from "../journey/places.ts";
import { rowAfter } from "../journey/shift.ts";
import { asfaEvents, asfaKind } from "../journey/supervision.ts";
import { rows } from "../kernels/stretches.ts";
import { cutShort } from "../outcomes.ts";
import { ASFA_NEEDS } from "../protection/asfa.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";

const SAYS = {
  crossed: wording(
    "Ran over an unprotected level crossing at {observed} km/h, too fast to have stopped before it.",
    "Pasó por un paso a nivel sin protección a {observed} km/h, demasiado deprisa para haber parado ante él.",
  ),
  neverSlowed: wording(
    "Never ran slower than {observed} km/h after the balise of an unprotected level crossing; it had to get down to {limit} km/h.",
    "No bajó de {observed} km/h tras la baliza de un paso a nivel sin protección; debía reducir a {limit} km/h.",
  ),
};
const MAYBE_RESTRICTION = phrase(
  "the line lists no level crossing there, and on older track an L9 may be for a speed restriction",
  "en la línea no figura un paso a nivel allí, y en instalaciones antiguas una L9 puede ser de una limitación de velocidad",
);

function* approach(run: Journey, row: number, limit: number, withinM: number): Iterable<Outcome> {
  const ahead = { from: row, to: rowAfter(run, row, withinM) };
  const crossings = run.line.level_crossings ?? [];
  const [first] = crossings
    .flatMap(({ id, pk }) => passagesThrough(run, { from: pk, to: pk }).map((passage) => ({ ...passage, id })))
    .filter(({ from }) => from >= row && from < ahead.to)
    .sort((a, b) => a.from - b.from);
  // With no crossing to go by, the control that ASFA Digital sets asks the same.
  if (!first && asfaKind(run) === "digital") return;
  const over = first ?? ahead;
  if (over.to === run.length || run.hasGap(over.from, over.to - 1)) return yield cutShort(rows(row));
  const observed = run.leastKmh[peakRow(run.leastKmh, over, -1)];
  if (!(observed > run.barOver(limit))) return;
  const doubt = !first && crossings.length > 0 ? MAYBE_RESTRICTION : undefined;
  yield {
    rows: { from: row, to: over.to },
    doubt,
    limit,
    observed,
    unit: "km/h",
    source: first?.id,
    ...(first ? SAYS.crossed : SAYS.neverSlowed),
  };
}

export const levelCrossing = defineRule({
  id: "level-crossing",
  title: phrase("Unprotected level crossing", "Paso a nivel sin protección"),
  explanation: phrase(
    "After the balise of an unprotected level crossing (L9), the train must be able to stop before it. That is read as running over the crossing no faster than ASFA Digital's control speed or, where the line does not list the crossing, as slowing to that speed somewhere.",
    "Tras la baliza de un paso a nivel sin protección (L9), el tren debe poder parar ante él. Se entiende cumplido si lo pasa sin superar la velocidad de control del ASFA Digital o, cuando el paso no figura en la línea, si reduce a esa velocidad en algún punto.",
  ),
  responsible: "driver",
  severity: "critical",
  needs: ASFA_NEEDS,
  lineside: true,
  figures: z.strictObject({
    kmh: kmh.describe("The speed to be down to"),
    within_m: z.number().positive().describe("How far after the balise the crossing may be"),
  }),
  check: (run, { kmh, within_m }) => asfaEvents(run, "L9").flatMap((row) => [...approach(run, row, kmh, within_m)]),
});
