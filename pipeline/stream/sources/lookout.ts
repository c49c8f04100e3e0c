/**
 * A worker cannot judge a whole fleet's runs every second. For one vehicle, this says how urgent its latest events
 * are, and whether they hold something new. Alerts come only from judging the whole run, which it merely brings forward.
 */
import type { Entry } from "../../../ingest/kafka/events/entry.ts";
import { CHANNELS, FIRST_CODE, FIRST_TEXT } from "../../../ingest/kafka/events/fields.ts";
import type { CheckedRun } from "../../judging/check.ts";
import { type Foresight, foresee } from "./foresight.ts";
import { URGENCY } from "./source.ts";

const [SPEED, CAB_LIMIT, EVENT, ASPECT] = ["speed", "cab_limit", "event", "aspect"].map((name) => CHANNELS.get(name));
/** The short deadlines of the rules, such as that for an acknowledgement, have run out this long after an event. */
const AFTER_AN_EVENT_MS = [0, 4000, 11_000];
/** Most events are these, which ask nothing of the driver. */
const ASK_NOTHING = ["L3", "L4", "via_libre"];
const LONGEST_STEP_MS = 30_000;
const MOST_LOOKS = 60;
const RENEW_FORESIGHT_M = 4000;

export class Lookout {
  urgency = URGENCY.eventful;
  private foresight?: Foresight;
  private metres = 0;
  private timeMs = Number.NaN;
  private kmh = Number.NaN;
  private cabLimitKmh = Infinity;
  /** When, by the recorder's clock, earlier events call for another look. */
  private lookAgainMs: number[] = [];
  private readonly states: (number | string)[] = [];
  /** What the last glance found. */
  private found = new Set<string>();

  /** Takes each new event. Until a run has been looked at, as in a backlog, it does nothing. */
  see({ timeMs, cells, channels, numbers, texts }: Entry): void {
    if (this.foresight === undefined) return;
    const [stepMs, lastKmh] = [timeMs - this.timeMs, this.kmh];
    let eventful = !(stepMs >= 0 && stepMs <= LONGEST_STEP_MS);
    for (let cell = 0; cell < cells; cell++) {
      const channel = channels[cell];
      if (channel === SPEED) this.kmh = Math.abs(numbers[cell]);
      else if (channel === CAB_LIMIT) this.cabLimitKmh = numbers[cell];
      else if (channel === EVENT || channel === ASPECT) eventful ||= !ASK_NOTHING.includes(texts[cell]);
      else if (channel >= FIRST_CODE) {
        const value = channel < FIRST_TEXT ? numbers[cell] : texts[cell];
        eventful ||= this.states[channel] !== value;
        this.states[channel] = value;
      }
    }
    // A start may be a rolling away, or a turning back.
    eventful ||= lastKmh === 0 && this.kmh > 0;
    if (stepMs > 0) [this.timeMs, this.metres] = [timeMs, this.metres + (stepMs * (lastKmh + this.kmh)) / 7200];
    if (eventful && this.lookAgainMs.length < MOST_LOOKS)
      this.lookAgainMs.push(...AFTER_AN_EVENT_MS.map((ms) => this.timeMs + ms));
    const limit = Number.isNaN(this.metres) ? undefined : this.foresight.limitAt(this.metres);
    if (this.kmh > Math.min(limit ?? Infinity, this.cabLimitKmh)) this.urgency = URGENCY.overLimit;
    else if (
      limit === undefined ||
      this.metres > RENEW_FORESIGHT_M ||
      this.lookAgainMs.some((ms) => ms <= this.timeMs)
    ) {
      this.urgency = Math.max(this.urgency, URGENCY.eventful);
    }
  }

  /** Call it with the latest run, or its latest rows, each time that they have been judged. */
  looked(latest: CheckedRun | undefined, lastEventMs: number): void {
    this.urgency = latest ? URGENCY.none : URGENCY.eventful;
    this.lookAgainMs = this.lookAgainMs.filter((ms) => ms > lastEventMs);
    this.foresight = latest && foresee(latest);
    this.kmh = latest?.run.samples.speed.findLast(Number.isFinite) ?? Number.NaN;
    [this.timeMs, this.metres] = [lastEventMs, 0];
  }

  /** Whether the latest rows show a finding that the last glance did not. The first rows lack their past, and do not count. */
  isNews(runs: CheckedRun[], firstMs: number, lastMs: number): boolean {
    const halfMs = (firstMs + lastMs) / 2;
    const latest = runs.flatMap(({ judgement }) => judgement.findings).filter(({ end }) => Date.parse(end) >= halfMs);
    const found = latest.map(({ rule, cause, kind, severity, start }) =>
      [rule, cause, kind, severity, Date.parse(start) >= halfMs && start].join(),
    );
    const news = found.some((it) => !this.found.has(it));
    this.found = new Set(found);
    return news;
  }
}
