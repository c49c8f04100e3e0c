/** When was there enough evidence for each violation? The rules say, by judging a run up to one row after another. */
import { columnsOf } from "../../ingest/kafka/events/columns.ts";
import { sliceEvents } from "../../ingest/kafka/events/events.ts";
import { type AlertFinding, isSameEvent } from "../../pipeline/alerts/alert.ts";
import { checkRun } from "../../pipeline/judging/check.ts";
import type { Judging } from "../../pipeline/stream/shared-folder.ts";
import { piecesOf } from "../../pipeline/stream/sources/pieces.ts";

export interface Evidence {
  finding: AlertFinding;
  /** The first event with which the run has this violation. */
  event: number;
}

/** Of the violations that the events from `first` on bring. */
export function evidenceIn(lines: string[], first: number, judging: Judging): Evidence[] {
  const events = columnsOf(Buffer.from(`${lines.join("\n")}\n`), lines.length).view();
  const violationsTo = (count: number): AlertFinding[] =>
    piecesOf(sliceEvents(events, 0, count), undefined, judging)
      .pieces.flatMap(({ runs }) => runs.map((run) => checkRun(run, judging.resolver)))
      .flatMap(({ run: { train, vehicle }, judgement }) =>
        judgement.findings.flatMap((it) =>
          it.kind === "violation" ? { ...it, train, vehicle, driver: null, run_id: null } : [],
        ),
      );
  const late = violationsTo(lines.length).filter(({ sample_end }) => sample_end >= first);
  return late.flatMap((finding) => {
    let event = Math.max(first - 1, finding.sample_start);
    while (!violationsTo(event + 1).some((it) => isSameEvent(it, finding))) event++;
    return event < first ? [] : { finding, event };
  });
}
