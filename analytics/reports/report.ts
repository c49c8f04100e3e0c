import { z } from "zod";
import { daysFrom, periodBefore } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { day, timeZone } from "../../model/fields.ts";
import { fill, joinPhrases } from "../../model/phrase.ts";
import { startOfDay } from "../../model/time-zone.ts";
import { validate } from "../../model/validate.ts";
import { maskingLens } from "../../store/access/lens.ts";
import { pseudonymsOf } from "../../store/access/pseudonyms.ts";
import { sqlOn, withConnection } from "../../store/core/duckdb.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { figuresOf, overlappingRuns, totalsOf } from "./figures.ts";
import type { Report } from "./shape.ts";
import { WORDS } from "./words.ts";

export const reportSettings = {
  timezone: timeZone.default("Europe/Madrid"),
  language: z.enum(["es", "en"]).default("en"),
  line: z.string().optional(),
};

const requestSchema = z.object({ from: day, to: day, ...reportSettings });
export type ReportRequest = z.input<typeof requestSchema>;

const MOST_YEARS = 20;

/** A slip in a line's id must not give a report with nothing to report. */
export async function knownLine(store: Store, line: string | undefined): Promise<string | null> {
  if (line === undefined) return null;
  const known = createResolver(await readLibrary(store)).lineOf(line);
  if (known) return known.id;
  throw new InputError(`The store has no line ${line}`, "`baliza load` lists the lines that it has.");
}

/** A period's figures, all read at one moment of the store. */
export async function buildReport(store: Store, request: ReportRequest, now = new Date()): Promise<Report> {
  const { from, to, timezone, language, line: wanted } = validate(requestSchema, request, "report");
  if (from > to) throw new InputError(`The period ends (${to}) before it starts (${from})`, "Swap the two dates.");
  if (daysFrom(from, to) > MOST_YEARS * 366) {
    throw new InputError(`The period is longer than ${MOST_YEARS} years`, "Give a shorter one.");
  }
  const line = await knownLine(store, wanted);
  const [lens, { lines }] = [maskingLens(await pseudonymsOf(store)), await readLibrary(store)];
  const period = { from, to, timezone };
  const before = { ...periodBefore(from, to), timezone };
  return withConnection(store.database, async (connection) => {
    const sql = sqlOn(connection);
    await sql.run("BEGIN TRANSACTION READ ONLY");
    const [head] = await sql.rows<{ hash: string }>("SELECT hash FROM custody_log ORDER BY seq DESC LIMIT 1");
    const expiredBefore = Date.parse((await readSetting<string>(sql, "expired_before")) ?? "");
    const expired = (day: string): boolean => startOfDay(timezone, day) < expiredBefore;
    const caveat = expired(from) ? WORDS.expired : expired(before.from) ? WORDS.previousExpired : undefined;
    const overlapping = await overlappingRuns(sql, { ...period, line });
    const coupled = overlapping > 0 && fill(WORDS.overlapping, { runs: overlapping });
    return {
      format: 1,
      language,
      notice: joinPhrases([WORDS.notice, caveat, coupled])[language],
      runs_expired: expired(from),
      simulated: Boolean(await readSetting(sql, "simulated")),
      period,
      line,
      revision: null,
      made_at: now.toISOString(),
      custody_head: head?.hash ?? null,
      ...(await figuresOf(sql, { ...period, line }, { language, lens, lines })),
      previous: { ...before, ...(await totalsOf(sql, { ...before, line })) },
    };
  });
}
