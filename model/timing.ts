/** How finely a recorder tells time, as its rows show it. */
import type { Traits } from "./run.ts";
import type { Samples } from "./samples.ts";

export type Timing = Required<Pick<Traits, "stepS" | "eventStepS" | "stampErrorS">>;

/** A long run is judged by this many of its intervals, evenly spread. */
const MOST_PROBES = 256;
/** An interval this far from the step, as a share of it, is a lost row or an extra one, and no jitter. */
const OFF_THE_BEAT = 0.45;

const quantile = (values: number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(values.length * share)] ?? 0;

/** The intervals between neighbouring rows without an event, since an event may have a row of its own. */
function probeIntervalsMs({ time, length, event }: Samples): number[] {
  const stride = Math.ceil(length / MOST_PROBES);
  const plain: number[] = [];
  const all: number[] = [];
  for (let row = 1; row < length; row += stride) {
    const ms = time[row] - time[row - 1];
    if (ms <= 0) continue;
    all.push(ms);
    if (!event?.codes[row] && !event?.codes[row - 1]) plain.push(ms);
  }
  return plain.length > 0 ? plain : all;
}

/** The finest step that the stamps are written in. */
function tickMs({ time, length }: Samples): number {
  let tick = 1000;
  for (let row = 0; row < length; row += Math.ceil(length / MOST_PROBES)) while (time[row] % tick >= 1) tick /= 10;
  return tick;
}

/** The step in which events are stamped: the clock's own where they fall between the regular rows. */
function eventStepMs(samples: Samples, stepMs: number): number {
  const { time, length, event } = samples;
  let [events, between, tick] = [0, 0, 1000];
  for (let row = 1; event && row < length - 1 && events < MOST_PROBES; row++) {
    if (event.codes[row] === 0) continue;
    events++;
    const [before, after] = [time[row] - time[row - 1], time[row + 1] - time[row]];
    if (before > 0 && after > 0 && before + after < (1 + OFF_THE_BEAT) * stepMs) between++;
    while (time[row] % tick >= 1) tick /= 10;
  }
  return between > 0 && 3 * between >= events ? Math.min(tick, stepMs) : stepMs;
}

/** What `known` states, and for the rest what the rows show. */
export function timingOf(samples: Samples, known: Traits): Timing {
  const { stepS, eventStepS, stampErrorS } = known;
  if (stepS !== undefined && eventStepS !== undefined && stampErrorS !== undefined) {
    return { stepS, eventStepS, stampErrorS };
  }
  if (known.onChange || known.timeStepS) {
    const tickS = stepS ?? known.timeStepS ?? tickMs(samples) / 1000;
    return { stepS: tickS, eventStepS: tickS, stampErrorS: stampErrorS ?? 0 };
  }
  const intervals = probeIntervalsMs(samples);
  const stepMs = stepS === undefined ? quantile(intervals, 0.5) || 1000 : stepS * 1000;
  const jitters = intervals.map((ms) => Math.abs(ms - stepMs)).filter((ms) => ms < OFF_THE_BEAT * stepMs);
  return {
    stepS: stepMs / 1000,
    eventStepS: eventStepMs(samples, stepMs) / 1000,
    stampErrorS: stampErrorS ?? quantile(jitters, 0.75) / 1000,
  };
}
