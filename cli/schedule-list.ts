import { listSchedules } from "../analytics/schedules/manage.ts";
import { localText } from "../model/time-zone.ts";
import type { Store } from "../store/core/store.ts";
import { count, printable } from "./text.ts";

/** Each schedule, what it issues next, and what it still owes. */
export async function scheduleList(store: Store): Promise<string> {
  const schedules = await listSchedules(store);
  if (schedules.length === 0) return "There are no schedules. Make one with `baliza schedule add`.\n";
  const lines = schedules.flatMap((schedule) => {
    const { name, period, cron, timezone, formats, folder, webhook_host, announce, next, waiting } = schedule;
    const findings = schedule.provisional ? "provisional and final alerts" : "findings";
    const error = schedule.last_error ? `: ${schedule.last_error}` : "";
    return [
      cron ? `${name}: each ${period}, at "${cron}" in ${timezone}, as ${formats.join(", ")}` : `${name}: no reports`,
      folder && `  to the folder ${folder}`,
      webhook_host && `  to a webhook at ${webhook_host}${announce ? `, with ${findings} from ${announce} up` : ""}`,
      schedule.latest && `  ${count(schedule.issued, "report")} issued; the latest is ${schedule.latest}`,
      next && `  next: ${next.from} – ${next.to}, due ${localText(timezone, Date.parse(next.due))}`,
      waiting > 0 && `  ${count(waiting, "delivery", "deliveries")} waiting${error}`,
    ];
  });
  return `${lines.flatMap((line) => (line ? printable(line) : [])).join("\n")}\n`;
}
