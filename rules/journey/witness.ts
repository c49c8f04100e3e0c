import { remember } from "../../model/cache.ts";
import { type CodeChannelName, FLAG, type NumberChannelName, type ValueOf, valueOfCode } from "../../model/channels.ts";
import type { Line } from "../../model/line.ts";
import type { OrderKind } from "../../model/order.ts";
import type { Reference } from "../../model/reference.ts";
import type { PositionChannel, QualityNote, Run, Traits } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";
import { type Timing, timingOf } from "../../model/timing.ts";
import { type Chunks, raiseFastest, summarise } from "../kernels/chunks.ts";
import {
  around,
  bisect,
  clip,
  firstReaching,
  type Step,
  type Stretch,
  stepsOfCodes,
  stepsOfNumbers,
  stretchAt,
  union,
} from "../kernels/stretches.ts";
import { type Consist, consistOf } from "./consist.ts";
import { eventsOfLabel } from "./labels.ts";
import { type Course, surveyCourse } from "./legs.ts";
import { rolledM, STANDSTILL_KMH, surveyMotion } from "./motion.ts";
import { type OrderInForce, ordersFor } from "./orders.ts";
import { Flags, positionsOf, Speeds } from "./reconciled.ts";

/** What a rulebook says about reading a recording. */
export interface Assumptions {
  gapSeconds: number;
  /** The values that a state may have had where nothing gives it. */
  unrecorded: { regime: ValueOf<"regime">[]; propelling: ValueOf<"propelling">[] };
}

const BALISES = Array.from({ length: 11 }, (_, n) => `L${n + 1}`);
const NO_DOCUMENT = {};
/** Half the last place that a speed is kept to. */
const ROUNDING_KMH = 0.005;

function highest(values: Float64Array): number {
  let most = 0;
  for (let row = 0; row < values.length; row++) if (values[row] > most) most = values[row];
  return most;
}

function rowsSet(codes: Uint32Array): number[] {
  const found: number[] = [];
  const { length } = codes;
  for (let row = 0; row < length; row++) {
    while (row + 4 < length && (codes[row] | codes[row + 1] | codes[row + 2] | codes[row + 3]) === 0) row += 4;
    if (codes[row] !== 0) found.push(row);
  }
  return found;
}

const loggedEvents = ({ traits }: Witness) => new Set(traits.logs?.flatMap(eventsOfLabel));
const timingOfRun = ({ samples, traits }: Witness): Timing => timingOf(samples, traits);

function eventRows(run: Witness): Map<string, number[]> {
  const byName = new Map<string, number[]>();
  const { codes, values } = run.samples.event ?? { codes: [], values: [] };
  const listsOfCode: number[][][] = [];
  for (const row of run.marked("event")) {
    listsOfCode[codes[row]] ??= eventsOfLabel(values[codes[row]]).map((name) => {
      const list = byName.get(name) ?? [];
      byName.set(name, list);
      return list;
    });
    for (const list of listsOfCode[codes[row]]) list.push(row);
  }
  return byName;
}

/** What a run recorded, beside its reference data. Whatever is derived from it is worked out once. */
export class Witness {
  readonly samples: Samples;
  readonly traits: Traits;
  readonly length: number;
  readonly whole: Stretch;
  readonly time: Float64Array;
  /** The `FLAG` bits that any row has. */
  readonly flags: number;
  readonly quality: QualityNote[];
  /** The best estimate. NaN where nothing tells it, as `pk` is, so that such a row neither accuses nor clears. */
  readonly speed: Float64Array;
  readonly pk: Float64Array;
  /** The bounds of the true speed, with `leastKmh`. Accuse on the one that favours the driver, and clear on the other. */
  readonly greatestKmh: Float64Array;
  readonly located: boolean;
  readonly worstErrorM: number;
  readonly chunks: Chunks;
  readonly moving: Stretch[];
  readonly gaps: Stretch[];
  /** The gaps, and whatever else the train ran that no row shows. */
  readonly unseen: Stretch[];
  readonly topKmh: number;
  readonly course: Course;
  readonly line: Line;
  readonly train: Consist;
  readonly number: string | undefined;
  private readonly slackKmh: number;
  private readonly speeds: Speeds;
  private readonly flagSteps: Flags;
  private readonly ordersInForce: OrderInForce[];
  private least?: Float64Array;
  private readonly derived = new Map<unknown, unknown>();

