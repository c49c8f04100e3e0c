/** Looks through the samples of the runs that went over a stretch, a few runs at a time. */

import type { Line } from "../../model/line.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { DAY_MS, startOfDay } from "../../model/time-zone.ts";
import type { Store } from "../../store/core/store.ts";
import { readRuns } from "../../store/runs.ts";
import { WITH_FIRST_LINE } from "../queries/stored-run.ts";
import { iso, onWay } from "./moments.ts";
import type { Answer } from "./shapes.ts";

export type AnswerRow = Answer["rows"][number];
export type Found = Pick<Answer, "rows" | "notes" | "time_zone">;

const MOST_RUNS = 5000;
const RUNS_AT_ONCE = 100;

/** From the start of `from` to the end of `to`, in a zone. */
export function instantsOf(timeZone: string, days: { from?: string; to?: string }): { from: string; to: string } {
  const after = days.to && iso(Date.parse(days.to) + DAY_MS).slice(0, 10);
  return {
    from: days.from ? iso(startOfDay(timeZone, days.from)) : "0001-01-01T00:00:00.000Z",
    to: after ? iso(startOfDay(timeZone, after)) : "9999-01-01T00:00:00.000Z",
  };
}

export interface Scan {
  line: Line;
  pks: number[];
  days: { from?: string; to?: string };
  /** Runs that never went faster are passed over. */
  above?: number;
  /** Narrows the period further. */
  during?: { from?: string; to?: string };
  /** Gives undefined for a run that lacks what is needed to tell. */
  look(run: Run): (AnswerRow & { time: string; row: number })[] | undefined;
}

export async function scanRuns(store: Store, { line, pks, days, above, during, look }: Scan): Promise<Found> {
  const time_zone = line.timezone ?? "UTC";
  const period = instantsOf(time_zone, days);
  const from = iso(Math.max(Date.parse(period.from), Date.parse(during?.from ?? period.from)));
  const to = iso(Math.min(Date.parse(period.to), Date.parse(during?.to ?? period.to)));
  const runs = await store.rows<{ id: string; first_line: string }>(
    `SELECT id, first_line FROM (${WITH_FIRST_LINE}) WHERE line = $line AND "end" >= $from::TIMESTAMP AND start < $to::TIMESTAMP
       AND coalesce(pk_max >= $low AND pk_min <= $high, true) AND coalesce(max_speed > $above::DOUBLE, true)
     ORDER BY start DESC LIMIT ${MOST_RUNS + 1}`,
    { line: line.id, from, to, low: Math.min(...pks), high: Math.max(...pks), above },
  );
  const ids = runs.slice(0, MOST_RUNS).map(({ id }) => id);
  const firstLines = new Map(runs.map(({ id, first_line }) => [id, first_line]));
  const rows: AnswerRow[] = [];
  let unknown = 0;
  while (ids.length > 0) {
    for (const run of await readRuns(store, ids.splice(0, RUNS_AT_ONCE))) {
      const found = run.samples.pk && look(onWay({ line: line.id, sections: [] }, run, firstLines.get(run.id) ?? null));
      if (!found) unknown++;
      for (const { row, ...rest } of found?.filter(({ time }) => time >= from && time < to) ?? []) {
        const driver = textAt(run.samples.driver, row) ?? run.driver;
        rows.push({ run_id: run.id, train: run.train, vehicle: run.vehicle, driver, ...rest });
      }
    }
  }
  const notes: Sentence[] = [];
  if (unknown > 0) {
    notes.push(
      phrase(
        "Runs whose recording cannot answer this: {unknown}.",
        "Circulaciones cuyo registro no permite responder: {unknown}.",
        { unknown },
      ),
    );
  }
  if (runs.length > MOST_RUNS) {
    notes.push(
      phrase(
        "Only the latest {most} runs were looked at. Shorten the period.",
        "Solo se miraron las últimas {most} circulaciones. Acorte el periodo.",
        { most: MOST_RUNS },
      ),
    );
  }
  return { time_zone, rows: rows.sort((a, b) => String(b.time).localeCompare(String(a.time))), notes };
}
