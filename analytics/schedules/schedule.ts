import { Cron } from "croner";
import { z } from "zod";
import { addDays, PERIOD_UNITS, periodStart } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { day } from "../../model/fields.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { localDay, startOfDay } from "../../model/time-zone.ts";
import { validate } from "../../model/validate.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { knownLine, reportSettings } from "../reports/report.ts";
import { REPORT_FORMATS } from "../reports/shape.ts";

function isCron(expression: string): boolean {
  try {
    return !expression.includes(":") && new Cron(expression).nextRun() !== null;
  } catch {
    return false;
  }
}

const isWebhook = (url: string): boolean => /^https?:\/\/[^/@]+(\/|$)/.test(url) && URL.canParse(url);

const scheduleSchema = z.object({
  name: z
    .string()
    .regex(/^[a-z0-9][a-z0-9_-]{0,59}$/, "Use small letters, digits and dashes, since it names the files."),
  cron: z.string().refine(isCron, 'Give a cron expression, as "0 6 1 * *" for 06:00 on the first of each month.'),
  period: z.enum(PERIOD_UNITS).default("month"),
  since: day.optional(),
  formats: z.array(z.enum(REPORT_FORMATS)).min(1).default(["pdf"]),
  ...reportSettings,
  folder: z.string().optional(),
  // Checked apart, so that no message repeats an address that may hold a token.
  webhook: z.string().optional(),
  secret: z.string().min(1).optional(),
  announce: z.enum(SEVERITIES).optional(),
});

export type Schedule = z.output<typeof scheduleSchema> & { since: string };

export interface StoredSchedule extends Schedule {
  added_at: string;
  revised_at: string | null;
  announced_seq: number;
}

const MOST_PERIODS_BACK = 1000;

/** The first time the expression names after an instant. */
export function firingAfter({ cron, timezone }: Pick<Schedule, "cron" | "timezone">, ms: number): number {
  return new Cron(cron, { timezone }).nextRun(new Date(ms))?.getTime() ?? Number.POSITIVE_INFINITY;
}

/**
 * A period is due from the first firing after its end. It follows from the calendar alone, so
 * neither downtime nor a clock that goes back or forward can skip a period or bring it round twice.
 */
export function periodFrom(
  schedule: Omit<Schedule, "since">,
  from: string,
): { from: string; to: string; dueMs: number } {
  const next = periodStart(schedule.period, from, 1);
  return { from, to: addDays(next, -1), dueMs: firingAfter(schedule, startOfDay(schedule.timezone, next) - 1000) };
}

export async function readSchedules(sql: Reader): Promise<StoredSchedule[]> {
  const rows = await sql.rows<{ definition: string }>("FROM schedules ORDER BY name");
  return rows.map(({ definition, ...state }) => ({ ...JSON.parse(definition), ...state }));
}

/** Adds a schedule, or changes the one of that name. What it has issued stays issued. */
export async function saveSchedule(store: Store, actor: string, input: unknown, now = new Date()): Promise<Schedule> {
  const given = validate(scheduleSchema, input, "schedule");
  if (given.webhook && !isWebhook(given.webhook)) {
    throw new InputError(
      "The webhook is not an http or https address",
      "Give one with no user name or password in it.",
    );
  }
  if (!given.webhook && (given.announce || given.secret)) {
    throw new InputError("Announcements and the secret are for a webhook", "Give one with --webhook.");
  }
  const line = (await knownLine(store, given.line)) ?? undefined;
  const today = localDay(given.timezone, now.getTime());
  if (given.since && given.since < periodStart(given.period, today, -MOST_PERIODS_BACK)) {
    throw new InputError(`${given.since} is more than ${MOST_PERIODS_BACK} periods ago`, "Give a later --since.");
  }
  return store.write(actor, async (tx) => {
    const old = (await readSchedules(tx)).find(({ name }) => name === given.name);
    const [issued] = await tx.rows<{ period_from: string; period_to: string }>(
      "FROM issued_reports WHERE schedule = $name LIMIT 1",
      { name: given.name },
    );
    const same = issued && periodFrom(given, periodStart(given.period, issued.period_from));
    if (issued && (same.from !== issued.period_from || same.to !== issued.period_to)) {
      throw new InputError(`Schedule ${given.name} has issued reports for another kind of period`, "Use another name.");
    }
    // With no first day, it starts with the first period that is not yet due.
    const last = periodFrom(given, periodStart(given.period, today, -1));
    const since = periodStart(
      given.period,
      given.since ?? old?.since ?? (last.dueMs > now.getTime() ? last.from : today),
    );
    const schedule = { ...given, line, since };
    const [{ seq }] = await tx.rows<{ seq: number }>("SELECT coalesce(max(seq), 0) AS seq FROM custody_log");
    await tx.run("DELETE FROM schedules WHERE name = $name", { name: schedule.name });
    const state = old?.announce ? old : { added_at: now.toISOString(), announced_seq: seq };
    await tx.insert("schedules", [{ ...state, name: schedule.name, definition: JSON.stringify(schedule) }]);
    return schedule;
  });
}

export function removeSchedule(store: Store, actor: string, name: string): Promise<void> {
  return store.write(actor, async (tx) => {
    const removed = await tx.rows("DELETE FROM schedules WHERE name = $name RETURNING name", { name });
    if (removed.length === 0)
      throw new InputError(`There is no schedule ${name}`, "`baliza schedule list` names them.");
    await tx.run("DELETE FROM deliveries WHERE schedule = $name AND delivered_at IS NULL", { name });
  });
}
