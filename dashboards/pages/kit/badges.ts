/** Every badge has a shape and a word as well as a colour. */
import { type Finding, SEVERITIES, type Verdict } from "../../../model/finding.ts";
import type { Decision } from "../../api.ts";
import { h } from "./dom.ts";
import { nameOf } from "./names.ts";

export type Tone = "good" | "bad" | "warn" | "plain" | "open";

export function badge(tone: Tone, text: string): HTMLElement {
  return h("span", `badge ${tone}`, text);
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

export const stateBadge = (state: Verdict | Decision): HTMLElement => badge(TONES[state], nameOf(state));

export function severityBadge({ kind, severity }: Pick<Finding, "kind" | "severity">): HTMLElement {
  if (kind === "advisory") return badge("warn", nameOf(kind));
  const bars = SEVERITIES.map((_, i) => h("i", i <= SEVERITIES.indexOf(severity) ? "on" : ""));
  return h("span", `severity ${severity}`, h("span", { class: "bars", "aria-hidden": "true" }, bars), nameOf(severity));
}
