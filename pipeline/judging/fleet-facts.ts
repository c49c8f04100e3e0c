import type { NotAssessed } from "../../model/finding.ts";
import type { Run } from "../../model/run.ts";
import { describeRule } from "../../rules/catalogue.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import type { FullReference } from "../../store/reference/resolver.ts";
import { addBlockVisits, type BlockVisits, blockVisitsOf } from "../fleet/block-occupancy.ts";
import { unitFactsOf } from "../fleet/coupled.ts";
import type { Lack } from "../fleet/fleet-rule.ts";
import { type JourneyOnPath, journeyOnPath } from "../fleet/fleet-rule.ts";
import { type DrivingSpell, drivingSpellsOf } from "../fleet/spells.ts";

/** What the rules over several runs need to know of one, by table. */
export interface FleetFacts {
  block_visits: BlockVisits[];
  driving_spells: DrivingSpell[];
  /** Absent from the result of a worker of the first release. */
  coupling?: ReturnType<typeof unitFactsOf>;
}

const TABLES = ["block_visits", "driving_spells", "unit_journeys", "hauled_spans"] as const;

/** `check` lists these rules as needing the store. In the store, only what they really lack is not assessed. */
export function fleetFactsOf(
  run: Run,
  reference: FullReference,
  notAssessed: NotAssessed[],
): { facts: FleetFacts; notAssessed: NotAssessed[] } {
  let made: JourneyOnPath | undefined;
  const onPath = (): JourneyOnPath => {
    made ??= journeyOnPath(run, reference);
    return made;
  };
  const lacks: Lack[] = [];
  const facts = {
    block_visits: blockVisitsOf(run, onPath, reference, lacks),
    driving_spells: drivingSpellsOf(run, onPath, reference, lacks),
    coupling: run.vehicle ? unitFactsOf(run, onPath()) : undefined,
  };
  const distinct = new Map(lacks.map(({ rule, en, es }) => [rule + en, { rule, reason: en, reason_es: es }]));
  const own = notAssessed.filter(({ rule }) => !describeRule(rule)?.needs.includes("store"));
  return { facts, notAssessed: [...own, ...distinct.values()] };
}

/** Has the next `settle` judge these runs, and those they bear on. */
export async function unsettle(tx: Transaction, ids: string[]): Promise<void> {
  if (ids.length > 0) await tx.run("INSERT INTO unsettled_runs SELECT unnest($ids)", { ids });
}

export async function addFleetFacts(tx: Transaction, all: FleetFacts[]): Promise<void> {
  const [visits, spells] = [all.flatMap((facts) => facts.block_visits), all.flatMap((facts) => facts.driving_spells)];
  await addBlockVisits(tx, visits);
  await tx.insert("driving_spells", spells);
  const units = all.flatMap((facts) => facts.coupling?.units ?? []);
  await tx.insert("unit_journeys", units);
  await tx.insert(
    "hauled_spans",
    all.flatMap((facts) => facts.coupling?.hauled ?? []),
  );
  await unsettle(tx, [...new Set([...visits, ...spells, ...units].map(({ run_id }) => run_id))]);
}

/** For runs that are judged again, or removed. */
export async function dropFleetFacts(tx: Transaction, ids: string[]): Promise<void> {
  for (const table of TABLES) await tx.run(`DELETE FROM ${table} WHERE run_id IN (SELECT unnest($ids))`, { ids });
  await unsettle(tx, ids);
}
