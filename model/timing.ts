/** How finely a recorder tells time, as its rows show it. */
import type { Traits } from "./run.ts";
import type { Samples } from "./samples.ts";

export type Timing = Required<Pick<Traits, "stepS" | "eventStepS" | "stampErrorS" | "steady">>;

/** A long run is judged by this many of its intervals, evenly spread. */
const MOST_PROBES = 256;
/** An interval this far from the step, as a share of it, is a lost row or an extra one, and no jitter. */
const OFF_THE_BEAT = 0.45;
/** A recorder is steady when this share of its intervals, and no fewer than this, are on the beat. */
const STEADY_SHARE = 0.7;
const FEWEST_PROBES = 8;

/** 0 where there are no values. */
export const quantile = (values: number[], share: number): number =>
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
  const { stepS, eventStepS, stampErrorS, steady = false } = known;
  if (stepS !== undefined && eventStepS !== undefined && stampErrorS !== undefined) {
    return { stepS, eventStepS, stampErrorS, steady };
  }
  if (known.onChange || known.timeStepS) {
    const tickS = stepS ?? known.timeStepS ?? tickMs(samples) / 1000;
    return { stepS: tickS, eventStepS: tickS, stampErrorS: stampErrorS ?? 0, steady };
  }
  const intervals = probeIntervalsMs(samples);
  const stepMs = stepS === undefined ? quantile(intervals, 0.5) || 1000 : stepS * 1000;
  const jitters = intervals.map((ms) => Math.abs(ms - stepMs)).filter((ms) => ms < OFF_THE_BEAT * stepMs);
  const onTheBeat = intervals.length >= FEWEST_PROBES && jitters.length >= STEADY_SHARE * intervals.length;
  if (!onTheBeat && stepS === undefined) {
    // Rows at uneven times are written when something happens, so each is as exact as the clock.
    return { stepS: stepMs / 1000, eventStepS: tickMs(samples) / 1000, stampErrorS: stampErrorS ?? 0, steady: false };
  }
  return {
    stepS: stepMs / 1000,
    eventStepS: eventStepMs(samples, stepMs) / 1000,
    stampErrorS: stampErrorS ?? quantile(jitters, 0.75) / 1000,
    steady: true,
  };
}

const YEAR_MS = 366 * 86_400_000;
/** A clock that has lost its date starts again from one of these. */
const EPOCHS_MS = [1970, 1980, 1990, 2000].map((year) => Date.UTC(year, 0, 15));

/**
 * The periods in which a run may really have taken place, beside the one that its clock gives. A clock that was set next to
 * the run may have been right under its other setting, unless that is years in the past.
 */
export function otherPeriodsOf({
  samples: { time },
  traits,
}: {
  samples: Samples;
  traits: Traits;
}): [fromMs: number, toMs: number][] {
  const shiftsMs = traits.clockShiftsS?.map((seconds) => seconds * 1000).filter((ms) => ms > -YEAR_MS) ?? [];
  if (shiftsMs.length > 0) return shiftsMs.map((ms) => [time[0] + ms, time[time.length - 1] + ms]);
  return EPOCHS_MS.some((ms) => Math.abs(time[0] - ms) < YEAR_MS / 12)
    ? [[time[0] + YEAR_MS, Number.MAX_SAFE_INTEGER]]
    : [];
}
