import { z } from "zod";
import { kmh } from "../../model/fields.ts";
import { joinPhrases, phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { rowAfter } from "../journey/shift.ts";
import { clip, type Stretch, stretchAt } from "../kernels/stretches.ts";
import { defineRule, wording } from "../rule.ts";
import { indicationsOf, type Meaning, metRestriction, PREVIA_REACH_M } from "../signals/indications.ts";

const SAYS = {
  rose: wording(
    "Went from {from_kmh} to {observed} km/h after a warning, with no sign that the next signal had cleared.",
    "Pasó de {from_kmh} a {observed} km/h tras un anuncio, sin que conste que la señal siguiente se hubiera abierto.",
  ),
  preset: wording("The preset speed was {preset_kmh} km/h.", "La velocidad prefijada era de {preset_kmh} km/h."),
};

const WARNINGS: Meaning[] = ["warning", "caution", "previa"];
const CLEARED: Meaning[] = ["clear", "conditional", "advance"];

/** The rows from each warning to the signal that it warns of, unless that signal is then found clear. */
function warnedStretches(run: Journey, withinM: number): Stretch[] {
  const all = run.once(indicationsOf);
  const warned: Stretch[] = [];
  all.forEach(({ row, means }, i) => {
    const next = all[i + 1];
    if (!WARNINGS.includes(means) || CLEARED.includes(next?.means)) return;
    const leg = stretchAt(run.course.legs, row) as Stretch;
    const to = rowAfter(
      run,
      row,
      means === "previa" ? PREVIA_REACH_M : withinM,
      Math.min(leg.to, (next?.row ?? leg.to) + 1),
    );
    const last = warned.at(-1);
    if (run.hasGap(row, to - 1)) return;
    if (last && row < last.to) last.to = to;
    else warned.push({ from: row, to });
  });
  return warned;
}

/** The rows of the greatest gain in speed that ends above some speed. */
function greatestGain({ leastKmh, greatestKmh }: Journey, { from, to }: Stretch, aboveKmh: number) {
  let [slowest, best] = [from, { from, to, kmh: 0 }];
  for (let row = from; row < to; row++) {
    if (!(greatestKmh[slowest] < greatestKmh[row]) && !Number.isNaN(greatestKmh[row])) slowest = row;
    const kmh = leastKmh[row] - greatestKmh[slowest];
    if (kmh > best.kmh && leastKmh[row] > aboveKmh) best = { from: slowest, to: row + 1, kmh };
  }
  return best;
}

export const accelerationAfterWarning = defineRule({
  id: "acceleration-after-warning",
  title: phrase("Accelerating after a warning", "Aceleración tras un anuncio"),
  explanation: phrase(
    "Baliza's own advisory, for something that accident investigators fault: the train gained speed between a warning and the signal that it warns of. It is not given when that signal is found clear, or when the recording shows that no power was asked for.",
    "Un aviso de Baliza, por algo que señalan los investigadores de accidentes: el tren ganó velocidad entre un anuncio y la señal anunciada. No se da si esa señal se encuentra abierta, ni si el registro muestra que no se pidió tracción.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["signals", "seconds"],
  lineside: true,
  figures: z.strictObject({
    gain_kmh: kmh.default(10).describe("A smaller gain is not reported"),
    above_kmh: kmh.default(40).describe("Nor is drawing up to the signal at this speed or less"),
    within_m: z.number().positive().default(3000).describe("How far a warning is followed when no signal comes"),
  }),
  *check(run, { gain_kmh, above_kmh, within_m }) {
    for (const warned of metRestriction(run) ? warnedStretches(run, within_m) : []) {
      const { from, to, kmh } = greatestGain(run, warned, above_kmh);
      const handle = clip(run.settings("traction"), { from, to });
      const coasted = handle.length > 0 && handle.every(({ value }) => value !== undefined && value <= 0);
      if (kmh < gain_kmh || coasted) continue;
      const preset_kmh = run.samples.preset_speed?.[to - 1] || undefined;
      yield {
        rows: { from, to },
        kind: "advisory",
        observed: run.speed[to - 1],
        unit: "km/h",
        details: { from_kmh: run.speed[from], ...(preset_kmh && { preset_kmh }) },
        ...joinPhrases([SAYS.rose, preset_kmh ? SAYS.preset : undefined]),
      };
    }
  },
});
