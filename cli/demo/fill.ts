import { addDays, TIME_ZONE } from "../../fixtures/calendar.ts";
import { daysNeeded, type FleetOptions, simulateFleet } from "../../fixtures/fleet.ts";
import { dutiesFor, RUNS_A_DUTY, simulateNetwork, withGeometry } from "../../fixtures/network/demo-days.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { localDay } from "../../model/time-zone.ts";
import type { IngestSummary } from "../../pipeline/ingest/ingest.ts";
import { ingest } from "../../pipeline/ingest/ingest.ts";
import { readSetting, writeSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary, saveLibrary } from "../../store/reference/catalogue.ts";
import type { Context } from "../command.ts";
import { startProgress } from "../progress.ts";
import { count } from "../text.ts";
import { actOnSome } from "./actions.ts";
import { DEMO_ACTOR, reviewSome } from "./reviews.ts";

export interface DemoRequest {
  store: string;
  runs?: number;
  seed?: number;
}

/** Kept in the store, so that a later run of the command resumes this fleet and never lays another over it. */
interface DemoPlan extends FleetOptions {
  /** How many units' days on the branching network are among its runs. A store of format 1 has none. */
  duties?: number;
  from: string;
  days: number;
  filled: boolean;
}

const DEFAULTS = { runs: 360, seed: 1, days: 91 };
/** Recordings are made and stored this many at a time, which bounds the memory. */
const RUNS_AT_ONCE = 400;

async function planFor(store: Store, request: DemoRequest): Promise<DemoPlan> {
  const earlier = await readSetting<DemoPlan>(store, "demo");
  const { runs, seed } = {
    runs: request.runs ?? (earlier ?? DEFAULTS).runs,
    seed: request.seed ?? (earlier ?? DEFAULTS).seed,
  };
  if (earlier) {
    if (runs === earlier.runs && seed === earlier.seed) return earlier;
    throw new InputError(
      phrase(
        "this store holds another demo fleet (--runs {runs} --seed {seed})",
        "este almacén ya tiene otra flota de demostración (--runs {runs} --seed {seed})",
        { runs: earlier.runs, seed: earlier.seed },
      ),
      phrase("Delete its folder, or give a new one with --store.", "Borre su carpeta, o indique otra con --store."),
      { file: request.store },
    );
  }
  const holdsRuns = (await store.rows("SELECT 1 FROM run_records LIMIT 1")).length > 0;
  if (holdsRuns || Object.values(await readLibrary(store)).some((items) => items.length > 0)) {
    throw new InputError(
      phrase(
        "this store holds real data, and simulated runs must not mix with it",
        "este almacén tiene datos reales, y no deben mezclarse con circulaciones simuladas",
      ),
      phrase("Give the demo a new folder with --store.", "Indique con --store una carpeta nueva para la demostración."),
      {
        file: request.store,
      },
    );
  }
  const days = Math.max(DEFAULTS.days, daysNeeded(runs));
  const from = addDays(localDay(TIME_ZONE, Date.now()), -days);
  const plan = { runs, seed, days, from, duties: dutiesFor(runs, days), filled: false };
  await store.write(DEMO_ACTOR, async (tx) => {
    await writeSetting(tx, "simulated", true);
    await writeSetting(tx, "demo", plan);
  });
  return plan;
}

function failOnUnread({ outcomes }: IngestSummary): void {
  const failed = outcomes.find(({ error }) => error);
  if (failed) throw new Error(`A simulated run could not be stored: ${failed.error}`);
}

async function storeFleet(context: Context, store: Store, plan: DemoPlan): Promise<void> {
  const progress = startProgress(context);
  let stored = 0;
  const onProgress = (outcomes: IngestSummary["outcomes"]): void => {
    stored += outcomes.reduce((sum, { runs }) => sum + Math.max(1, runs.length), 0);
    progress.show(`Simulating and checking: ${stored.toLocaleString("en")} of ${count(plan.runs, "run")}`);
  };
  onProgress([]);
  const { duties = 0 } = plan;
  const { runs: singles, ...fleet } = simulateFleet({ ...plan, runs: plan.runs - duties * RUNS_A_DUTY });
  const { recordings, ...network } = simulateNetwork({ ...plan, duties });
  await saveLibrary(store, DEMO_ACTOR, {
    ...fleet,
    lines: [...fleet.lines.map(withGeometry), ...network.lines],
    trains: [...fleet.trains, ...network.trains],
    ltvs: [...fleet.ltvs, ...network.ltvs],
    roster: [...fleet.roster, ...network.roster],
    timetables: network.timetables,
  });
  const runs = [...singles, ...recordings];
  const { signal } = context;
  for (let first = 0; first < runs.length && !signal.aborted; first += RUNS_AT_ONCE) {
    const inputs = runs
      .slice(first, first + RUNS_AT_ONCE)
      .map((run) => ({ name: run.fileName, bytes: new TextEncoder().encode(run.csv()) }));
    failOnUnread(await ingest(store, inputs, { actor: DEMO_ACTOR, signal, onProgress }));
  }
  progress.clear();
}

/** Fills a store with a simulated fleet, unless it already has it. False when interrupted. */
export async function fillDemo(context: Context, store: Store, request: DemoRequest): Promise<boolean> {
  const plan = await planFor(store, request);
  if (plan.filled) return true;
  await storeFleet(context, store, plan);
  if (context.signal.aborted) return false;
  await reviewSome(store, plan.seed);
  await actOnSome(store, addDays(plan.from, plan.days));
  await store.write(DEMO_ACTOR, (tx) => writeSetting(tx, "demo", { ...plan, filled: true }));
  return true;
}

export async function demoSummary(store: Store, folder: string): Promise<string> {
  const [fleet] = await store.rows<{
    runs: number;
    lines: number;
    km: number;
    violations: number;
    first: string;
    last: string;
  }>(
    `SELECT count(*) AS runs, count(DISTINCT line) AS lines, round(sum(distance_km)) AS km, sum(violations)::INTEGER AS violations,
       min(start)::DATE::VARCHAR AS first, max(start)::DATE::VARCHAR AS last FROM runs`,
  );
  const size = `${count(fleet.runs, "simulated run")} on ${count(fleet.lines, "line")}, from ${fleet.first} to ${fleet.last}`;
  return `${folder} holds ${size}: ${count(fleet.km, "train-km", "train-km")}, ${count(fleet.violations, "violation")}.\n`;
}
