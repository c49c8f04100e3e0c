import { addDays } from "../../model/calendar.ts";
import { localDay } from "../../model/time-zone.ts";
import { rowDigest } from "../../store/core/custody-log.ts";
import type { Store } from "../../store/core/store.ts";
import { type IssuedFile, type IssuedReport, keepIssuedFile, listIssued } from "../../store/issued.ts";
import { figuresDigest } from "../reports/digest.ts";
import { renderReport } from "../reports/render.ts";
import { buildReport } from "../reports/report.ts";
import type { Report } from "../reports/shape.ts";
import { queueDeliveries } from "./deliver.ts";
import { firingAfter, periodFrom, type StoredSchedule } from "./schedule.ts";

/** Our default: long enough to cover the annual report, which is due in May of the next year. */
const REVISED_FOR_DAYS = 550;

async function issue(store: Store, schedule: StoredSchedule, report: Report, revision: number): Promise<IssuedReport> {
  const { from, to } = report.period;
  const id = `${schedule.name}-${from}-r${revision}`;
  const files: IssuedFile[] = [];
  for (const format of new Set(schedule.formats)) {
    files.push(await keepIssuedFile(store, `${id}.${format}`, await renderReport({ ...report, revision }, format)));
  }
  const issued = {
    id,
    schedule: schedule.name,
    period_from: from,
    period_to: to,
    revision,
    figures_digest: figuresDigest(report),
    issued_at: report.made_at,
  };
  // One commit makes it issued and owed, so a crash can neither lose a delivery nor issue it again.
  await store.write("schedule", async (tx) => {
    const row = { ...issued, files: JSON.stringify(files) };
    await tx.insert("issued_reports", [row]);
    tx.log({ kind: "report", subject: id, digest: rowDigest(row) });
    await queueDeliveries(tx, schedule, "report", [id], report.made_at);
  });
  return { ...issued, files };
}

/** Issues each period that is due. At a firing, or when told to `revise`, also each one whose figures have changed. */
export async function issueDue(
  store: Store,
  schedule: StoredSchedule,
  now: Date,
  revise: boolean,
): Promise<IssuedReport[]> {
  if (!schedule.cron) return [];
  const own = (await listIssued(store)).filter((it) => it.schedule === schedule.name);
  const revising =
    revise || firingAfter(schedule, Date.parse(schedule.revised_at ?? schedule.added_at)) <= now.getTime();
  const oldest = addDays(localDay(schedule.timezone, now.getTime()), -REVISED_FOR_DAYS);
  const latestOf = new Map(own.toReversed().map((it) => [it.period_from, it]));
  const issued: IssuedReport[] = [];
  for (let from = schedule.since; ; ) {
    const latest = latestOf.get(from);
    const period = latest ? { from, to: latest.period_to, dueMs: 0 } : periodFrom(schedule, from);
    if (period.dueMs > now.getTime()) break;
    from = addDays(period.to, 1);
    if (latest && !(revising && period.to >= oldest)) continue;
    const report = await buildReport(store, { ...schedule, ...period }, now);
    // Less data is not later data.
    if (latest && report.runs_expired) continue;
    if (latest?.figures_digest !== figuresDigest(report)) {
      issued.push(await issue(store, schedule, report, (latest?.revision ?? 0) + 1));
    }
  }
  if (revising) {
    await store.write("schedule", (tx) =>
      tx.run("UPDATE schedules SET revised_at = $now WHERE name = $name", {
        now: now.toISOString(),
        name: schedule.name,
      }),
    );
  }
  return issued;
}
