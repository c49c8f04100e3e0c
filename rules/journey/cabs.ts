/** What shows that someone was at the controls, and that the train changed ends. */
import { clip, firstFrom, type Stretch } from "../kernels/stretches.ts";
import type { Witness } from "./witness.ts";

export const ASFA_BUTTONS = ["acknowledge", "override", "alarm_acknowledge", "speed_increase"];

/** Whether this vehicle's driver asked for power or pressed a button on some rows. */
export function workedControls(run: Witness, rows: Stretch): boolean {
  const pressed = (firstFrom(run.events(...ASFA_BUTTONS), rows.from) ?? rows.to) < rows.to;
  return pressed || clip(run.settings("traction"), rows).some(({ value = 0 }) => value > 0);
}

/** The stop that ends at a row, with the last row before it and the first after it. */
export function stopEndingAt({ moving }: Witness, row: number): Stretch {
  return { from: Math.max(0, (moving.findLast(({ to }) => to <= row)?.to ?? 0) - 1), to: row + 1 };
}

/**
 * Whether the train changed ends during a stop. Another cab or another driver is `sure`. A cab that was shut down and
 * opened again is `likely`, since the driver may have opened the same one.
 */
export function changeOfEnds(run: Witness, { from, to }: Stretch): "sure" | "likely" | undefined {
  const { driver, train } = run.samples;
  const [before, after] = [run.stateAt("cab", from), run.stateAt("cab", to - 1)];
  if (before && after && before !== "none" && after !== "none") return before === after ? undefined : "sure";
  if ([driver, train].some((text) => text && text.codes[from] !== text.codes[to - 1])) return "sure";
  const shutDown = [...run.where("reverser", "neutral"), ...run.where("cab", "none"), ...run.where("asfa", "off")];
  return shutDown.some((one) => one.from > from && one.to < to) ? "likely" : undefined;
}
