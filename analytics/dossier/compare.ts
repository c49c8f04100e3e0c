/** Holds what comes out again against what a dossier states. */

import { CODE_NAMES, FLAG, TEXT_NAMES } from "../../model/channels.ts";
import { canonicalJson } from "../../model/digest.ts";
import type { Finding, Judgement } from "../../model/finding.ts";
import { type Samples, textAt } from "../../model/samples.ts";
import { describeRule } from "../../rules/catalogue.ts";

/** What a finding asserts. A later version of the rules may word it differently, and still agree with it. */
const SUBSTANCE: (keyof Finding)[] = [
  ...(["rule", "kind", "cause", "responsible", "start", "end"] as const),
  ...(["pk_start", "pk_end", "limit", "observed", "unit"] as const),
];

/** The same rows as recorded. A later version may flag them differently, and work out other speeds and places for them. */
export function sameRecord(stated: Samples, read: Samples): boolean {
  if (stated.length !== read.length) return false;
  const worked = (row: number, flag: number) => Boolean((stated.flags?.[row] ?? 0) & flag);
  const same = (name: "speed" | "pk", derived: number, row: number) =>
    worked(row, derived) || Object.is(stated[name]?.[row], read[name]?.[row]);
  const [codes, texts] = [CODE_NAMES.filter((name) => stated[name]), TEXT_NAMES.filter((name) => stated[name])];
  return stated.time.every(
    (ms, row) =>
      ms === read.time[row] &&
      same("speed", FLAG.derivedSpeed, row) &&
      same("pk", FLAG.derivedPosition, row) &&
      codes.every((name) => stated[name]?.[row] === read[name]?.[row]) &&
      texts.every((name) => textAt(stated[name], row) === textAt(read[name], row)),
  );
}

/** `rules` are the ids of those that the dossier was judged with. */
export function compareJudgements(stated: Judgement, again: Judgement, rules: string[]) {
  const [problems, remarks]: string[][] = [[], []];
  const later = stated.rulebook_version !== again.rulebook_version || !stated.coverage;
  const statedIds = new Set(stated.findings.map(({ id }) => id));
  // The store held runs that the dossier does not, which may have cleared what the few here suggest together.
  const findings = again.findings.filter(
    ({ id, rule }) => statedIds.has(id) || !describeRule(rule)?.needs.includes("store"),
  );
  const byId = new Map(findings.map((finding) => [finding.id, finding]));
  for (const finding of stated.findings) {
    const [found, which] = [byId.get(finding.id), `finding ${finding.id} (${finding.rule})`];
    if (!found) {
      problems.push(`${which} does not come out`);
      continue;
    }
    const fields = (Object.keys(found) as (keyof Finding)[]).filter(
      (field) =>
        field !== "rulebook_version" &&
        (field in finding || !later) &&
        canonicalJson(found[field]) !== canonicalJson(finding[field] ?? null),
    );
    const contradicts = !later || fields.some((field) => SUBSTANCE.includes(field));
    if (fields.length > 0)
      (contradicts ? problems : remarks).push(`${which} comes out with another ${fields.join(", ")}`);
  }
  const added = findings.filter(({ id }) => !statedIds.has(id));
  const ofNewRules = added.filter(({ rule }) => later && !rules.includes(rule));
  for (const { id, rule } of added) {
    if (later && !rules.includes(rule))
      remarks.push(`finding ${id} comes out under ${rule}, a rule that was added since`);
    else problems.push(`finding ${id} (${rule}) comes out, and is not stated`);
  }
  const found = findings.length === again.findings.length ? again : { ...again, findings, verdict: stated.verdict };
  if (stated.verdict !== found.verdict) {
    const explained = ofNewRules.some(({ kind }) => kind === "violation");
    (explained ? remarks : problems).push(`the verdict is ${found.verdict}, not ${stated.verdict}`);
  }
  if (later && problems.length + remarks.length > 0) {
    const versions = `it was judged with rulebook version ${stated.rulebook_version}; this is ${found.rulebook_version}`;
    (problems.length > 0 ? problems : remarks).push(versions);
  }
  return { found, problems, remarks };
}
