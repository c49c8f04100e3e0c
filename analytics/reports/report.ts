import { z } from "zod";
import { daysFrom, periodBefore } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { day, timeZone } from "../../model/fields.ts";
import { joinPhrases, phrase } from "../../model/phrase.ts";
import { localDay, startOfDay } from "../../model/time-zone.ts";
import { validate } from "../../model/validate.ts";
import { maskingLens } from "../../store/access/lens.ts";
import { pseudonymsOf } from "../../store/access/pseudonyms.ts";
import { sqlOn, withConnection } from "../../store/core/duckdb.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { sqlCounter } from "../measures/sql-counter.ts";
import { figuresOf, totalsOf } from "./figures.ts";
import { overlappingRuns } from "./lacking.ts";
import { openActionsOf } from "./open-actions.ts";
import type { Report } from "./shape.ts";
import { NOTICES } from "./words.ts";

export const reportSettings = {
  timezone: timeZone.default("Europe/Madrid"),
  language: z.enum(["es", "en"]).default("en"),
  line: z.string().optional(),
};

const requestSchema = z.object({
  from: day,
  to: day,
  ...reportSettings,
  operator: z.string().trim().max(120).optional(),
});
export type ReportRequest = z.input<typeof requestSchema>;

const MOST_YEARS = 20;

/** A slip in a line's id must not give a report with nothing to report. */
export async function knownLine(store: Store, line: string | undefined): Promise<string | null> {
  if (line === undefined) return null;
  const known = createResolver(await readLibrary(store)).lineOf(line);
  if (known) return known.id;
  throw new InputError(
    phrase("The store has no line {line}", "No hay ninguna línea {line} guardada", { line }),
    phrase("Check its id among the stored lines.", "Compruebe su código entre las líneas guardadas."),
  );
}

/** A period's figures, all read at one moment of the store. */
export async function buildReport(store: Store, request: ReportRequest, now = new Date()): Promise<Report> {
  const { from, to, timezone, language, line: wanted, operator } = validate(requestSchema, request, "report");
  if (from > to) {
    throw new InputError(
      phrase(
        "The period ends ({to}) before it starts ({from})",
        "El periodo termina ({to}) antes de empezar ({from})",
        { from, to },
      ),
      phrase("Swap the two dates.", "Intercambie las dos fechas."),
    );
  }
  if (daysFrom(from, to) > MOST_YEARS * 366) {
    throw new InputError(
      phrase("The period is longer than {years} years", "El periodo dura más de {years} años", { years: MOST_YEARS }),
      phrase("Give a shorter one.", "Indique uno más corto."),
    );
  }
  const line = await knownLine(store, wanted);
  const [lens, { lines }] = [maskingLens(await pseudonymsOf(store)), await readLibrary(store)];
  const period = { from, to, timezone };
  const before = { ...periodBefore(from, to), timezone };
  const selection = { from, to, zone: timezone, line: line ?? undefined };
  return withConnection(store.database, async (connection) => {
    const sql = sqlOn(connection);
    await sql.run("BEGIN TRANSACTION READ ONLY");
    const [head] = await sql.rows<{ hash: string }>("SELECT hash FROM custody_log ORDER BY seq DESC LIMIT 1");
    const expiredBefore = Date.parse((await readSetting<string>(sql, "expired_before")) ?? "");
    const expired = (day: string): boolean => startOfDay(timezone, day) < expiredBefore;
    const caveat = expired(from) ? NOTICES.expired : expired(before.from) ? NOTICES.previousExpired : undefined;
    const overlapping = await overlappingRuns(sql, selection);
    return {
      format: 1,
      language,
      operator: operator || (await readSetting<string>(sql, "operator_name")) || null,
      notice: joinPhrases([NOTICES.purpose, caveat, overlapping > 0 && NOTICES.overlapping(overlapping)])[language],
      runs_expired: expired(from),
      simulated: Boolean(await readSetting(sql, "simulated")),
      period,
      line,
      line_name: lines.find(({ id }) => id === line)?.name ?? null,
      revision: null,
      made_at: now.toISOString(),
      custody_head: head?.hash ?? null,
      ...(await figuresOf(sql, selection, { language, lens, lines })),
      previous: { ...before, ...(await totalsOf(sqlCounter(sql), { ...selection, ...periodBefore(from, to) })) },
      open_actions: await openActionsOf(sql, line, localDay(timezone, now.getTime()), language),
    };
  });
}
