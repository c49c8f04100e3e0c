import type { ComponentChildren, VNode } from "preact";
import { useRef } from "preact/hooks";
import type { Decision, ListedFinding, ReviewBody, ShownReview } from "../../api.ts";
import { MOST_CHARACTERS, newActionHref } from "../actions/frame.tsx";
import { go, pathTo, refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime, number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { articleName, nameOf, runTitle } from "../kit/names.ts";
import { StateBadge } from "../ui/badges.tsx";
import { TextArea } from "../ui/fields.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { useWindowEvent } from "../ui/hooks.ts";
import { Card, Notice } from "../ui/layout.tsx";
import { joined, rich } from "../ui/text.ts";

let saved: { findings: ListedFinding[]; decision: Decision } | undefined;
/** What was typed and not yet saved, by finding, so that a look at another page does not lose it. */
const drafts = new Map<string, FormData>();

/** Says once what was just saved, with the way back to it and on to an action. */
export function lastDecision(): ComponentChildren {
  if (!saved) return null;
  const { findings, decision } = saved;
  const [first] = findings;
  saved = undefined;
  const what =
    findings.length === 1 ? (
      <a href={pathTo("findings", first.id)}>{joined([runTitle(first), articleName(first.article)])}</a>
    ) : (
      t("{count} findings, each with its own record", "{count} hallazgos, cada uno con su anotación", {
        count: number(findings.length),
      })
    );
  const act = <a href={newActionHref(findings)}>{t("Open a corrective action", "Abrir una medida correctora")}</a>;
  const sentence = rich("Saved as {decision}: {what}", "Decisión guardada, «{decision}»: {what}", {
    decision: nameOf(decision).toLowerCase(),
    what,
  });
  return <Notice tone="good">{joined([sentence, decision === "confirmed" && act])}</Notice>;
}

export async function decide(findings: ListedFinding[], { decision, reason, driver_account }: Values): Promise<void> {
  const review: ReviewBody = { decision: decision as Decision, reason, driver_account };
  await call("POST /api/reviews", { body: { findings: findings.map(({ id }) => id), ...review } });
  saved = { findings, decision: review.decision };
}

export function decisionChoices(findings: ListedFinding[]): [Decision, name: string, meaning: string][] {
  const choices: [Decision, string, string][] = [
    ["confirmed", t("Confirm", "Confirmar"), t("It happened, and broke the rule", "Ocurrió e incumple la norma")],
    ["justified", t("Justify", "Justificar"), t("It happened, for a valid reason", "Ocurrió, con causa válida")],
    ["dismissed", t("Dismiss", "Descartar"), t("It did not happen as found", "No ocurrió como se indica")],
    ["unreviewed", t("Reopen", "Reabrir"), t("Put it back in the queue", "Vuelve a la cola")],
  ];
  return findings.every(({ status }) => status === "unreviewed") ? choices.slice(0, -1) : choices;
}

/** 1, 2, 3 or 4 picks a decision and moves to the reason, unless the user is typing. */
function decideByKey(holder: HTMLElement | null, event: KeyboardEvent): void {
  const typing = (event.target as Element).matches("textarea, select, input:not([type=radio])");
  const radio = holder?.querySelectorAll("input")[Number(event.key) - 1];
  if (typing || !radio || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  radio.click();
  holder?.querySelector("textarea")?.focus();
}

export function DecisionCard({ finding, nextHref }: { finding: ListedFinding; nextHref: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useWindowEvent("keydown", (event) => decideByKey(holder.current, event));
  const draft = (name: string) => drafts.get(finding.id)?.get(name) as string | undefined;
  async function save({ stay, ...values }: Values): Promise<void> {
    await decide([finding], values);
    drafts.delete(finding.id);
    if (stay) refresh();
    else go(nextHref);
  }
  return (
    <div class="on-screen" ref={holder}>
      <Card title={t("Decision", "Decisión")}>
        <Form
          class="decision"
          onSubmit={save}
          onInput={({ currentTarget }) => drafts.set(finding.id, new FormData(currentTarget))}
        >
          <fieldset>
            <legend class="unseen">{t("Decision", "Decisión")}</legend>
            {decisionChoices([finding]).map(([value, name, meaning], i) => (
              <label class="choice" key={value}>
                <input
                  type="radio"
                  name="decision"
                  value={value}
                  required
                  defaultChecked={draft("decision") === value}
                />
                <span>
                  <b>{name}</b> <span class="quiet">{meaning}</span>
                </span>
                <span class="key" aria-hidden="true">
                  <kbd>{i + 1}</kbd>
                </span>
              </label>
            ))}
          </fieldset>
          <TextArea
            label={nameOf("reason")}
            name="reason"
            value={draft("reason")}
            required
            rows={3}
            maxLength={MOST_CHARACTERS}
          />
          <TextArea
            label={t("Driver's account (optional)", "Versión del maquinista (opcional)")}
            name="driver_account"
            value={draft("driver_account")}
            rows={2}
            maxLength={MOST_CHARACTERS}
          />
          <div class="actions">
            <Submit>{t("Save and go on", "Guardar y seguir")}</Submit>
            <Submit class="" name="stay" value="1">
              {t("Save", "Guardar")}
            </Submit>
            <span class="quiet">
              <kbd>Ctrl</kbd> <kbd>{t("Enter", "Intro")}</kbd>
            </span>
          </div>
        </Form>
      </Card>
    </div>
  );
}

export function HistoryCard({ reviews, zone }: { reviews: ShownReview[]; zone: string }): VNode {
  const note = t(
    "Decisions are only ever added, newest first.",
    "Las decisiones solo se añaden; la última va primero.",
  );
  const carried = t(
    "carried over from an earlier version of this finding",
    "trasladada de una versión anterior de este hallazgo",
  );
  return (
    <Card title={t("History", "Historial")} note={note}>
      <ol class="notes">
        {reviews.toReversed().map(({ seq, decision, reviewer, reviewed_at, reason, driver_account, carried_from }) => (
          <li key={seq}>
            <div>
              <StateBadge state={decision} />{" "}
              <span class="quiet">
                {joined([reviewer, dateTime(reviewed_at, zone), Boolean(carried_from) && carried])}
              </span>
            </div>
            {reason && <p class="prose">{reason}</p>}
            {driver_account && (
              <p class="prose">
                <b>{nameOf("driver_account")}:</b> {driver_account}
              </p>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}