  constructor(
    run: Run,
    readonly reference: Reference,
    readonly assumptions: Assumptions,
  ) {
    const { samples } = run;
    this.quality = run.quality;
    this.traits = run.traits;
    this.length = samples.length;
    this.whole = { from: 0, to: samples.length };
    this.time = samples.time;
    this.flagSteps = new Flags(samples.flags);
    this.flags = this.flagSteps.any;
    this.speeds = new Speeds(run, this.flagSteps);
    this.speed = this.speeds.best;
    this.greatestKmh = this.speeds.bound(1);
    const { pk, errorM } = positionsOf(run, this.flagSteps, this.speed);
    this.pk = pk;
    this.samples = errorM === samples.pk_error ? samples : { ...samples, pk_error: errorM };
    this.worstErrorM = errorM ? highest(errorM) : 0;
    const rounding = this.speeds.errorKmh > 0 ? 0 : (run.traits.slack?.speed ?? 0);
    this.slackKmh = Math.max(ROUNDING_KMH, rounding) + 1e-9;
    this.chunks = summarise(this.time, this.speed, this.pk, STANDSTILL_KMH);
    raiseFastest(this.chunks, this.greatestKmh, this.speeds.bounded);
    const motion = surveyMotion(run, this, this.chunks, this.flagged(FLAG.unseen), assumptions.gapSeconds);
    this.moving = motion.moving;
    this.gaps = motion.gaps;
    this.unseen = motion.unseen;
    this.topKmh = motion.topKmh;
    this.course = surveyCourse(this.samples, this.speed, this.pk, this.chunks);
    this.located = Number.isFinite(this.course.lowPk);
    this.line = reference.line;
    this.train = consistOf(reference.train ?? NO_DOCUMENT);
    this.number = run.train ?? this.train.number;
    const [firstMs, lastMs] = [this.time[0], this.time[this.length - 1]];
    this.ordersInForce = reference.orders
      ? ordersFor(reference.orders, this.line.id, this.number, firstMs, lastMs)
      : [];
  }

  get leastKmh(): Float64Array {
    return this.least ?? this.findLeast();
  }

  private findLeast(): Float64Array {
    this.least = this.speeds.bound(-1);
    return this.least;
  }

  /** An array that gives `leastKmh` on some rows. Most have no bounds, and need no copy of the run's speeds. */
  leastOn(rows: Stretch): Float64Array {
    return clip(this.speeds.bounded, rows).length > 0 ? this.leastKmh : this.speed;
  }

  /** `leastKmh[row]`, without working out the other rows. */
  leastAt(row: number): number {
    return this.speeds.boundAt(row, -1);
  }

  /** The rows that have any of these bits of `FLAG`. */
  flagged(bits: number): Stretch[] {
    return this.flagSteps.rows(bits);
  }

  /** The channel that the speed was held against or derived from at a row, if any has a sound reading near it. */
  witnessAt(row: number): PositionChannel | undefined {
    const { samples, traits } = this;
    const flags = samples.flags?.[row] ?? 0;
    const hasReading = (channel: PositionChannel) =>
      !(channel !== "odometer" && flags & FLAG.suspectPosition) &&
      !(channel === "pk" && flags & FLAG.derivedPosition) &&
      samples[channel]?.subarray(Math.max(0, row - 2), row + 3).some(Number.isFinite);
    return traits.witness && ([traits.witness, "lat", "pk", "odometer"] as const).find(hasReading);
  }

  /** What `derive` gives for this run, however many rules ask. */
  once<T>(derive: (run: this) => T): T {
    return (this.derived.get(derive) ?? remember(this.derived, derive, () => derive(this))) as T;
  }

  /** Whether the recorder is known to log one of these events. Only then is their absence evidence. */
  logs(...events: string[]): boolean {
    return events.some((name) => this.once(loggedEvents).has(name) || this.events(name).length > 0);
  }

  get timing(): Timing {
    return this.once(timingOfRun);
  }

