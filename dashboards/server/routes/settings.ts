import { z } from "zod";
import { changeSchedule, listSchedules, testWebhook, usualCron } from "../../../analytics/schedules/manage.ts";
import { removeSchedule } from "../../../analytics/schedules/schedule.ts";
import { PERIOD_UNITS } from "../../../model/calendar.ts";
import { readSetting, writeSetting } from "../../../store/core/settings.ts";
import type { Store } from "../../../store/core/store.ts";
import type { Settings } from "../../api.ts";
import { bodyOf, text } from "../request.ts";
import { ADMIN, logAlso, type Route, route } from "../route.ts";

const OPERATOR_NAME = "operator_name";
const settingsSchema = z.strictObject({ operator_name: z.string().trim().max(200).nullable() });

/** A schedule's folder is on the server's disk, so only the command line may set it. */
const scheduleSchema = z
  .strictObject({
    reports: z.boolean(),
    period: z.enum(PERIOD_UNITS),
    formats: z.array(text),
    language: text,
    timezone: text,
    line: text.nullable(),
    webhook: z.string().max(2000).nullable(),
    secret: text.nullable(),
    announce: text.nullable(),
    provisional: z.boolean(),
  })
  .partial()
  .extend({ name: text });

async function readSettings(store: Store): Promise<Settings> {
  return { operator_name: (await readSetting<string>(store, OPERATOR_NAME)) ?? null };
}

/** A time that was chosen on the command line stays for as long as the period does. */
async function cronFor(store: Store, { name, reports, period }: z.output<typeof scheduleSchema>) {
  const old = (await listSchedules(store)).find((schedule) => schedule.name === name);
  if (!(reports ?? old?.cron)) return null;
  return old?.cron && (period ?? old.period) === old.period ? old.cron : usualCron(period ?? old?.period ?? "month");
}

export const SETTING_ROUTES: Route[] = [
  route("GET /api/settings", ADMIN, ({ store }) => readSettings(store)),

  route("PUT /api/settings", ADMIN, async ({ c, store, user }) => {
    const { operator_name } = await bodyOf(c, settingsSchema);
    await store.write(user.name, (tx) =>
      operator_name
        ? writeSetting(tx, OPERATOR_NAME, operator_name)
        : tx.run("DELETE FROM settings WHERE key = $key", { key: OPERATOR_NAME }),
    );
    return readSettings(store);
  }),

  route("GET /api/schedules", ADMIN, ({ store }) => listSchedules(store)),

  route("POST /api/schedules", ADMIN, async ({ c, store, user }) => {
    const given = await bodyOf(c, scheduleSchema);
    const { reports, ...fields } = given;
    logAlso(c, given.name);
    await changeSchedule(store, user.name, { ...fields, cron: await cronFor(store, given) });
    return null;
  }),

  route("POST /api/schedules/:id/test", ADMIN, async ({ store, id }) => {
    await testWebhook(store, id);
    return null;
  }),

  route("DELETE /api/schedules/:id", ADMIN, async ({ store, user, id }) => {
    await removeSchedule(store, user.name, id);
    return null;
  }),
];
