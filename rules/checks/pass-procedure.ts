import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { neverStopped, rowBefore, stopAfter, stopsOf } from "../journey/stops.ts";
import { clip, rows } from "../kernels/stretches.ts";
import { cutShort, unlessOrdered } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { isAtDanger, mayResume, passesOf } from "../protection/passes.ts";
import { defineRule } from "../rule.ts";

export const passProcedure = defineRule({
  id: "pass-procedure",
  title: phrase("Procedure for passing a signal", "Procedimiento de rebase"),
  explanation: phrase(
    "A pass is authorised once the train has stopped at the signal. After a pass at danger the train stops at once, and does not move again without an order.",
    "Un rebase se autoriza con el tren ya detenido ante la señal. Tras un rebase indebido, el tren se detiene de inmediato y no reanuda la marcha sin telefonema.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.2",
  needs: ["event"],
  figures: z.strictObject({
    override_seconds: seconds.describe("How long before the signal an override counts"),
    stop_within_m: z.number().positive().default(500).describe("How far before the signal the stop may be"),
    reaction_seconds: seconds.default(10).describe("The time to start braking after a pass at danger"),
    deceleration_ms2: z
      .number()
      .positive()
      .default(0.4)
      .describe("The gentlest braking that counts as an immediate stop"),
  }),
  *check(run, { override_seconds, stop_within_m, reaction_seconds, deceleration_ms2 }) {
    const passes = run.once(passesOf);
    for (const pass of passes) {
      const { row, order, doubt } = pass;
      if (order && passes.find((one) => one.order === order) === pass) {
        const approach = rowBefore(run, row, stop_within_m);
        if (clip(run.once(stopsOf), rows(approach, row)).length > 0) continue;
        yield approach > 0 && neverStopped(run, approach, row)
          ? {
              rows: rows(row),
              doubt,
              cause: "no-stop-first",
              source: order.name,
              es: "Hizo un rebase autorizado sin detenerse antes ante la señal.",
              en: "Made an authorised pass without first stopping at the signal.",
            }
          : cutShort(rows(row));
      }
      if (!isAtDanger(run, pass, override_seconds)) continue;
      const { stop, ranOn } = stopAfter(run, row, {
        reactionSeconds: reaction_seconds,
        decelerationMs2: deceleration_ms2,
      });
      if (ranOn) {
        yield {
          rows: ranOn,
          doubt,
          cause: "ran-on",
          severity: "critical",
          es: "No se detuvo de inmediato tras un rebase indebido.",
          en: "Did not stop at once after a pass at danger.",
        };
      } else if (!stop) yield cutShort(rows(row));
      else if (stop.to < run.length && !mayResume(run, row, stop.to)) {
        yield unlessOrdered(run, {
          rows: rows(stop.to),
          doubt,
          cause: "restart",
          es: "Reanudó la marcha sin telefonema tras un rebase indebido.",
          en: "Moved again with no order after a pass at danger.",
        });
      }
    }
  },
});
