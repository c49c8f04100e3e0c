import { z } from "zod";
import { CODE_CHANNELS } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { travelledKm } from "../journey/distance.ts";
import { located, rowsIn, rowsUnder } from "../journey/places.ts";
import { clip, extent, intersect, subtract, union } from "../kernels/stretches.ts";
import { SOURCES } from "../limits/facts.ts";
import { NEEDS, noChannel } from "../needs.ts";
import { defineRule, wording } from "../rule.ts";

export const movementAuthority = defineRule({
  id: "movement-authority",
  title: phrase("Movement authority", "Autorización de marcha"),
  explanation: phrase(
    "Where an authority, a possession or a notification is needed, the train moves only within its kilometres, its track and its hours. On works lines, a special vehicle moves only within a possession.",
    "Donde hace falta una autorización, una entrega de vía o una notificación, el tren solo se mueve dentro de sus kilómetros, su vía y sus horas. En obras, un vehículo especial solo se mueve con la vía entregada.",
  ),
  responsible: "driver",
  severity: "critical",
  regulatorCode: "2.2.1.2",
  needs: ["orders"],
  figures: z.strictObject({
    under: z
      .array(z.enum(CODE_CHANNELS.regime))
      .optional()
      .describe("The regimes that need one, BTV on the wrong track only. Without it, everywhere but in shunting zones"),
    special_vehicles_need_possession: z
      .boolean()
      .optional()
      .describe("Whether only a possession lets a special vehicle run"),
  }),
  *check(run, { under, special_vehicles_need_possession }) {
    const ownTrack = SOURCES.track(run).filter((step) => step.value !== "other");
    const needed = under
      ? subtract(run.where("regime", ...under), intersect(run.where("regime", "BTV"), ownTrack))
      : subtract([run.whole], union(run.line.shunting_zones.flatMap((zone) => rowsIn(run, zone, "possibly"))));
    if (under && run.steps("regime").every((step) => !step.value)) yield { missing: noChannel("regime") };
    if (needed.length === 0) return;
    if (!run.located) yield { missing: NEEDS.pk };
    const special = special_vehicles_need_possession && run.train.special_vehicle;
    const granted = (
      special ? run.orders("possession") : run.orders("movement_authority", "test", "possession", "regime", "reverse")
    )
      .filter(({ kind, train }) => train || (kind !== "possession" && kind !== "regime"))
      .flatMap((order) => {
        const otherTracks = run.steps("track").filter(({ value }) => value && order.track && value !== order.track);
        return subtract(rowsUnder(run, order), otherTracks);
      });
    const running = located(run, subtract(run.moving, run.where("movement", "shunting")));
    for (const outside of run.located || under ? subtract(needed, union(granted)) : []) {
      for (const rows of extent(clip(running, outside).filter(({ from, to }) => run.speedsAround(from)[1] < to))) {
        yield {
          rows,
          regulatorCode: under && run.stateAt("regime", rows.from) !== "EVB" ? "2.2.1.3" : undefined,
          observed: Math.round(1000 * travelledKm(run, rows)),
          unit: "m",
          ...wording(
            "Ran {observed} m with no authority for that place and time.",
            "Recorrió {observed} m sin una autorización que cubriera ese lugar y esa hora.",
          ),
        };
      }
    }
  },
});
