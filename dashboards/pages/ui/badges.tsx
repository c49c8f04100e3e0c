/** Every badge has a shape and a word as well as a colour. */
import type { ComponentChildren, VNode } from "preact";
import { type Finding, SEVERITIES, type Verdict } from "../../../model/finding.ts";
import type { Decision } from "../../api.ts";
import { nameOf } from "../kit/names.ts";

export type Tone = "good" | "bad" | "warn" | "plain" | "open";

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

const TONES: Record<Verdict | Decision, Tone> = {
  compliant: "good",
  violations: "bad",
  incomplete: "warn",
  unreviewed: "open",
  confirmed: "bad",
  dismissed: "plain",
  justified: "good",
};

export function StateBadge({ state }: { state: Verdict | Decision }): VNode {
  return <Badge tone={TONES[state]}>{nameOf(state)}</Badge>;
}

export function SeverityBadge({ finding: { kind, severity } }: { finding: Pick<Finding, "kind" | "severity"> }): VNode {
  if (kind === "advisory") return <Badge tone="warn">{nameOf(kind)}</Badge>;
  return (
    <span class={`severity ${severity}`}>
      <span class="bars" aria-hidden="true">
        {SEVERITIES.map((one, i) => (
          <i key={one} class={i <= SEVERITIES.indexOf(severity) ? "on" : ""} />
        ))}
      </span>
      {nameOf(severity)}
    </span>
  );
}
