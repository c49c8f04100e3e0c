/** Where one vehicle's ordered rows stop being one run. */
import type { Recording } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";
import { GAP_MS, idleGapMs, LONGEST_GAP_MS } from "./defaults.ts";
import { duration } from "./draft.ts";
import { type Ruler, rulersOf } from "./ruler.ts";
import { describeGap, type Silence, silenceBefore } from "./silence.ts";

/** After a longer silence the clock is in doubt, as when a recorder loses the date at power-up. */
const DOUBTFUL_SILENCE_MS = 7 * 86_400_000;

/** A new run starts at `row`. The runs on both sides get the note. */
export interface Break {
  row: number;
  note?: { kind: string; message: string };
}

function breakAt(row: number, silence: Silence, idleMs: number): Break | undefined {
  const lapse = duration(silence.ms);
  const split = (kind: string, message: string) => ({
    row,
    note: { kind, message: `${message} The run is split there.` },
  });
  if (silence.clockLeapt) return split("clock-jump", `The clock leapt ${lapse} ahead while the train ran on.`);
  if (silence.ms > DOUBTFUL_SILENCE_MS) {
    const moved = silence.moved ? ` ${describeGap(silence)}` : "";
    return split("clock-jump", `Time leaps ${lapse} ahead: the recorder was off, or its clock was set.${moved}`);
  }
  if (!silence.moved) return silence.ms > idleMs ? { row } : undefined;
  return silence.ms > Math.max(idleMs, LONGEST_GAP_MS) ? split("gap", describeGap(silence)) : undefined;
}

export function breaksIn(samples: Samples, { settings, traits }: Recording): Break[] {
  const { time, line } = samples;
  const breaks: Break[] = [];
  const shortMs = GAP_MS + (traits.timeStepS ?? 0) * 1000;
  let rulers: Ruler[] | undefined;
  for (let i = 1, lastLine = line?.codes[0] ?? 0; i < time.length; i++) {
    let found: Break | undefined;
    if (time[i] - time[i - 1] > shortMs) {
      rulers ??= rulersOf(samples);
      found = breakAt(i, silenceBefore(samples, rulers, i), idleGapMs(settings));
    }
    if (line !== undefined && line.codes[i] !== lastLine && line.codes[i] !== 0) {
      if (lastLine !== 0) found ??= { row: i };
      lastLine = line.codes[i];
    }
    if (found) breaks.push(found);
  }
  return breaks;
}
