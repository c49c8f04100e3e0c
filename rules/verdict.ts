import type { Finding, Judgement, NotAssessed } from "../model/finding.ts";
import type { Reference } from "../model/reference.ts";
import type { QualityNote, Run } from "../model/run.ts";
import { instantOf, makeFinding, rounded } from "./finding.ts";
import { travelledKm } from "./journey/distance.ts";
import { Journey } from "./journey/journey.ts";
import { type Stretch, union } from "./kernels/stretches.ts";
import { NEEDS } from "./needs.ts";
import { doubtOfLineside } from "./outcomes.ts";
import type { Breach, Outcome, RuleInForce, Unassessed } from "./rule.ts";
import { rulebookFor } from "./rulebooks/resolve.ts";
import { tellOnce } from "./stories.ts";

const NO_LENGTH: QualityNote = {
  kind: "no-train-length",
  message:
    "The train's length is not known, so each limit ends when the head leaves it. Give length in the train document.",
  message_es:
    "No se conoce la longitud del tren, así que cada límite acaba cuando lo libra la cabeza. Indique length en el documento del tren.",
};

function outcomesOf(journey: Journey, { rule, figures }: RuleInForce): Outcome[] {
  if (rule.lineside && journey.steps("regime").every(({ value }) => value === "BCA")) return [];
  const unmet = rule.needs.find((need) => !NEEDS[need].met(journey));
  if (unmet)
    return !rule.bca || journey.where("regime", "BCA", undefined).length > 0 ? [{ missing: NEEDS[unmet] }] : [];
  const outcomes = [...(rule.check?.(journey, figures) ?? [])];
  if (!rule.lineside) return outcomes;
  return outcomes.flatMap((outcome) => {
    const row = outcome.rows?.from;
    if (row !== undefined && journey.stateAt("regime", row) === "BCA") return [];
    return row === undefined || "missing" in outcome
      ? outcome
      : { ...outcome, doubt: outcome.doubt ?? doubtOfLineside(journey, row) };
  });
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

/** Applies the rulebook to a run whose kilometres all belong to `reference.line`. */
export function judgeAlong(run: Run, reference: Reference): Judgement {
  const rulebook = rulebookFor(reference, run.samples.time[0]);
  const journey = new Journey(run, reference, rulebook.assumptions);
  const findings: Finding[][] = [];
  const notAssessed: NotAssessed[][] = [];
  const blind: Stretch[] = [];
  for (const inForce of rulebook.rules) {
    const outcomes = outcomesOf(journey, inForce);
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
  const distanceKm = travelledKm(journey, journey.whole);
  const blindKm = union(blind).reduce((km, stretch) => km + travelledKm(journey, stretch), 0);
  const violated = told.some((finding) => finding.kind === "violation");
  return {
    verdict: violated ? "violations" : blind.length > 0 ? "incomplete" : "compliant",
    rulebook: rulebook.id,
    rulebook_version: rulebook.version,
    findings: told,
    not_assessed: notAssessed.flat(),
    quality: journey.train.lengthM === undefined ? [{ ...NO_LENGTH }] : [],
    distance_km: rounded(distanceKm, 3),
    assessed_km: rounded(Math.max(0, distanceKm - blindKm), 3),
  };
}
