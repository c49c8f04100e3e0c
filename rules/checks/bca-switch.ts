import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { valueAt } from "../journey/events.ts";
import { rowsExcused } from "../journey/places.ts";
import { neverStopped } from "../journey/stops.ts";
import { clip, extent, rows, subtract } from "../kernels/stretches.ts";
import { unlessOrdered } from "../outcomes.ts";
import { defineRule } from "../rule.ts";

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
  absorbs: ["emergency-brake"],
  figures: z.strictObject({}),
  *check(run) {
    const needingBca = subtract(
      run.moving,
      run.where("movement", "shunting"),
      run.where("reverser", "reverse"),
      run.where("regime", "EVB"),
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
          observed: valueAt(run, run.speed, from)?.least,
          unit: "km/h",
          es: `${value === "on" ? "Conectó" : "Desconectó"} el BCA con el tren en marcha.`,
          en: `Switched BCA ${value} while the train was moving.`,
        };
      } else if (value === "off") {
        for (const moved of extent(clip(needingBca, step))) {
          yield unlessOrdered(run, {
            rows: moved,
            cause: "off",
            es: "Circuló con el BCA desconectado, sin telefonema ni causa que lo permita.",
            en: "Ran with BCA switched off, with no order or reason that allows it.",
          });
        }
      }
    }
  },
});
