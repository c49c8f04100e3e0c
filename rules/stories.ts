import type { Finding } from "../model/finding.ts";
import { joinPhrases } from "../model/phrase.ts";
import type { RuleInForce } from "./rule.ts";

/** How soon after a finding's last row its consequence may start. */
const CONSEQUENCE_MS = 5000;

function follows(effect: Finding, cause: Finding): boolean {
  const startMs = Date.parse(effect.start);
  return startMs >= Date.parse(cause.start) && startMs <= Date.parse(cause.end) + CONSEQUENCE_MS;
}

/** One cause gives one finding: the brake that a late acknowledgement triggers joins its story. In order of time. */
export function tellOnce(findings: Finding[], rules: RuleInForce[]): Finding[] {
  const absorbed = new Set<Finding>();
  for (const { rule } of rules) {
    const effects =
      rule.absorbs && findings.filter((one) => one.kind === "advisory" && rule.absorbs?.includes(one.rule));
    if (!effects?.length) continue;
    for (const cause of findings.filter((one) => one.rule === rule.id && one.kind === "violation")) {
      const effect = effects.find((one) => !absorbed.has(one) && follows(one, cause));
      if (!effect) continue;
      absorbed.add(effect);
      cause.sentence = joinPhrases([cause.sentence, effect.sentence]);
      cause.details = { ...effect.details, ...cause.details, led_to: effect.rule };
    }
  }
  return findings.filter((finding) => !absorbed.has(finding)).sort((a, b) => a.sample_start - b.sample_start);
}
