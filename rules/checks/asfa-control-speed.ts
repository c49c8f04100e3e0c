import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { seenMoving } from "../journey/stops.ts";
import { episodes, subtract } from "../kernels/stretches.ts";
import { defineRule } from "../rule.ts";

export const asfaControlSpeed = defineRule({
  id: "asfa-control-speed",
  title: phrase("ASFA Digital control speed", "Velocidad de control del ASFA Digital"),
  explanation: phrase(
    "The train must stay under the recorded control curve. Above it is an advisory, and above the intervention curve too is a violation.",
    "El tren debe ir por debajo de la curva de control registrada. Superarla es un aviso, y superar además la de intervención es una infracción.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.1",
  needs: ["asfa_vc"],
  lineside: true,
  absorbs: ["emergency-brake"],
  figures: z.strictObject({}),
  *check(run) {
    const { speed } = run;
    const control = run.samples.asfa_vc as Float64Array;
    const intervention = run.samples.asfa_if;
    // The equipment writes 0 where it has no curve.
    const over = (curve: Float64Array | undefined, row: number) =>
      curve && curve[row] > 0 && speed[row] >= 0 ? speed[row] > run.barOver(curve[row]) : undefined;
    const supervised = subtract(
      run.once(seenMoving),
      run.where("regime", "BCA"),
      run.where("asfa", "off"),
      run.where("asfa_mode", "EXT"),
    );
    const above = (row: number) => (control[row] === 0 ? false : over(control, row));
    for (const found of episodes(supervised, above)) {
      let worst = found.from;
      for (let row = found.from; row < found.to; row++)
        if (speed[row] - control[row] > speed[worst] - control[worst]) worst = row;
      const intervened = episodes([found], (row) => over(intervention, row)).length > 0;
      yield {
        rows: found,
        kind: intervened ? "violation" : "advisory",
        severity: intervened ? "high" : "low",
        limit: control[worst],
        observed: speed[worst],
        unit: "km/h",
        es: `Circuló a {observed} km/h con una velocidad de control de {limit} km/h${intervened ? ", y superó la de intervención" : ""}.`,
        en: `Ran at {observed} km/h with a control speed of {limit} km/h${intervened ? ", and passed the intervention speed" : ""}.`,
      };
    }
  },
});
