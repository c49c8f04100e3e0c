/** Speed and position as witnesses of each other. */
import { FLAG } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import { GAP_MS, POSITION_NOISE_M } from "../draft/defaults.ts";
import { type Draft, duration, length } from "../draft/draft.ts";
import type { Ruler } from "./ruler.ts";

const WINDOW_MS = 30_000;
/** The share of a distance by which the two may differ, on top of the position's noise. */
const DISAGREEMENT = 0.1;
const STUCK_POSITION_M = 500;
const SHORTEST_COMPARED_M = 2000;
const SUSPECT = FLAG.suspectSpeed | FLAG.suspectPosition | FLAG.suspectTime;

/** Whether the position shows, for two windows running, another speed than the one on rows `from` to `to`. */
function deniesSpeed(draft: Draft, ruler: Ruler, kmh: number, from: number, to: number): boolean {
  const { time } = draft.samples;
  for (let i = from, start = -1, denials = 0; i <= to; i++) {
    if (draft.has(SUSPECT, i) || (!draft.traits.onChange && time[i] - time[i - 1] > GAP_MS)) start = -1;
    if (!ruler.knows(i) || draft.has(SUSPECT, i)) continue;
    if (start < 0) start = i;
    if (time[i] - time[start] < WINDOW_MS) continue;
    const expected = (kmh * (time[i] - time[start])) / 3600;
    const differs = Math.abs(ruler.travelled(start, i) - expected) > POSITION_NOISE_M + DISAGREEMENT * expected;
    denials = differs ? denials + 1 : 0;
    if (denials === 2) return true;
    start = i;
  }
  return false;
}

function flagStuckSpeed(draft: Draft, ruler: Ruler, speed: Float64Array): void {
  const { time } = draft.samples;
  for (let from = 0, to = 0; from < speed.length; from = ++to) {
    if (Number.isNaN(speed[from])) continue;
    while (to + 1 < speed.length && (speed[to + 1] === speed[from] || Number.isNaN(speed[to + 1]))) to++;
    const ms = time[to] - time[from];
    if (ms < 2 * WINDOW_MS || !deniesSpeed(draft, ruler, speed[from], from, to)) continue;
    draft.flag(FLAG.suspectSpeed, from, to);
    const message = phrase(
      "The speed stays at {kmh} km/h for {lapse}, and the position says otherwise.",
      "La velocidad se queda en {kmh} km/h durante {lapse}, y la posición lo desmiente.",
      { kmh: speed[from], lapse: duration(ms) },
    );
    draft.note("stuck-sensor", message, from, to);
  }
}

function flagStuckPosition(draft: Draft, ruler: Ruler, speed: Float64Array): void {
  const { time } = draft.samples;
  for (let from = 0, to = 0; from < speed.length; from = ++to) {
    let metres = 0;
    for (; to + 1 < speed.length && ruler.metres(from, to + 1) === 0; to++) {
      const ms = time[to + 1] - time[to];
      if (ms <= GAP_MS && !draft.has(SUSPECT, to)) metres += (Math.min(speed[to], speed[to + 1]) * ms) / 3600 || 0;
    }
    if (metres <= STUCK_POSITION_M) continue;
    draft.flag(FLAG.suspectPosition, from + 1, to);
    const message = phrase(
      "The position stands still while the speeds add up to {far}.",
      "La posición no cambia mientras las velocidades suman {far}.",
      { far: length(metres) },
    );
    draft.note("stuck-sensor", message, from, to);
  }
}

/** A wrong unit or wheel size shows as speeds that do not add up to the distance. */
function noteMismatch(draft: Draft, ruler: Ruler, speed: Float64Array): void {
  const { time } = draft.samples;
  let bySpeed = 0;
  let byPosition = 0;
  for (let i = 1, start = 0, metres = 0; i < speed.length; i++) {
    const ms = time[i] - time[i - 1];
    metres += ms > GAP_MS || draft.has(SUSPECT, i) ? Number.NaN : ((speed[i - 1] + speed[i]) * ms) / 7200;
    if (time[i] - time[start] < WINDOW_MS || !ruler.knows(i)) continue;
    const travelled = draft.has(SUSPECT, start) ? Number.NaN : ruler.travelled(start, i);
    if (metres + travelled >= 0) {
      bySpeed += metres;
      byPosition += travelled;
    }
    start = i;
    metres = 0;
  }
  if (Math.max(bySpeed, byPosition) < SHORTEST_COMPARED_M) return;
  if (Math.abs(bySpeed - byPosition) <= 2 * DISAGREEMENT * byPosition) return;
  const message = phrase(
    "The speeds add up to {bySpeed} where the position moves {byPosition}. Check the units of both in the profile.",
    "Las velocidades suman {bySpeed} y la posición avanza {byPosition}. Revise las unidades de ambas en el perfil.",
    { bySpeed: length(bySpeed), byPosition: length(byPosition) },
  );
  draft.note("speed-mismatch", message);
}

export function flagStuckSensors(draft: Draft, ruler: Ruler): void {
  const { speed } = draft.samples;
  if (!speed || draft.traits.timeStepS) return;
  flagStuckPosition(draft, ruler, speed);
  flagStuckSpeed(draft, ruler, speed);
  noteMismatch(draft, ruler, speed);
}
