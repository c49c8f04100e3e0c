import { owedDeliveries } from "../analytics/schedules/deliver.ts";
import { periodFrom, readSchedules } from "../analytics/schedules/schedule.ts";
import { addDays } from "../model/calendar.ts";
import { localText } from "../model/time-zone.ts";
import type { Store } from "../store/core/store.ts";
import { listIssued } from "../store/issued.ts";
import { count, printable } from "./text.ts";

/** Each schedule, what it issues next, and what it still owes. A webhook shows only its host. */
export async function scheduleList(store: Store): Promise<string> {
  const [schedules, issued, owed] = await Promise.all([readSchedules(store), listIssued(store), owedDeliveries(store)]);
  if (schedules.length === 0) return "There are no schedules. Make one with `baliza schedule add`.\n";
  const lines = schedules.flatMap((schedule) => {
    const { name, period, cron, timezone, formats, folder, webhook, announce } = schedule;
    const own = issued.filter((report) => report.schedule === name);
    const next = periodFrom(schedule, own[0] ? addDays(own[0].period_to, 1) : schedule.since);
    const waiting = owed.filter((delivery) => delivery.schedule === name);
    const error = waiting.find((delivery) => delivery.last_error)?.last_error;
    return [
      `${name}: each ${period}, at "${cron}" in ${timezone}, as ${formats.join(", ")}`,
      folder && `  to the folder ${folder}`,
      webhook && `  to a webhook at ${new URL(webhook).host}${announce ? `, with findings from ${announce} up` : ""}`,
      own[0] && `  ${count(own.length, "report")} issued; the latest is ${own[0].id}`,
      Number.isFinite(next.dueMs) && `  next: ${next.from} – ${next.to}, due ${localText(timezone, next.dueMs)}`,
      waiting.length > 0 && `  ${count(waiting.length, "delivery", "deliveries")} waiting${error ? `: ${error}` : ""}`,
    ];
  });
  return `${lines.flatMap((line) => (line ? printable(line) : [])).join("\n")}\n`;
}
