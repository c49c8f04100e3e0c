import { z } from "zod";
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import { rowsExcused } from "../journey/places.ts";
import { stopsOf } from "../journey/stops.ts";
import { clip, extent, type Stretch, stretchAt, subtract, union } from "../kernels/stretches.ts";
import { NEEDS, noChannel } from "../needs.ts";
import { unlessOrdered } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule } from "../rule.ts";

const figuresSchema = z.strictObject({
  more_than_m: z.number().min(0).default(5).describe("A shorter movement is not counted"),
  cab_change_seconds: seconds.default(120).describe("A stop this long leaves time to change cab"),
  longest_m: z
    .number()
    .positive()
    .default(2000)
    .describe("A longer movement that ends the run may be a return from the other cab"),
});

const OTHER_CAB: Sentence = phrase(
  "so long a movement may have been driven from the other cab",
  "un recorrido tan largo puede haberse conducido desde la otra cabina",
);

/** Where the reverser says so, and where the positions turn against the way that the train was facing. */
function backwards(run: Journey, allowed: Stretch[], figures: z.output<typeof figuresSchema>) {
  const found: (Stretch & { maybeCabChange?: boolean })[] = run.where("reverser", "reverse");
  let facing = 0;
  for (const leg of run.course.legs) {
    const start = clip(run.moving, leg).at(0)?.from ?? leg.from;
    const reverser = run.stateAt("reverser", start);
    const stop = stretchAt(run.once(stopsOf), start - 1) ?? { from: start, to: start };
    const stoodSeconds = run.secondsBetween(Math.max(0, stop.from - 1), start);
    if (reverser === "reverse") facing = -leg.sign;
    else if (facing === 0 || leg.sign === facing || stretchAt(allowed, stop.from - 1)) facing = leg.sign;
    else if (stoodSeconds < figures.cab_change_seconds)
      found.push(...subtract([leg], run.where("reverser", "reverse")));
    else {
      facing = leg.sign;
      if (!reverser) found.push({ ...leg, maybeCabChange: true });
    }
  }
  return found;
}

export const reversing = defineRule({
  id: "reversing",
  title: phrase("Setting back without authority", "Retroceso sin autorización"),
  explanation: phrase(
    "A train does not move backwards without an order, except when shunting or in a possession. With no reverser channel, a turn after a long stop may be a change of cab, and is not assessed.",
    "Un tren no retrocede sin telefonema, salvo en maniobras o con la vía entregada. Sin el canal del inversor, un cambio de sentido tras una parada larga puede ser un cambio de cabina, y no se evalúa.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.2",
  needs: [],
  figures: figuresSchema,
  *check(run, figures) {
    if (!run.located && !NEEDS.reverser.met(run)) return yield { missing: noChannel("reverser") };
    const allowed = union([
      ...run.where("movement", "shunting"),
      ...run.where("regime", "EVB"),
      ...rowsExcused(run, "reverse"),
    ]);
    const forbidden = subtract(run.moving, allowed);
    for (const turn of backwards(run, allowed, figures)) {
      const parts = clip(forbidden, turn);
      const metres = rounded(
        parts.reduce((sum, { from, to }) => sum + run.rolledM(from, to - 1), 0),
        1,
      );
      if (metres <= figures.more_than_m) continue;
      const [rows] = extent(parts);
      if (turn.maybeCabChange) yield { rows, missing: noChannel("reverser") };
      else {
        yield unlessOrdered(run, {
          rows,
          doubt: metres > figures.longest_m && turn.to === run.length ? OTHER_CAB : undefined,
          limit: figures.more_than_m,
          observed: metres,
          unit: "m",
          es: "Retrocedió {observed} m sin telefonema que lo autorizara.",
          en: "Moved {observed} m backwards with no order to allow it.",
        });
      }
    }
  },
});
