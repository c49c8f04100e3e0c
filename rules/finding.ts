import { sha256 } from "../model/digest.ts";
import type { Finding, Sentence } from "../model/finding.ts";
import type { Run } from "../model/run.ts";
import type { Breach } from "./rule.ts";
import type { RuleInForce } from "./rulebooks/resolve.ts";

const OTHER_RULES = "2.2.1.4";

export type FindingOwner = Pick<Run, "id" | "name" | "vehicle" | "train">;
export type Whereabouts = Pick<Finding, "start" | "end" | "pk_start" | "pk_end" | "sample_start" | "sample_end">;

export const rounded = (value: number, places = 2) => Math.round(value * 10 ** places) / 10 ** places;

/** ISO 8601 in UTC, with milliseconds only where there are some. */
export const instantOf = (ms: number) => new Date(ms).toISOString().replace(".000Z", "Z");

/** Puts values in the place of `{name}`, with a decimal comma in Spanish. */
export function fill({ es, en }: Sentence, values: Record<string, unknown>): Sentence {
  const inText = (text: string, point: string) =>
    text.replace(/\{(\w+)\}/g, (written, name) => {
      const value = values[name] ?? written;
      return typeof value === "number" ? String(value).replace(".", point) : String(value);
    });
  return { es: inText(es, ","), en: inText(en, ".") };
}

/** It leaves out whatever changes as a streamed run grows or a limit is corrected, so that a review stays with it. */
function idOf(run: FindingOwner, rule: string, cause: string | null, start: string, repeat: number): string {
  const owner = [run.name, run.vehicle, run.train, run.name === null && run.vehicle === null ? run.id : null];
  return sha256(JSON.stringify([owner, rule, cause, start, repeat])).slice(0, 20);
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
  const sentence = fill(breach, { ...details, limit, observed, source });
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
