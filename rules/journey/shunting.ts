/** Shunting and propelling, which recorders seldom log: the recording's, else what the rest of it shows. */
import { clip, overlay, type Step, type Stretch, stretchAt, union, withValue } from "../kernels/stretches.ts";
import { rowsExcused, rowsIn } from "./places.ts";
import { metresRun } from "./shift.ts";
import type { Witness } from "./witness.ts";

/** A longer run with the reverser in reverse may be a locomotive that hauls from its other cab. */
const LONGEST_SETTING_BACK_M = 5000;

const under = (inferred: Step[], recorded: Step[]): Step[] =>
  inferred.length === 0
    ? recorded
    : overlay(
        overlay(recorded, inferred),
        recorded.filter((step) => step.value),
      );

/** Going to and fro inside a shunting zone, from rest to rest. A train that only crosses the zone is not shunting. */
function toAndFro(run: Witness): Stretch[] {
  const { legs } = run.course;
  const backing = run.where("reverser", "reverse");
  if (run.line.shunting_zones.length === 0 || (legs.length < 2 && backing.length === 0)) return [];
  const zones = union(run.line.shunting_zones.flatMap((zone) => rowsIn(run, zone, "possibly")));
  return legs.filter((leg) => {
    const moved = clip(run.moving, leg);
    if (moved.length === 0) return false;
    const [from, to] = [moved[0].from, moved[moved.length - 1].to];
    const fromRestToRest = from > 0 && to < run.length;
    return (stretchAt(zones, from)?.to ?? 0) >= to && (fromRestToRest || stretchAt(backing, from));
  });
}

export function movementSteps(run: Witness, recorded: Step[]): Step[] {
  if (recorded.every((step) => step.value)) return recorded;
  const shown = union([...run.where("asfa_mode", "MBRA"), ...run.where("etcs_mode", "SH"), ...toAndFro(run)]);
  return under(withValue(shown, "shunting"), recorded);
}

/** A locomotive that sets back with its train pushes it. A unit that is driven forwards pushes nothing. */
export function propellingSteps(run: Witness, recorded: Step[]): Step[] {
  if (recorded.every((step) => step.value)) return recorded;
  const { kind, light_engine } = run.train;
  if (kind === "multiple_unit" || light_engine)
    return under(withValue(run.where("reverser", "forward"), "0"), recorded);
  if (kind !== "locomotive_hauled") return recorded;
  const pushing = run
    .where("reverser", "reverse")
    .filter(
      (back) =>
        metresRun(run, back.from, back.to - 1) <= LONGEST_SETTING_BACK_M ||
        clip(rowsExcused(run, "reverse"), back).length > 0,
    );
  return under(withValue(pushing, "1"), recorded);
}
