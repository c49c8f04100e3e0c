import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { located, rowsExcused, rowsIn } from "../journey/places.ts";
import { clip, extent, subtract, union } from "../kernels/stretches.ts";
import { noChannel, notInLine } from "../needs.ts";
import { unlessOrdered } from "../outcomes.ts";
import { defineRule, wording } from "../rule.ts";

export const shuntingLimit = defineRule({
  id: "shunting-limit",
  title: phrase("Limit of shunt", "Límite de maniobras"),
  explanation: phrase(
    "A shunting movement does not leave its zone without authority. One that touches none of the zones of the line is not assessed.",
    "Una maniobra no sale de su zona sin autorización. Una maniobra que no toca ninguna zona de la línea no se evalúa.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.2",
  needs: ["pk"],
  figures: z.strictObject({}),
  *check(run) {
    const shunting = run.where("movement", "shunting");
    const { movement, asfa_mode, etcs_mode } = run.samples;
    if (!movement && !asfa_mode && !etcs_mode) yield { missing: noChannel("movement") };
    if (shunting.length === 0) return;
    const zones = union(run.line.shunting_zones.flatMap((zone) => rowsIn(run, zone, "possibly")));
    const moving = located(run, run.moving);
    for (const movement of shunting) {
      const [inside] = clip(zones, movement);
      if (!inside) {
        yield { rows: movement, missing: notInLine("shunting_zones") };
        continue;
      }
      for (const beyond of subtract(
        [{ from: inside.from, to: movement.to }],
        zones,
        rowsExcused(run, "shunt_beyond"),
      )) {
        for (const rows of extent(clip(moving, beyond).filter(({ from, to }) => run.speedsAround(from)[1] < to))) {
          yield unlessOrdered(run, {
            rows,
            ...wording(
              "Shunted beyond the shunting zone with no authority.",
              "Maniobró fuera de la zona de maniobras sin autorización.",
            ),
          });
        }
      }
    }
  },
});