  /** The least and the greatest true time from an event or a change of state on one row to that on a later one. */
  delayBetween(first: number, last: number): { leastS: number; greatestS: number } {
    const seconds = this.secondsBetween(first, last);
    const { eventStepS, stampErrorS } = this.timing;
    const doubtS = eventStepS + 2 * stampErrorS;
    return { leastS: seconds - doubtS, greatestS: seconds + doubtS };
  }

  /** The least speed above which a limit is surely exceeded, rounding aside. */
  barOver(limitKmh: number): number {
    return Math.max(limitKmh + this.slackKmh, STANDSTILL_KMH);
  }

  steps(channel: CodeChannelName | "track"): Step[] {
    return (this.derived.get(channel) ?? remember(this.derived, channel, () => this.findSteps(channel))) as Step[];
  }

  protected findSteps(channel: CodeChannelName | "track"): Step[] {
    const unknown = [{ from: 0, to: this.length, value: undefined }];
    if (channel === "track") {
      const { track } = this.samples;
      return track ? stepsOfCodes(track.codes, (code) => track.values[code] || undefined) : unknown;
    }
    const codes = this.samples[channel];
    return codes ? stepsOfCodes<string>(codes, (code) => valueOfCode(channel, code)) : unknown;
  }

  get hasBalises(): boolean {
    return BALISES.some((name) => this.events(name).length > 0);
  }

  settings(channel: NumberChannelName): Step<number>[] {
    const values = this.samples[channel];
    return values ? (remember(this.derived, channel, () => stepsOfNumbers(values)) as Step<number>[]) : [];
  }

  /** The rows on which a state has one of these values; `undefined` among them means "not known". */
  where<C extends CodeChannelName>(channel: C, ...values: (ValueOf<C> | undefined)[]): Stretch[] {
    const found = this.steps(channel).filter((step) => values.includes(step.value as ValueOf<C>));
    return found.length === 0 ? found : union(found);
  }

  stateAt<C extends CodeChannelName>(channel: C, row: number): ValueOf<C> | undefined {
    return stretchAt(this.steps(channel), row)?.value as ValueOf<C> | undefined;
  }

  /** The rows of these events, in order. */
  events(...names: string[]): readonly number[] {
    const byName = this.once(eventRows);
    const found = names.map((name) => byName.get(name)).filter((rows) => rows !== undefined);
    return found.length === 1 ? found[0] : ([] as number[]).concat(...found).sort((a, b) => a - b);
  }

  /** The rows that have any event, or any aspect. */
  marked(channel: "event" | "aspect"): number[] {
    const codes = this.samples[channel]?.codes;
    return codes ? (remember(this.derived, channel, () => rowsSet(codes)) as number[]) : [];
  }

  orders(...kinds: OrderKind[]): OrderInForce[] {
    return this.ordersInForce.filter((order) => kinds.includes(order.kind));
  }

  /** The first row at or after an instant; `length` when the recording ends before it. */
  rowAt(ms: number): number {
    return firstReaching(this.time, this.whole, ms);
  }

  secondsBetween(first: number, last: number): number {
    return (this.time[last] - this.time[first]) / 1000;
  }

  /** How long a stretch is proven to have lasted. */
  secondsOf({ from, to }: Stretch): number {
    const last = this.traits.onChange && to < this.length ? to : to - 1;
    return Math.max(0, this.secondsBetween(from, last) - (this.traits.timeStepS ?? 0));
  }

  /** Whether the recorder was silent, while the train moved, at some time between two rows. */
  hasGap(first: number, last: number): boolean {
    const { gaps } = this;
    return gaps.length > 0 && gaps[bisect(0, gaps.length, (k) => gaps[k].to - 1 > first)]?.from < last;
  }

  /** The nearest rows with a speed at or before a row, and at or after it. Either may be off the run's end. */
  speedsAround(row: number): [before: number, after: number] {
    return around(this.speed, row);
  }

  /** The position of a row, or of a neighbour within a few seconds of it. */
  pkAt(row: number): number | null {
    if (!this.located) return null;
    if (!Number.isNaN(this.pk[row])) return this.pk[row];
    const near = around(this.pk, row).find((other) => Math.abs(this.secondsBetween(row, other)) <= 5);
    return near === undefined ? null : this.pk[near];
  }

  rolledM(first: number, last: number): number {
    return rolledM(this.time, this.speed, first, Math.min(last, this.length - 1), this.traits.onChange);
  }
}
