import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { speedAt } from "../journey/events.ts";
import { rowsExcused } from "../journey/places.ts";
import { neverStopped } from "../journey/stops.ts";
import { underEtcs } from "../journey/supervision.ts";
import { clip, extent, rows, subtract } from "../kernels/stretches.ts";
import { unlessOrdered } from "../outcomes.ts";
import { defineRule, wording } from "../rule.ts";

const SWITCHED_ON = wording("Switched BCA on while the train was moving.", "Conectó el BCA con el tren en marcha.");
const SWITCHED_OFF = wording(
  "Switched BCA off while the train was moving.",
  "Desconectó el BCA con el tren en marcha.",
);

export const bcaSwitch = defineRule({
  id: "bca-switch",
  title: phrase("Switching BCA on or off", "Conexión y desconexión del BCA"),
  explanation: phrase(
    "The BCA switch is used only at a standstill, and the equipment is off only by order, when shunting or when setting back.",
    "El conmutador del BCA solo se usa con el tren parado, y el equipo solo va desconectado por telefonema, en maniobras o en retrocesos.",
  ),
  responsible: "driver",
  severity: "high",
  needs: ["bca"],
  bca: true,
  absorbs: ["emergency-brake"],
  figures: z.strictObject({
    lineside_allowed: z.boolean().optional().describe("Whether it may be off wherever the block is not BCA"),
  }),
  *check(run, { lineside_allowed }) {
    const needingBca = subtract(
      run.moving,
      run.where("movement", "shunting"),
      run.where("reverser", "reverse"),
      run.where("regime", "EVB"),
      run.once(underEtcs),
      lineside_allowed ? subtract([run.whole], run.where("regime", "BCA")) : [],
      rowsExcused(run, "bca_off"),
    );
    const steps = run.steps("bca");
    for (const [i, step] of steps.entries()) {
      const { from, value } = step;
      if (steps[i - 1]?.value && value && neverStopped(run, from - 1, from)) {
        yield {
          rows: rows(from),
          cause: "moving",
          limit: 0,
          observed: speedAt(run, from)?.least,
          unit: "km/h",
          ...(value === "on" ? SWITCHED_ON : SWITCHED_OFF),
        };
      } else if (value === "off") {
        for (const moved of extent(clip(needingBca, step))) {
          yield unlessOrdered(run, {
            rows: moved,
            cause: "off",
            ...wording(
              "Ran with BCA switched off, with no order or reason that allows it.",
              "Circuló con el BCA desconectado, sin telefonema ni causa que lo permita.",
            ),
          });
        }
      }
    }
  },
});
