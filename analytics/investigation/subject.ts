/** Finds the run and the instant that an investigation is about. */
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { label, pk } from "../../model/fields.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { DAY_MS, HOUR_MS, localText, wallToUtc } from "../../model/time-zone.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { findLine, sameLabel } from "../../store/reference/places.ts";
import { type JudgedRun, readRuns } from "../../store/runs.ts";
import { recentRun } from "../queries/stored-run.ts";
import { iso, nearest, passagesOf } from "./moments.ts";

const TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/;
const isTime = (text: string): boolean =>
  TIME.test(text) && !Number.isNaN(instantIn("UTC", text)) && z.iso.date().safeParse(text.slice(0, 10)).success;

const asNumber = (value: unknown): unknown =>
  typeof value === "string" && /^\s*-?\d+([.,]\d+)?\s*$/.test(value) ? Number(value.replace(",", ".")) : value;
export const typedPk = z.preprocess(asNumber, pk);
export const typedNumber = (least: number, most: number) => z.preprocess(asNumber, z.number().min(least).max(most));

export const incidentSchema = z.strictObject({
  run: label.optional(),
  train: label.optional(),
  vehicle: label.optional(),
  line: label.optional(),
  pk: typedPk.optional(),
  time: z.string().refine(isTime, "Give a date and time, as 2024-03-12T11:00 or 2024-03-12T10:00:41Z.").optional(),
  minutes: typedNumber(0.1, 720).default(5),
  km: typedNumber(0.1, 200).default(10),
});
export type Wanted = z.output<typeof incidentSchema>;

function instantIn(timeZone: string, text: string): number {
  const written = text.replace(" ", "T");
  if (TIME.exec(text)?.[1]) return Date.parse(written);
  const wallMs = Date.parse(`${written}Z`);
  return Number.isNaN(wallMs) ? wallMs : wallToUtc(timeZone, wallMs);
}

/** A train that stopped this far short of a place is still the train at that place. */
const SHORT_KM = 1;

/** The instant at which a run was at a place, or nearest to it. */
function timeAtPlace({ run }: Pick<JudgedRun, "run">, place: number, aboutMs: number): number | undefined {
  const passed = passagesOf(run, place).map(({ time }) => Date.parse(time));
  if (passed.length > 0) return nearest(passed, (ms) => Math.abs(ms - aboutMs));
  const near = [...(run.samples.pk?.entries() ?? [])].filter(([, at]) => Math.abs(at - place) <= SHORT_KM);
  const [row] = nearest(near, ([, at]) => Math.abs(at - place)) ?? [];
  return row === undefined ? undefined : run.samples.time[row];
}

async function findRun(store: Store, wanted: Wanted): Promise<string> {
  const { train, vehicle, time, pk } = wanted;
  if (!time || (!train && !vehicle && pk === undefined)) {
    throw new InputError("There is nothing to look for", "Give a time with a train, a vehicle or a pk; or give a run.");
  }
  const line = wanted.line || (!train && !vehicle) ? (await findLine(store, wanted.line)).id : undefined;
  const zones = new Map((await readLibrary(store)).lines.map(({ id, timezone }) => [id, timezone]));
  const roughMs = instantIn("UTC", time);
  const rows = await store.rows<{ id: string; line: string; start: string; end: string }>(
    `SELECT id, line, start, "end" FROM runs
     WHERE "end" >= $from::TIMESTAMP AND start <= $to::TIMESTAMP AND ($line IS NULL OR line = $line)
       AND ${sameLabel("train", "$train")} AND ${sameLabel("vehicle", "$vehicle")}
       AND ($pk IS NULL OR $pk::DOUBLE BETWEEN pk_min - ${SHORT_KM} AND pk_max + ${SHORT_KM}) ORDER BY id`,
    { from: iso(roughMs - 2 * DAY_MS), to: iso(roughMs + 2 * DAY_MS), line, train, vehicle, pk },
  );
  const runs = rows.map((row) => {
    const zone = zones.get(row.line) ?? "UTC";
    const ms = instantIn(zone, time);
    return { ...row, zone, ms, offMs: Math.max(0, Date.parse(row.start) - ms, ms - Date.parse(row.end)) };
  });
  const around = runs.filter(({ offMs }) => offMs <= HOUR_MS);
  for (const it of around) {
    if (pk === undefined) break;
    const [run] = await readRuns(store, [it.id]);
    it.offMs = Math.abs((timeAtPlace({ run }, pk, it.ms) ?? Number.POSITIVE_INFINITY) - it.ms);
  }
  const best = nearest(around, ({ offMs }) => offMs);
  if (best && best.offMs <= HOUR_MS) return best.id;
  const next = nearest(runs, ({ offMs }) => offMs);
  throw new InputError(
    "No stored run matches within an hour of that time",
    next
      ? `The nearest is run ${next.id}, which began at ${localText(next.zone, Date.parse(next.start))} (${next.zone}).`
      : "Check the date, and that the recording was ingested.",
  );
}

/** A place comes before a time; with neither, the run's worst finding is the focus. */
function focusOf(judged: JudgedRun, { time, pk }: Wanted): number {
  const times = judged.run.samples.time;
  const given = time === undefined ? undefined : instantIn(judged.reference.line.timezone ?? "UTC", time);
  if (pk !== undefined) {
    const there = timeAtPlace(judged, pk, given ?? times[0]);
    if (there === undefined) throw new InputError(`Run ${judged.run.id} never came near pk ${pk}`, "Check the pk.");
    return there;
  }
  if (given !== undefined) return Math.min(Math.max(given, times[0]), times[times.length - 1]);
  const worst = nearest(
    judged.judgement.findings,
    ({ kind, severity }) => (kind === "violation" ? 0 : SEVERITIES.length) - SEVERITIES.indexOf(severity),
  );
  return worst ? Date.parse(worst.start) : times[times.length - 1];
}

export async function findSubject(store: Store, wanted: Wanted): Promise<JudgedRun & { focusMs: number }> {
  const id = wanted.run ?? (await findRun(store, wanted));
  const judged = await recentRun(store, id);
  if (!judged) throw new InputError(`There is no run ${id}`, "Check its id.");
  return { ...judged, focusMs: focusOf(judged, wanted) };
}
