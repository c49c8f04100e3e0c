/** The spells of driving in one run, which both rules about drivers read. */

import { columnName } from "../../model/glossary/reference.ts";
import { labelKey } from "../../model/label.ts";
import { phrase } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { localDay, MINUTE_MS } from "../../model/time-zone.ts";
import { ruleInForce } from "../../rules/catalogue.ts";
import { driverQualification } from "../../rules/checks/driver-qualification.ts";
import { drivingTime } from "../../rules/checks/driving-time.ts";
import type { Journey } from "../../rules/journey/journey.ts";
import { hauledOf } from "../../rules/journey/undriven.ts";
import { intersect, type Step, stepsOfCodes, subtract } from "../../rules/kernels/stretches.ts";
import { noChannel } from "../../rules/needs.ts";
import type { FullReference } from "../../store/reference/resolver.ts";
import { type JourneyOnPath, type Lack, OF_CURRENT_RUNS, type Passage, passageOf } from "./fleet-rule.ts";

/** With the figures of the rules in force on it, and what the roster said of its driver. */
export interface DrivingSpell extends Passage {
  line: string;
  day: string;
  last_driven?: string;
  works_certificate?: string;
}

/** Driving where no rule limits it still counts towards the same driver's day elsewhere. */
const USUAL_BREAK_MINUTES = 45;

const notInRoster = (field: string) =>
  phrase(
    "The roster does not give {field} for this driver. Add it (--roster).",
    "En la plantilla de maquinistas falta este dato del maquinista: {field}. Añádalo.",
    { field: columnName(field) },
  );

function spellsOf(journey: Journey, breakMinutes: number): Step[] {
  const { driver } = journey.samples;
  const drivers = driver ? stepsOfCodes(driver.codes, (code) => driver.values[code] || undefined) : [];
  const spells: Step[] = [];
  for (const moving of intersect(drivers, subtract(journey.moving, hauledOf(journey)))) {
    const last = spells.at(-1);
    const goesOn = last && journey.time[moving.from] - journey.time[last.to - 1] < breakMinutes * MINUTE_MS;
    if (goesOn && last.value === moving.value) last.to = moving.to;
    else spells.push({ ...moving });
  }
  return spells.filter(({ value }) => value);
}

export function drivingSpellsOf(run: Run, onPath: () => JourneyOnPath, reference: FullReference, lacks: Lack[]) {
  const { line, roster = [] } = reference;
  const hours = ruleInForce(drivingTime, reference, run.samples.time[0]);
  const qualification = ruleInForce(driverQualification, reference, run.samples.time[0]);
  if (!run.driver) {
    for (const inForce of [hours, qualification])
      if (inForce) lacks.push({ rule: inForce.rule.id, ...noChannel("driver") });
    return [];
  }
  const { journey } = onPath();
  return spellsOf(journey, hours?.figures.break_minutes ?? USUAL_BREAK_MINUTES).map((spell): DrivingSpell => {
    const own = roster.filter(({ driver }) => driver === spell.value);
    const here = own.filter((entry) => !entry.line || labelKey(entry.line) === labelKey(line.id));
    const latest = (days: (string | undefined)[]): string | undefined => days.filter(Boolean).sort().at(-1);
    const last_driven = latest(here.map((entry) => entry.last_driven));
    const works_certificate = latest(own.map((entry) => entry.works_certificate));
    const rule = driverQualification.id;
    if (qualification?.figures.line_knowledge_years && !last_driven)
      lacks.push({ rule, ...notInRoster("last_driven") });
    if (qualification?.figures.works_certificate_years && !works_certificate) {
      lacks.push({ rule, ...notInRoster("works_certificate") });
    }
    return {
      ...passageOf(onPath(), spell),
      ...hours?.figures,
      ...qualification?.figures,
      run_id: run.id,
      driver: spell.value as string,
      line: line.id,
      day: localDay(line.timezone ?? "UTC", journey.time[spell.from]),
      last_driven,
      works_certificate,
    };
  });
}

const spellsSharingADriverWith = (runs: string): string =>
  `driving_spells WHERE driver IN (SELECT driver FROM driving_spells WHERE run_id IN (FROM ${runs}))`;

export const RUNS_OF_UNSETTLED_DRIVERS = `SELECT DISTINCT run_id FROM ${spellsSharingADriverWith("unsettled_runs")}`;
export const SPELLS_OF_AFFECTED_DRIVERS = `FROM ${spellsSharingADriverWith("affected")} AND ${OF_CURRENT_RUNS}`;
