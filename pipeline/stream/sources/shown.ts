/** A source's open runs, as the owner was last told of them. */
import { placeAfter } from "../../../ingest/draft/columns.ts";
import type { Samples } from "../../../model/samples.ts";
import type { CheckedRun } from "../../judging/check.ts";
import type { OpenRun } from "../status.ts";

const MOST_OPEN_FINDINGS = 100;
const PROGRESS_EVERY_MS = 5000;

export function openRunOf({ run, judgement: { verdict, findings } }: CheckedRun): OpenRun {
  const { name, train, vehicle, line, samples } = run;
  const violations = findings.filter(({ kind }) => kind === "violation").length;
  const end = new Date(samples.time[samples.length - 1]).toISOString();
  return {
    name,
    train,
    vehicle,
    line,
    start: new Date(samples.time[0]).toISOString(),
    end,
    judged_to: end,
    pk: samples.pk?.findLast(Number.isFinite) ?? null,
    speed: samples.speed.findLast(Number.isFinite) ?? null,
    samples: samples.length,
    verdict,
    violations,
    advisories: findings.length - violations,
    findings: findings.slice(-MOST_OPEN_FINDINGS),
    updated_at: new Date().toISOString(),
  };
}

export class Shown {
  private runs: OpenRun[] = [];
  private atMs = 0;
  /** The time of the last event that they tell of, by the recorder's own clock. */
  private toMs = 0;

  judged(runs: CheckedRun[], toMs: number, nowMs: number): OpenRun[] {
    [this.runs, this.toMs, this.atMs] = [runs.map(openRunOf), toMs, nowMs];
    return this.runs;
  }

  isStale(nowMs: number): boolean {
    return this.runs.length > 0 && nowMs - this.atMs >= PROGRESS_EVERY_MS;
  }

  /** Moves the latest run on to the last of these events, so that a page shows where the train is between two judgements. */
  moved({ time, pk, speed }: Samples, nowMs: number): OpenRun[] | undefined {
    const [latest, lastMs] = [this.runs[this.runs.length - 1], time[time.length - 1]];
    this.atMs = nowMs;
    if (!(lastMs > this.toMs)) return undefined;
    this.runs = this.runs.with(-1, {
      ...latest,
      end: new Date(Date.parse(latest.end) + lastMs - this.toMs).toISOString(),
      pk: pk?.findLast(Number.isFinite) ?? latest.pk,
      speed: speed?.findLast(Number.isFinite) ?? latest.speed,
      samples: latest.samples + time.length - placeAfter(time, this.toMs),
      updated_at: new Date().toISOString(),
    });
    this.toMs = lastMs;
    return this.runs;
  }
}
