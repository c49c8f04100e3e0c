import { z } from "zod";
import { kmh } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { peakRow } from "../journey/events.ts";
import { asfaKind, asfaReading } from "../journey/supervision.ts";
import { clip, extent, intersect, type Stretch } from "../kernels/stretches.ts";
import { NEEDS, noChannel } from "../needs.ts";
import { type Breach, defineRule, wording } from "../rule.ts";

export const asfaSelector = defineRule({
  id: "asfa-selector",
  title: phrase("ASFA train type", "Selector de tipo del ASFA"),
  explanation: phrase(
    "The ASFA selector must match the train's type. A stricter position is only an advisory, since the train may be held to a lower type, unless it reaches the speed of a type in another position.",
    "El selector del ASFA debe corresponder al tipo del tren. Una posición más restrictiva es solo un aviso, porque el tren puede ir limitado a un tipo inferior, salvo que alcance la velocidad de un tipo de otra posición.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["train.type"],
  lineside: true,
  figures: z.strictObject({
    selector_from_type: z
      .array(kmh)
      .optional()
      .describe("The lowest type for positions 1 and 2 of the analogue selector"),
    digital_types: z.array(kmh).optional().describe("The types that ASFA Digital offers"),
  }),
  *check(run, { selector_from_type, digital_types }) {
    const type = run.train.type as number;
    const selector = selector_from_type && NEEDS.asfa_selector.met(run);
    const digital = digital_types && NEEDS.asfa_type.met(run);
    if (!selector && !digital)
      yield { missing: noChannel(selector_from_type && asfaKind(run) !== "digital" ? "asfa_selector" : "asfa_type") };
    const running = intersect(run.moving, run.once(asfaReading));
    const wrong = (step: Stretch & { value?: number }, limit: number, proven: boolean) =>
      extent(clip(running, step)).map(
        (rows): Breach => ({
          rows,
          kind: proven ? "violation" : "advisory",
          limit,
          observed: step.value,
          details: { type },
          ...wording(
            "Ran with the ASFA selector at {observed}; a train of type {type} needs {limit}.",
            "Circuló con el selector del ASFA en {observed}; a un tren de tipo {type} le corresponde {limit}.",
          ),
        }),
      );
    if (selector) {
      const right = 1 + selector_from_type.filter((lowest) => type < lowest).length;
      for (const step of run.settings("asfa_selector")) {
        if (!step.value || step.value === right) continue;
        const nextKmh = selector_from_type[step.value - 2];
        const outran = clip(running, step).some((rows) => run.leastKmh[peakRow(run.leastKmh, rows)] >= nextKmh);
        yield* wrong(step, right, step.value < right || outran);
      }
    }
    if (digital) {
      // A type between two positions may take either.
      const highest = Math.min(...digital_types.filter((one) => one >= type), Math.max(...digital_types));
      const lowest = Math.max(...digital_types.filter((one) => one <= type), Math.min(...digital_types));
      for (const step of run.settings("asfa_type")) {
        if (step.value && step.value > Math.max(highest, type)) yield* wrong(step, highest, true);
        else if (step.value && step.value < lowest) yield* wrong(step, lowest, false);
      }
    }
  },
});
