import { Cron } from "croner";
import { z } from "zod";
import { addDays, PERIOD_UNITS, periodStart } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { day } from "../../model/fields.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { phrase } from "../../model/phrase.ts";
import { localDay, startOfDay } from "../../model/time-zone.ts";
import { remedy, validate } from "../../model/validate.ts";
import { lastMessageSeq } from "../../pipeline/alerts/alert.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { writeSetting } from "../../store/core/settings.ts";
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

const GIVE_A_NAME = phrase(
  "Use small letters, digits and dashes, since it names the files.",
  "Use minúsculas, cifras y guiones, porque da nombre a los ficheros.",
);
const GIVE_A_CRON = phrase(
  'Give a cron expression, as "0 6 1 * *" for 06:00 on the first of each month.',
  'Indique una expresión cron, como "0 6 1 * *" para las 06:00 del primer día de cada mes.',
);

const scheduleSchema = z.object({
  name: z.string().regex(/^[a-z0-9][a-z0-9_-]{0,59}$/, remedy(GIVE_A_NAME)),
  cron: z.string().refine(isCron, remedy(GIVE_A_CRON)).optional(),
  period: z.enum(PERIOD_UNITS).default("month"),
  since: day.optional(),
  formats: z.array(z.enum(REPORT_FORMATS)).min(1).default(["pdf"]),
  ...reportSettings,
  folder: z.string().optional(),
  // Checked apart, so that no message repeats an address that may hold a token.
  webhook: z.string().optional(),
  secret: z.string().min(1).optional(),
  announce: z.enum(SEVERITIES).optional(),
  provisional: z.boolean().optional(),
});

export type Schedule = z.output<typeof scheduleSchema> & { since: string };

export interface StoredSchedule extends Schedule {
  added_at: string;
  revised_at: string | null;
  announced_seq: number;
}

const MOST_PERIODS_BACK = 1000;

/** The first time the expression names after an instant. A schedule with none only sends alerts, and never fires. */
export function firingAfter({ cron, timezone }: Pick<Schedule, "cron" | "timezone">, ms: number): number {
  const next = cron ? new Cron(cron, { timezone }).nextRun(new Date(ms)) : null;
  return next?.getTime() ?? Number.POSITIVE_INFINITY;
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

/** The setting that holds the number of the last alert message that a schedule has looked at. */
export const cursorOf = (name: string): string => `alerts_read_by_schedule/${name}`;

export const noSchedule = (name: string): InputError =>
  new InputError(
    phrase("There is no schedule {name}", "No existe la programación {name}", { name }),
    phrase("`baliza schedule list` names them.", "Elija una de la lista."),
  );

function requireSense({ cron, webhook, secret, announce, provisional }: Omit<Schedule, "since">): void {
  if (webhook && !isWebhook(webhook)) {
    throw new InputError(
      phrase("The webhook is not an http or https address", "El webhook no es una dirección http o https"),
      phrase("Give one with no user name or password in it.", "Indique una que no lleve usuario ni contraseña."),
    );
  }
  if (!webhook && (announce || secret || provisional)) {
    throw new InputError(
      phrase("Announcements and the secret are for a webhook", "Las alertas y el secreto requieren un webhook"),
      phrase("Give one with --webhook.", "Indique su dirección."),
    );
  }
  if (provisional && !announce) {
    throw new InputError(
      phrase("Provisional alerts need a severity", "Las alertas provisionales requieren una gravedad"),
      phrase("Give the lowest with --announce.", "Indique la gravedad mínima."),
    );
  }
  if (!cron && !announce) {
    throw new InputError(
      phrase("The schedule would send nothing", "La programación no enviaría nada"),
      phrase("Give --cron for reports, or --announce for alerts.", "Elija informes, alertas o ambos."),
    );
  }
}

/** Adds a schedule, or changes the one of that name. What it has issued stays issued. */
export async function saveSchedule(store: Store, actor: string, input: unknown, now = new Date()): Promise<Schedule> {
  const given = validate(scheduleSchema, input, "schedule");
  requireSense(given);
  const line = (await knownLine(store, given.line)) ?? undefined;
  const today = localDay(given.timezone, now.getTime());
  if (given.since && given.since < periodStart(given.period, today, -MOST_PERIODS_BACK)) {
    throw new InputError(
      phrase("{since} is more than {most} periods ago", "Del {since} hace más de {most} periodos", {
        since: given.since,
        most: MOST_PERIODS_BACK,
      }),
      phrase("Give a later --since.", "Indique una fecha de inicio posterior."),
    );
  }
  return store.write(actor, async (tx) => {
    const old = (await readSchedules(tx)).find(({ name }) => name === given.name);
    const [issued] = await tx.rows<{ period_from: string; period_to: string }>(
      "FROM issued_reports WHERE schedule = $name LIMIT 1",
      { name: given.name },
    );
    const same = issued && periodFrom(given, periodStart(given.period, issued.period_from));
    if (issued && (same.from !== issued.period_from || same.to !== issued.period_to)) {
      throw new InputError(
        phrase(
          "Schedule {name} has issued reports for another kind of period",
          "La programación {name} ya emitió informes de otro tipo de periodo",
          { name: given.name },
        ),
        phrase("Use another name.", "Use otro nombre."),
      );
    }
    // With no first day, it starts with the first period that is not yet due.
    const last = periodFrom(given, periodStart(given.period, today, -1));
    const since = periodStart(
      given.period,
      given.since ?? (old?.cron ? old.since : given.cron && last.dueMs > now.getTime() ? last.from : today),
    );
    const schedule = { ...given, line, since };
    const [{ seq }] = await tx.rows<{ seq: number }>("SELECT coalesce(max(seq), 0) AS seq FROM custody_log");
    await tx.run("DELETE FROM schedules WHERE name = $name", { name: schedule.name });
    const state = old?.announce ? old : { added_at: now.toISOString(), announced_seq: seq };
    if (!old?.announce) await writeSetting(tx, cursorOf(schedule.name), await lastMessageSeq(tx));
    await tx.insert("schedules", [{ ...state, name: schedule.name, definition: JSON.stringify(schedule) }]);
    return schedule;
  });
}

export function removeSchedule(store: Store, actor: string, name: string): Promise<void> {
  return store.write(actor, async (tx) => {
    const removed = await tx.rows("DELETE FROM schedules WHERE name = $name RETURNING name", { name });
    if (removed.length === 0) throw noSchedule(name);
    await tx.run("DELETE FROM deliveries WHERE schedule = $name AND delivered_at IS NULL", { name });
  });
}
