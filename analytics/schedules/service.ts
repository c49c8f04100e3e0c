import { perObject } from "../../model/cache.ts";
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import { HOUR_MS } from "../../model/time-zone.ts";
import { followStoredFindings, tidyAlerts } from "../../pipeline/alerts/final.ts";
import { keepUp, type Service } from "../../pipeline/alerts/keep-up.ts";
import type { Store } from "../../store/core/store.ts";
import type { IssuedReport } from "../../store/issued.ts";
import { queueAnnouncements } from "./announce.ts";
import { alertOf, attemptAll, type Delivery, owedDeliveries } from "./deliver.ts";
import { issueDue } from "./issue.ts";
import { readSchedules, type StoredSchedule } from "./schedule.ts";

/** What one look at the schedules did. */
export interface Done {
  issued: IssuedReport[];
  delivered: Delivery[];
  failures: { schedule: string; problem: string }[];
}

export interface LookOptions {
  now?: Date;
  /** Somebody asked for this look: seek revisions, and retry deliveries, without waiting for their time. */
  asked?: boolean;
  signal?: AbortSignal;
}

const ALERTS_AT_ONCE = 16;
const nothingDone = (): Done => ({ issued: [], delivered: [], failures: [] });

/** The next few that may go together. The messages of one alert go in their order, and one that fails holds the rest back. */
function nextAmong(owed: Delivery[], isDue: (delivery: Delivery) => boolean): Delivery[] {
  const alerts = new Set<string>();
  const firsts = owed.filter(({ event, subject }) => {
    const later = event === "alert" && alerts.has(alertOf(subject));
    alerts.add(alertOf(subject));
    return !later;
  });
  const due = firsts.filter(isDue).sort((a, b) => a.attempts - b.attempts);
  return due.slice(0, due[0]?.event === "alert" ? ALERTS_AT_ONCE : 1);
}

async function deliverOwed(store: Store, schedule: StoredSchedule, reports: boolean, done: Done, options: LookOptions) {
  const { now = new Date(), asked, signal } = options;
  let owed = (await owedDeliveries(store)).filter(
    (it) => it.schedule === schedule.name && (it.event === "report") === reports,
  );
  const [failed, waysDown] = [new Set<Delivery>(), new Set<string>()];
  const isDue = (it: Delivery): boolean =>
    !failed.has(it) && !waysDown.has(it.way) && (asked || Date.parse(it.due_at) <= now.getTime());
  for (let next = nextAmong(owed, isDue); next.length > 0 && !signal?.aborted; next = nextAmong(owed, isDue)) {
    for (const { delivery, error, down } of await attemptAll(store, schedule, next, { now, signal })) {
      const { way, subject } = delivery;
      // One time-out is enough to know that a webhook is down.
      if (down) waysDown.add(way);
      if (error) {
        failed.add(delivery);
        const problem = `${subject} did not reach the ${way}, and will be tried again: ${error}`;
        done.failures.push({ schedule: schedule.name, problem });
      } else done.delivered.push(delivery);
    }
    owed = owed.filter((it) => failed.has(it) || !next.includes(it));
  }
}

const turnsOf = perObject((_store: Store) => new Map<string, Promise<unknown>>());

/** Work under one name takes turns, and one process holds a store, so nothing is issued or sent twice at once. */
function inTurn(store: Store, name: string, work: () => Promise<unknown>): Promise<unknown> {
  const turn = (turnsOf(store).get(name) ?? Promise.resolve()).catch(() => {}).then(work);
  turnsOf(store).set(name, turn);
  return turn;
}

const failing = (done: Done, schedule: string) => (error: unknown) =>
  done.failures.push({ schedule, problem: messageOf(error) });

function issueReports(store: Store, done: Done, { now = new Date(), ...options }: LookOptions): Promise<unknown> {
  return inTurn(store, "reports", async () => {
    for (const schedule of await readSchedules(store)) {
      const fail = failing(done, schedule.name);
      await issueDue(store, schedule, now, options.asked ?? false).then((it) => done.issued.push(...it), fail);
      await deliverOwed(store, schedule, true, done, { ...options, now }).catch(fail);
    }
  });
}

function announce(store: Store, schedule: StoredSchedule, done: Done, options: LookOptions): Promise<unknown> {
  return inTurn(store, `alerts of ${schedule.name}`, async () => {
    const { now = new Date() } = options;
    await queueAnnouncements(store, schedule, now);
    await deliverOwed(store, schedule, false, done, { ...options, now });
  }).catch(failing(done, schedule.name));
}

/** Does whatever is due. */
export async function runSchedules(store: Store, options: LookOptions = {}): Promise<Done> {
  const done = nothingDone();
  await issueReports(store, done, options);
  const schedules = await readSchedules(store);
  if (schedules.some((it) => it.announce)) await followStoredFindings(store).then(() => tidyAlerts(store));
  for (const schedule of schedules) await announce(store, schedule, done, options);
  return done;
}

function tell(log: Log, { issued, delivered, failures }: Done): void {
  for (const { id } of issued) log.info("report_issued", { id });
  for (const { subject, way } of delivered) log.info("delivered", { subject, way });
  for (const failure of failures) log.warn("schedule_failed", failure);
}

/** Sends alerts as they are made. Each webhook goes at its own pace, so neither a dead one nor a long report delays another. */
export function startAlerts(store: Store, log: Log, wanted = (_schedule: StoredSchedule): boolean => true): Service {
  const sending = new Map<string, Promise<unknown>>();
  let tidiedMs = 0;
  const service = keepUp(store, log, { event: "schedule_failed", restMs: 100, everyMs: 1000 }, async (signal) => {
    const schedules = (await readSchedules(store)).filter((it) => it.announce && wanted(it));
    for (const schedule of schedules.filter(({ name }) => !sending.has(name))) {
      const done = nothingDone();
      const sent = announce(store, schedule, done, { signal }).then(() => tell(log, done));
      sending.set(
        schedule.name,
        sent.finally(() => sending.delete(schedule.name)),
      );
    }
    if (schedules.length === 0) return;
    await followStoredFindings(store);
    if (Date.now() - tidiedMs < HOUR_MS) return;
    tidiedMs = Date.now();
    await tidyAlerts(store);
  });
  return { stop: () => service.stop().finally(() => Promise.all(sending.values())) };
}

/** Runs the schedules while a server is up. */
export function startSchedules(store: Store, log: Log): Service {
  const reports = keepUp(store, log, { event: "schedule_failed", restMs: 5000, everyMs: 20_000 }, async (signal) => {
    const done = nothingDone();
    await issueReports(store, done, { signal });
    tell(log, done);
  });
  const services = [reports, startAlerts(store, log)];
  return { stop: async () => void (await Promise.all(services.map((service) => service.stop()))) };
}
