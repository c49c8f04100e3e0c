import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import type { Store } from "../../store/core/store.ts";
import type { IssuedReport } from "../../store/issued.ts";
import { queueAnnouncements } from "./announce.ts";
import { attempt, type Delivery, owedDeliveries } from "./deliver.ts";
import { issueDue } from "./issue.ts";
import { readSchedules, type StoredSchedule } from "./schedule.ts";

export interface Round {
  issued: IssuedReport[];
  delivered: Delivery[];
  failures: { schedule: string; problem: string }[];
}

export interface RoundOptions {
  now?: Date;
  /** Somebody asked for this round: look for revisions, and retry deliveries, without waiting for their time. */
  asked?: boolean;
  signal?: AbortSignal;
}

async function deliverOwed(
  store: Store,
  schedule: StoredSchedule,
  round: Round,
  { now = new Date(), asked, signal }: RoundOptions,
) {
  const down = new Set<string>();
  for (const delivery of await owedDeliveries(store)) {
    const { way, subject, due_at } = delivery;
    const waiting = !asked && Date.parse(due_at) > now.getTime();
    // One time-out is enough to know that a webhook is down.
    if (delivery.schedule !== schedule.name || waiting || down.has(way) || signal?.aborted) continue;
    const error = await attempt(store, schedule, delivery, now, signal);
    if (!error) round.delivered.push(delivery);
    else
      round.failures.push({
        schedule: schedule.name,
        problem: `${subject} did not reach the ${way}, and will be tried again: ${error}`,
      });
    if (error && !error.includes("answered")) down.add(way);
  }
}

async function oneRound(store: Store, options: RoundOptions): Promise<Round> {
  const { now = new Date(), asked = false } = options;
  const round: Round = { issued: [], delivered: [], failures: [] };
  for (const schedule of await readSchedules(store)) {
    const steps = [
      async () => round.issued.push(...(await issueDue(store, schedule, now, asked))),
      () => queueAnnouncements(store, schedule, now),
      () => deliverOwed(store, schedule, round, { ...options, now }),
    ];
    for (const step of steps) {
      await step().catch((error) => round.failures.push({ schedule: schedule.name, problem: messageOf(error) }));
    }
  }
  return round;
}

const rounds = new WeakMap<Store, Promise<unknown>>();

/** Does whatever is due. Rounds take turns, and one process holds a store, so nothing is issued twice. */
export function runSchedules(store: Store, options: RoundOptions = {}): Promise<Round> {
  const round = (rounds.get(store) ?? Promise.resolve()).then(() => oneRound(store, options));
  rounds.set(
    store,
    round.catch(() => {}),
  );
  return round;
}

const LOOK_EVERY_MS = 20_000;
const AFTER_A_CHANGE_MS = 1000;

/** Runs the schedules while a server is up, and soon after each change, so that findings are announced as they arrive. */
export function startSchedules(store: Store, log: Log): { stop(): Promise<void> } {
  const stopping = new AbortController();
  let running: Promise<void> | undefined;
  let nextMs = 0;
  const soon = (): void => {
    nextMs = 0;
  };
  async function look(): Promise<void> {
    nextMs = performance.now() + LOOK_EVERY_MS;
    const { issued, delivered, failures } = await runSchedules(store, { signal: stopping.signal });
    for (const { id } of issued) log.info("report_issued", { id });
    for (const { subject, way } of delivered) log.info("delivered", { subject, way });
    for (const failure of failures) log.warn("schedule_failed", failure);
  }
  const timer = setInterval(() => {
    if (running || performance.now() < nextMs) return;
    running = look()
      .catch((error) => log.error("schedule_failed", { problem: messageOf(error) }))
      .finally(() => {
        running = undefined;
      });
  }, AFTER_A_CHANGE_MS);
  store.events.on("change", soon);
  return {
    async stop() {
      clearInterval(timer);
      store.events.off("change", soon);
      stopping.abort();
      await running;
    },
  };
}
