/** A speedometer on the same worn wheel as the counter is off by as much. */
import { ranKm } from "../../model/network/path.ts";
import { phrase } from "../../model/phrase.ts";
import { Bounds } from "../motion/bounds.ts";
import type { Placing } from "./placing.ts";

/** A smaller error is within what a speedometer is read to. Our default. */
const LEAST_SHARE = 0.005;
/** The speeds add up to the counter's distance this closely when one wheel gives both. */
const SAME_WHEEL = 0.007;

/** Bounds the speed of some rows by what was recorded and what the stops show. `wheel` is the true metres in a counted one. */
export function boundSpeeds(
  { draft, travel }: Placing,
  first: number,
  last: number,
  wheel: number,
  error: number,
): void {
  const { samples } = draft;
  const { speed, speed_low, speed_high } = samples;
  if (!speed || Math.abs(wheel - 1) <= Math.max(error, LEAST_SHARE)) return;
  const bySpeedM = 1000 * ranKm({ ...samples, odometer: undefined }, first, last);
  if (!(Math.abs(bySpeedM / (travel.pathM[last] - travel.pathM[first]) - 1) <= SAME_WHEEL)) return;
  const bounds = Object.assign(new Bounds(draft), { low: speed_low?.slice(), high: speed_high?.slice() });
  // A driver whose speedometer reads low is not accused of what it did not show.
  const [least, most] = wheel < 1 ? [wheel - error, wheel + error] : [1, wheel];
  for (let row = first; row <= last; row++) {
    const [low, high] = bounds.has(row) ? [bounds.low?.[row] ?? 0, bounds.high?.[row] ?? 0] : [speed[row], speed[row]];
    if (high > 0) bounds.allow(row, low * least, high * most);
  }
  bounds.save();
  const message = phrase(
    "The speed comes from the same wheel as the distance. An excess is a violation only if it remains both as recorded and with the wheel's error taken out.",
    "La velocidad procede de la misma rueda que la distancia. Un exceso solo es infracción si se mantiene tanto tal como se registró como al descontar el error de la rueda.",
  );
  draft.note("wheel", message);
}
