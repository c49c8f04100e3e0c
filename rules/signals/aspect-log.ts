/** What the signalling's own log says that each signal showed as the train passed it. */

import type { AspectChange } from "../../model/aspect-log.ts";
import { perObject } from "../../model/cache.ts";
import type { Aspect } from "../../model/channels.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Journey } from "../journey/journey.ts";
import type { Signal } from "./listed.ts";
import { passagesOfSignal } from "./listed.ts";

/** How far the signalling's clock usually is from a recorder's, and how far CIAF has found it to be. */
export const CLOCKS_APART_SECONDS = { usually: 30, atMost: 200 };

const bySignal = perObject((log: AspectChange[]) =>
  groupBy(
    log.map(({ time, signal, aspect }) => ({ ms: Date.parse(time), signal, aspect })),
    ({ signal }) => labelKey(signal),
  ),
);

/** Every aspect that a signal showed between two times after a row, in order. None if the log starts later. */
export function loggedAspects(run: Journey, signal: Signal, row: number, fromS: number, toS: number): Aspect[] {
  const changes = (run.reference.aspects && bySignal(run.reference.aspects).get(labelKey(signal.id))) ?? [];
  const first = changes.findLastIndex(({ ms }) => ms <= run.time[row] + fromS * 1000);
  const shown = first < 0 ? [] : changes.slice(first).filter(({ ms }) => ms <= run.time[row] + toS * 1000);
  return shown.map(({ aspect }) => aspect).filter((aspect, i, all) => aspect !== all[i - 1]);
}

/**
 * The aspect of each listed signal that the train passed, where the two clocks leave no room for another.
 * The train itself puts a signal back to stop, so a last change to stop says nothing of what its driver saw.
 */
export function aspectsFromLog(run: Journey): { row: number; aspect: Aspect }[] {
  if (!run.reference.aspects?.length) return [];
  const logged = bySignal(run.reference.aspects);
  const { usually } = CLOCKS_APART_SECONDS;
  return run.line.signals
    .filter(({ id }) => logged.has(labelKey(id)))
    .flatMap((signal) =>
      passagesOfSignal(run, signal).flatMap(({ to }) => {
        const row = to - 1;
        const shown = loggedAspects(run, signal, row, -usually, usually);
        const seen = shown.length > 1 && shown.at(-1) === "parada" ? shown.slice(0, -1) : shown;
        return seen.length === 1 ? { row, aspect: seen[0] } : [];
      }),
    );
}
