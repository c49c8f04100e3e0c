import type { AspectChange } from "../../../model/aspect-log.ts";
import { labelKey } from "../../../model/label.ts";
import type { Line } from "../../../model/line.ts";
import type { Run } from "../../../model/run.ts";
import { DAY_MS, MINUTE_MS } from "../../../model/time-zone.ts";
import { hoursOf } from "./common.ts";

/** The two clocks may differ, and what a signal did just before or after a run bears on it. */
const MARGIN_MS = 10 * MINUTE_MS;

/** The signalling's log during a run, oldest first, and what each signal last showed in the day before it. */
export function aspectFinder(all: AspectChange[]): (run: Run, lines: Line[]) => AspectChange[] | undefined {
  const timed = all.map((change) => ({ change, ms: Date.parse(change.time) })).sort((a, b) => a.ms - b.ms);
  return (run, lines) => {
    if (all.length === 0) return undefined;
    const [startMs, endMs] = hoursOf(run);
    const ids = new Map(lines.map(({ id }) => [labelKey(id), id]));
    const kept = new Map<string | number, AspectChange>();
    for (const [place, { change, ms }] of timed.entries()) {
      if (ms > endMs + MARGIN_MS) break;
      if (ms < startMs - DAY_MS) continue;
      const line = change.line && ids.get(labelKey(change.line));
      if (change.line && !line) continue;
      const key = ms < startMs - MARGIN_MS ? `${line} ${change.signal}` : place;
      kept.delete(key);
      kept.set(key, { ...change, line });
    }
    return kept.size > 0 ? [...kept.values()] : undefined;
  };
}
