import type { Decision, ListedFinding, ShownReview } from "../../api.ts";
import { go, pathTo, refresh } from "../kit/address.ts";
import { stateBadge } from "../kit/badges.ts";
import { call } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { field, form, submit } from "../kit/form.ts";
import { dateTime } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { card, link, notice } from "../kit/layout.ts";
import { nameOf, runTitle } from "../kit/names.ts";

const MOST_CHARACTERS = 10_000;
let saved: { finding: ListedFinding; decision: Decision } | undefined;
/** What was typed and not yet saved, by finding, so that a look at another page does not lose it. */
const drafts = new Map<string, FormData>();

/** Says once what was just saved, with the way back to it. */
export function lastDecision(): Child {
  if (!saved) return null;
  const { finding, decision } = saved;
  saved = undefined;
  const text = t(`Saved as ${nameOf(decision).toLowerCase()}: `, `Guardada como ${nameOf(decision).toLowerCase()}: `);
  return notice("good", text, link(pathTo("findings", finding.id), joined([runTitle(finding), finding.article])));
}

export function decisionForm(finding: ListedFinding, nextHref: string): HTMLFormElement {
  const choices: [Decision, string, string][] = [
    ["confirmed", t("Confirm", "Confirmar"), t("It happened, and broke the rule", "Ocurrió e incumple la norma")],
    ["justified", t("Justify", "Justificar"), t("It happened, for a valid reason", "Ocurrió, con causa válida")],
    ["dismissed", t("Dismiss", "Descartar"), t("It did not happen as found", "No ocurrió como se indica")],
  ];
  if (finding.status !== "unreviewed")
    choices.push(["unreviewed", t("Reopen", "Reabrir"), t("Put it back in the queue", "Vuelve a la cola")]);
  const draft = drafts.get(finding.id);
  const radios = choices.map(([value, text, meaning], i) =>
    h(
      "label",
      "choice",
      h("input", { type: "radio", name: "decision", value, required: true, checked: draft?.get("decision") === value }),
      h("span", {}, h("b", {}, text), " ", h("span", "quiet", meaning)),
      h("kbd", { "aria-hidden": "true" }, i + 1),
    ),
  );
  const text = (name: string, required: boolean) =>
    h("textarea", { name, required, rows: required ? 3 : 2, maxlength: MOST_CHARACTERS }, draft?.get(name) as string);
  const element: HTMLFormElement = form(
    { class: "decision", oninput: () => drafts.set(finding.id, new FormData(element)) },
    async ({ decision, reason, driver_account, stay }) => {
      const body = { decision: decision as Decision, reason, driver_account };
      await call("POST /api/findings/:id/reviews", { path: [finding.id], body });
      drafts.delete(finding.id);
      saved = { finding, decision: body.decision };
      if (stay) refresh();
      else go(nextHref);
    },
    h("fieldset", {}, h("legend", "unseen", t("Decision", "Decisión")), radios),
    field(t("Reason", "Motivo"), text("reason", true)),
    field(t("Driver's account (optional)", "Versión del maquinista (opcional)"), text("driver_account", false)),
    h(
      "div",
      "actions",
      submit(t("Save and go on", "Guardar y seguir")),
      h("button", { type: "submit", name: "stay", value: "1" }, t("Save", "Guardar")),
      h("span", "quiet", h("kbd", {}, "Ctrl"), " ", h("kbd", {}, t("Enter", "Intro"))),
    ),
  );
  return element;
}

/** 1, 2, 3 or 4 picks a decision and moves to the reason, unless the user is typing. */
export function decideByKey(decision: HTMLFormElement, event: KeyboardEvent): void {
  const typing = (event.target as Element).matches("textarea, select, input:not([type=radio])");
  const radio = decision.querySelectorAll("input")[Number(event.key) - 1];
  if (typing || !radio || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  radio.click();
  decision.querySelector("textarea")?.focus();
}

export function historyCard(reviews: ShownReview[], zone: string): Child {
  const entries = reviews
    .toReversed()
    .map(({ decision, reviewer, reviewed_at, reason, driver_account }) =>
      h(
        "li",
        {},
        h("div", {}, stateBadge(decision), " ", h("span", "quiet", joined([reviewer, dateTime(reviewed_at, zone)]))),
        reason && h("p", "prose", reason),
        driver_account &&
          h("p", "prose", h("b", {}, t("Driver's account: ", "Versión del maquinista: ")), driver_account),
      ),
    );
  const note = t(
    "Decisions are only ever added, newest first.",
    "Las decisiones solo se añaden; la última va primero.",
  );
  return entries.length > 0 && card({ title: t("History", "Historial"), note }, h("ol", "notes", entries));
}
