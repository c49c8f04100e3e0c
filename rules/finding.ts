import { hash } from "node:crypto";
import { remember } from "../model/cache.ts";
import type { Finding } from "../model/finding.ts";
import { fill } from "../model/phrase.ts";
import type { Run } from "../model/run.ts";
import { DAY_MS } from "../model/time-zone.ts";
import type { Breach, RuleInForce } from "./rule.ts";

const OTHER_RULES = "2.2.1.4";

export type FindingOwner = Pick<Run, "id" | "name" | "vehicle" | "train">;
export type Whereabouts = Pick<Finding, "start" | "end" | "pk_start" | "pk_end" | "sample_start" | "sample_end"> &
  Partial<Pick<Finding, "line">>;

export const rounded = (value: number, places = 2) => Math.round(value * 10 ** places) / 10 ** places;

const dates = new Map<number, string>();
const twoDigits = (value: number) => (value < 10 ? `0${value}` : `${value}`);

/** ISO 8601 in UTC, with milliseconds only where there are some. `toISOString` alone would cost more than the finding. */
export function instantOf(ms: number): string {
  const day = Math.floor(ms / DAY_MS);
  const date = remember(dates, day, () => new Date(day * DAY_MS).toISOString().slice(0, -13));
  const sinceMs = ms - day * DAY_MS;
  const seconds = Math.floor(sinceMs / 1000);
  const fraction = sinceMs % 1000 === 0 ? "" : `.${String(sinceMs % 1000).padStart(3, "0")}`;
  return `${date}${twoDigits(Math.floor(seconds / 3600))}:${twoDigits(Math.floor(seconds / 60) % 60)}:${twoDigits(seconds % 60)}${fraction}Z`;
}

/** It leaves out whatever changes as a streamed run grows or a limit is corrected, so that a review stays with it. */
function idOf(run: FindingOwner, rule: string, cause: string | null, start: string, repeat: number): string {
  const owner = [run.name, run.vehicle, run.train, run.name === null && run.vehicle === null ? run.id : null];
  return hash("sha256", JSON.stringify([owner, rule, cause, start, repeat])).slice(0, 20);
}

/** `repeat` tells apart findings of one rule and cause that start at the same instant. */
export function makeFinding(
  run: FindingOwner,
  { rule, article, rulebook, version }: RuleInForce,
  breach: Omit<Breach, "rows">,
  where: Whereabouts,
  repeat = 0,
): Finding {
  const { doubt, details = {}, cause = null, source = null } = breach;
  const kind = doubt ? "advisory" : (breach.kind ?? "violation");
  const limit = breach.limit === undefined ? null : rounded(breach.limit, 3);
  const observed = breach.observed === undefined ? null : rounded(breach.observed, 3);
  const sentence = fill(breach, { limit, observed, source, ...details });
  if (doubt) {
    sentence.es += ` No queda probado: ${doubt.es}.`;
    sentence.en += ` This is not proven: ${doubt.en}.`;
  }
  return {
    id: idOf(run, rule.id, cause, where.start, repeat),
    rule: rule.id,
    kind,
    cause,
    article: breach.article ?? article,
    severity: breach.severity ?? rule.severity,
    responsible: breach.responsible ?? rule.responsible,
    start: where.start,
    end: where.end,
    line: where.line ?? null,
    pk_start: where.pk_start,
    pk_end: where.pk_end,
    limit,
    observed,
    unit: breach.unit ?? null,
    limit_source: source,
    inferred: breach.inferred ?? false,
    sample_start: where.sample_start,
    sample_end: where.sample_end,
    regulator_code: kind === "violation" ? (breach.regulatorCode ?? rule.regulatorCode ?? OTHER_RULES) : null,
    rulebook,
    rulebook_version: version,
    sentence,
    details,
  };
}
