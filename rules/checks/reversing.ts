import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import { rowsExcused, rowsUnder } from "../journey/places.ts";
import { shiftM, UNSEEN_MOVEMENT_M } from "../journey/shift.ts";
import { creepsBack, isInStation, turnsOf } from "../journey/turns.ts";
import { extent, intersect, subtract, union } from "../kernels/stretches.ts";
import { NEEDS, noChannel } from "../needs.ts";
import { doubtOfOrders, unlessOrdered } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";

const SAYS = {
  "set-back": wording(
    "Moved {observed} m backwards with no order to allow it.",
    "Retrocedió {observed} m sin telefonema que lo autorizara.",
  ),
  rollback: wording("Rolled {observed} m backwards.", "El tren rodó {observed} m hacia atrás."),
  "turn-back": wording(
    "Changed ends between two stations, and ran {observed} m back with no order to allow it.",
    "Cambió de cabina entre dos estaciones, y retrocedió {observed} m sin telefonema que lo autorizara.",
  ),
};
const DOUBTS = {
  otherCab: phrase(
    "so long a movement may have been driven from the other cab",
    "un recorrido tan largo puede haberse conducido desde la otra cabina",
  ),
  unlistedStation: phrase(
    "there may be a station there that the line does not list",
    "puede haber allí una estación que no figura en la línea",
  ),
};

function isBetweenStations(run: Journey, row: number): boolean {
  const here = run.pkAt(row);
  const sides = new Set(run.line.stations.map(({ pk }) => here !== null && pk > here));
  return sides.size === 2 && !isInStation(run, row);
}

export const reversing = defineRule({
  id: "reversing",
  title: phrase("Setting back without authority", "Retroceso sin autorización"),
  explanation: phrase(
    "A train does not set back or roll back without an order, except when shunting or in its own possession. Changing ends at a station is no setting back. Where nothing shows which of the two a turn was, it is not assessed.",
    "Un tren no retrocede ni rueda hacia atrás sin telefonema, salvo en maniobras o con la vía entregada. Cambiar de cabina en una estación no es retroceder. Si nada muestra cuál de las dos cosas fue un cambio de sentido, no se evalúa.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.2",
  needs: [],
  figures: z.strictObject({
    more_than_m: z.number().min(0).default(5).describe("A shorter movement is not counted"),
    lzb_more_than_m: z.number().min(0).optional().describe("The same under LZB"),
    cab_change_seconds: seconds.default(120).describe("A stop this long leaves one driver time to change cab"),
    longest_m: z.number().positive().default(2000).describe("A longer movement may be a return from the other cab"),
  }),
  *check(run, figures) {
    if (!run.located && !NEEDS.reverser.met(run)) return yield { missing: noChannel("reverser") };
    const underLzb = figures.lzb_more_than_m === undefined ? [] : run.where("protection", "LZB");
    if (run.course.legs.length < 2 && run.where("reverser", "reverse").length + underLzb.length === 0) return;
    const possessions = run.orders("possession").flatMap((order) => (order.train ? rowsUnder(run, order) : []));
    const free = union([
      ...run.where("movement", "shunting"),
      ...run.where("regime", "EVB"),
      ...possessions,
      ...rowsExcused(run, "reverse"),
    ]);
    const doubt = doubtOfOrders(run);
    for (const { from, to, metres } of creepsBack(run, subtract(underLzb, free, run.where("reverser", "reverse")))) {
      const [limit, observed] = [figures.lzb_more_than_m as number, rounded(metres, 1)];
      if (observed > limit)
        yield { rows: { from, to }, cause: "rollback", doubt, limit, observed, unit: "m", ...SAYS.rollback };
    }
    for (const turn of turnsOf(run, free, figures)) {
      if (turn.how === "turn-back" && !isBetweenStations(run, turn.from)) continue;
      const forbidden = subtract([turn], free);
      const moved = intersect(run.moving, forbidden);
      const rolledM = moved.reduce((sum, { from, to }) => sum + run.rolledM(from, to - 1), 0);
      const shiftedM = forbidden.reduce((sum, { from, to }) => sum + shiftM(run, Math.max(0, from - 1), to - 1), 0);
      const observed = rounded(rolledM || (shiftedM > UNSEEN_MOVEMENT_M ? shiftedM : 0), 1);
      const limit = (run.stateAt("protection", turn.from) === "LZB" && figures.lzb_more_than_m) || figures.more_than_m;
      if (observed <= limit) continue;
      const { how } = turn;
      const [rows] = extent(rolledM ? moved : forbidden);
      const breach = { rows, limit, observed, unit: "m" };
      if (how === "unknown") yield { rows, missing: noChannel("reverser") };
      else if (how === "rollback") yield { ...breach, cause: how, doubt, ...SAYS[how] };
      else if (how === "set-back") {
        const open = observed > figures.longest_m && (turn.from === 0 || turn.to === run.length);
        yield unlessOrdered(run, { ...breach, doubt: open ? DOUBTS.otherCab : undefined, ...SAYS[how] });
      } else yield unlessOrdered(run, { ...breach, cause: how, doubt: DOUBTS.unlistedStation, ...SAYS[how] });
    }
  },
});
