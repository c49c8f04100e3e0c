import type { Finding, Judgement, LineShare, NotAssessed } from "../model/finding.ts";
import { noteOf } from "../model/note.ts";
import { phrase } from "../model/phrase.ts";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { verdictOf } from "../model/verdict.ts";
import { outcomesOf } from "./apply.ts";
import { coverageOf, recordsMotionOnly } from "./coverage.ts";
import { instantOf, makeFinding, rounded } from "./finding.ts";
import { travelledKm } from "./journey/distance.ts";
import { Journey } from "./journey/journey.ts";
import { intersect, type Stretch, union } from "./kernels/stretches.ts";
import type { Breach, RuleInForce, Unassessed } from "./rule.ts";
import { rulebookFor } from "./rulebooks/resolve.ts";
import { tellOnce } from "./stories.ts";

const NO_LENGTH = phrase(
  "The train's length is not known, so each limit ends when the head leaves it. Give length in the train document.",
  "No se conoce la longitud del tren, así que cada límite acaba cuando lo libra la cabeza. Indique la longitud en el documento del tren.",
);

/** Rows that were on one line. */
export interface OnLine extends Stretch {
  line: string;
}

function placeOf(journey: Journey, { from, to }: Stretch) {
  const { time } = journey;
  return {
    start: instantOf(time[from]),
    end: instantOf(time[to - 1]),
    pk_start: journey.pkAt(from),
    pk_end: journey.pkAt(to - 1),
  };
}

function findingsOf(run: Run, journey: Journey, inForce: RuleInForce, breaches: Breach[]): Finding[] {
  const seen = new Map<string, number>();
  return breaches.map((breach) => {
    const { from, to } = breach.rows;
    const key = `${breach.cause} ${journey.time[from]}`;
    const repeat = seen.get(key) ?? 0;
    seen.set(key, repeat + 1);
    const { start, end, pk_start, pk_end } = placeOf(journey, breach.rows);
    const where = { start, end, pk_start, pk_end, sample_start: from, sample_end: to - 1 };
    return makeFinding(run, inForce, breach, where, repeat);
  });
}

/** Stretches that lack the same thing are listed once when they are this close, so that the list stays readable. */
const SAME_STRETCH_SECONDS = 60;

function notAssessedOf(journey: Journey, rule: string, all: Unassessed[]): NotAssessed[] {
  const joined: Unassessed[] = [];
  const latest = new Map<string, Unassessed>();
  for (const item of all.toSorted((a, b) => (a.rows?.from ?? -1) - (b.rows?.from ?? -1))) {
    const last = latest.get(item.missing.en);
    if (last && !(last.rows && item.rows)) continue;
    if (last?.rows && item.rows && journey.secondsBetween(last.rows.to - 1, item.rows.from) <= SAME_STRETCH_SECONDS) {
      last.rows = { from: last.rows.from, to: Math.max(last.rows.to, item.rows.to) };
    } else latest.set(item.missing.en, joined[joined.push({ ...item }) - 1]);
  }
  return joined.map(({ missing, cause, rows }) => ({
    rule,
    ...(cause && { cause }),
    reason: missing.en,
    reason_es: missing.es,
    ...(rows && placeOf(journey, rows)),
  }));
}

/** Whatever withholds "compliant" shows in the distances too, however few its rows. */
function distancesOf(runKm: number, blindKm: number, blind: boolean) {
  const distance_km = rounded(runKm, 3);
  return { distance_km, assessed_km: rounded(Math.max(0, distance_km - (blind ? Math.max(blindKm, 0.001) : 0)), 3) };
}

const sumKm = (journey: Journey, stretches: Stretch[]) =>
  stretches.reduce((km, stretch) => km + travelledKm(journey, stretch), 0);

function sharesOf(journey: Journey, onLines: OnLine[], blind: Stretch[]): LineShare[] {
  return [...new Set(onLines.map(({ line }) => line))].map((line) => {
    // The step into a line's first row counts as run on that line.
    const own = onLines.filter((one) => one.line === line).map(({ from, to }) => ({ from: Math.max(0, from - 1), to }));
    const unseen = intersect(blind, own);
    return { line, ...distancesOf(sumKm(journey, own), sumKm(journey, unseen), unseen.length > 0) };
  });
}

/**
 * Applies the rulebook to a run whose kilometres all belong to `reference.line`. Where that is a path over several
 * lines, `onLines` says which rows were on each.
 */
export function judgeAlong(run: Run, reference: Reference, onLines?: OnLine[]): Judgement {
  const rulebook = rulebookFor(reference, run.samples.time[0]);
  const journey = new Journey(run, reference, rulebook.assumptions);
  const findings: Finding[][] = [];
  const notAssessed: NotAssessed[][] = [];
  const blind: Stretch[] = [];
  const applicable: string[] = [];
  const motionOnly = recordsMotionOnly(run.samples);
  for (const inForce of rulebook.rules) {
    const outcomes = outcomesOf(journey, inForce);
    // A rule of cab signalling that has nothing to say of such a recording was not checked: it does not apply.
    if (!(motionOnly && inForce.rule.bca && outcomes.length === 0)) applicable.push(inForce.rule.id);
    if (outcomes.length === 0) continue;
    const breaches: Breach[] = [];
    const unassessed: Unassessed[] = [];
    for (const outcome of outcomes) {
      if ("missing" in outcome) unassessed.push(outcome);
      else breaches.push(outcome);
    }
    if (breaches.length > 0) findings.push(findingsOf(run, journey, inForce, breaches));
    if (unassessed.length > 0) notAssessed.push(notAssessedOf(journey, inForce.rule.id, unassessed));
    for (const item of unassessed) if (item.blocksVerdict) blind.push(item.rows ?? journey.whole);
  }
  const told = tellOnce(findings.flat(), rulebook.rules);
  const unseen = union(blind);
  const distances = distancesOf(travelledKm(journey, journey.whole), sumKm(journey, unseen), blind.length > 0);
  const judgement: Judgement = {
    verdict: verdictOf(told.filter(({ kind }) => kind === "violation").length, blind.length === 0),
    rulebook: rulebook.id,
    rulebook_version: rulebook.version,
    findings: told,
    not_assessed: notAssessed.flat(),
    quality: journey.train.lengthM === undefined ? [noteOf("no-train-length", NO_LENGTH)] : [],
    ...distances,
    lines: onLines ? sharesOf(journey, onLines, unseen) : [{ line: reference.line.id, ...distances }],
  };
  judgement.coverage = coverageOf(applicable, judgement, motionOnly);
  return judgement;
}
