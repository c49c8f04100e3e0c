/** Schedules as an admin sees and changes them. A webhook's address and secret go in, and never come out. */
import { randomUUID } from "node:crypto";
import { addDays } from "../../model/calendar.ts";
import type { Store } from "../../store/core/store.ts";
import { listIssued } from "../../store/issued.ts";
import { owedDeliveries } from "./deliver.ts";
import { noSchedule, periodFrom, readSchedules, type Schedule, saveSchedule } from "./schedule.ts";
import { post } from "./webhook.ts";

export interface ScheduleView extends Pick<Schedule, "name" | "period" | "timezone" | "formats" | "language"> {
  /** Null for a schedule that only sends alerts. */
  cron: string | null;
  line: string | null;
  folder: string | null;
  webhook_host: string | null;
  signed: boolean;
  announce: NonNullable<Schedule["announce"]> | null;
  provisional: boolean;
  next: { from: string; to: string; due: string } | null;
  /** How many reports it has issued, and the id of the latest. */
  issued: number;
  latest: string | null;
  /** How many deliveries are owed, and why one failed, in English. */
  waiting: number;
  last_error: string | null;
}

const USUAL_CRON: Record<Schedule["period"], string> = {
  day: "0 6 * * *",
  week: "0 6 * * 1",
  month: "0 6 1 * *",
  quarter: "0 6 1 1,4,7,10 *",
  year: "0 6 1 1 *",
};

/** At 06:00 on the first day after each period. */
export const usualCron = (period: Schedule["period"]): string => USUAL_CRON[period];

export async function listSchedules(store: Store): Promise<ScheduleView[]> {
  const [schedules, issued, owed] = await Promise.all([readSchedules(store), listIssued(store), owedDeliveries(store)]);
  return schedules.map((schedule) => {
    const { name, period, timezone, formats, language, webhook } = schedule;
    const { cron = null, line = null, folder = null, announce = null, provisional = false } = schedule;
    const own = issued.filter((report) => report.schedule === name);
    const { from, to, dueMs } = periodFrom(schedule, own[0] ? addDays(own[0].period_to, 1) : schedule.since);
    const waiting = owed.filter((delivery) => delivery.schedule === name);
    return {
      ...{ name, cron, period, timezone, formats, language, line, folder, announce, provisional },
      webhook_host: webhook ? new URL(webhook).host : null,
      signed: Boolean(schedule.secret),
      next: Number.isFinite(dueMs) ? { from, to, due: new Date(dueMs).toISOString() } : null,
      issued: own.length,
      latest: own[0]?.id ?? null,
      waiting: waiting.length,
      last_error: waiting.find((delivery) => delivery.last_error)?.last_error ?? null,
    };
  });
}

/** Adds a schedule, or changes the one of that name. A field that is left out keeps its value, and null clears it. */
export async function changeSchedule(store: Store, actor: string, changes: Record<string, unknown>): Promise<void> {
  const old = (await readSchedules(store)).find(({ name }) => name === changes.name);
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  // A secret is for one receiver, so it does not follow the schedule to another.
  const secret = changes.webhook === undefined || changes.webhook === old?.webhook ? old?.secret : null;
  const fields = Object.entries({ ...old, since: undefined, secret, ...Object.fromEntries(given) });
  await saveSchedule(store, actor, Object.fromEntries(fields.filter(([, value]) => value !== null)));
}

/** Sends the event `test`, and fails with the cause when the webhook does not take it. */
export async function testWebhook(store: Store, name: string): Promise<void> {
  const schedule = (await readSchedules(store)).find((it) => it.name === name && it.webhook);
  if (!schedule) throw noSchedule(name);
  await post(store, schedule, { event: "test", subject: randomUUID(), payload: {} });
}
