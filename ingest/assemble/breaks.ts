/** Where one vehicle's ordered rows stop being one run. */
import type { Sentence } from "../../model/phrase.ts";
import { joinPhrases, phrase } from "../../model/phrase.ts";
import type { Recording } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";
import { GAP_MS, idleGapMs, LONGEST_GAP_MS } from "../draft/defaults.ts";
import { duration } from "../draft/draft.ts";
import { type Ruler, rulersOf } from "../motion/ruler.ts";
import { describeGap, type Silence, silenceBefore } from "../motion/silence.ts";

/** After a longer silence the clock is in doubt, as when a recorder loses the date at power-up. */
const DOUBTFUL_SILENCE_MS = 7 * 86_400_000;
/** No recorder is left off for longer, so the clock was set. */
const RESET_SILENCE_MS = 366 * 86_400_000;

/** A new run starts at `row`. The runs on both sides get the note. */
export interface Break {
  row: number;
  note?: { kind: string; message: Sentence };
  /** How far the clock was set ahead here. */
  clockLeapMs?: number;
}

export const SPLIT_THERE = phrase("The run is split there.", "La circulación se divide ahí.");

function breakAt(row: number, silence: Silence, idleMs: number): Break | undefined {
  const lapse = duration(silence.ms);
  const split = (kind: string, ...parts: (Sentence | false)[]) => ({
    row,
    note: { kind, message: joinPhrases([...parts, SPLIT_THERE]) },
    ...((silence.clockLeapt || silence.ms > RESET_SILENCE_MS) && { clockLeapMs: silence.ms }),
  });
  if (silence.clockLeapt) {
    return split(
      "clock-jump",
      phrase(
        "The clock leapt {lapse} ahead while the train ran on.",
        "El reloj se adelantó {lapse} con el tren en marcha.",
        { lapse },
      ),
    );
  }
  if (silence.ms > DOUBTFUL_SILENCE_MS) {
    const leap = phrase(
      "Time leaps {lapse} ahead: the recorder was off, or its clock was set.",
      "La hora salta {lapse}: el registrador estuvo apagado, o se ajustó su reloj.",
      { lapse },
    );
    return split("clock-jump", leap, silence.moved && describeGap(silence));
  }
  if (!silence.moved) return silence.ms > idleMs ? { row } : undefined;
  return silence.ms > Math.max(idleMs, LONGEST_GAP_MS) ? split("gap", describeGap(silence)) : undefined;
}

export function breaksIn(samples: Samples, { settings, traits }: Recording): Break[] {
  const { time } = samples;
  const breaks: Break[] = [];
  const shortMs = GAP_MS + (traits.timeStepS ?? 0) * 1000;
  let rulers: Ruler[] | undefined;
  for (let i = 1; i < time.length; i++) {
    if (time[i] - time[i - 1] <= shortMs) continue;
    rulers ??= rulersOf(samples);
    const found = breakAt(i, silenceBefore(samples, rulers, i), idleGapMs(settings));
    if (found) breaks.push(found);
  }
  return breaks;
}
