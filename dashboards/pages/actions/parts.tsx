import type { VNode } from "preact";
import { DIRECT_CAUSES, type DirectCause } from "../../../model/glossary/direct-causes.ts";
import type { Action, ActionState, Recurrence } from "../../api.ts";
import { pathTo } from "../kit/address.ts";
import { day } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { type Known, nameOf, ruleTitle } from "../kit/names.ts";
import { Badge, type Tone } from "../ui/badges.tsx";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";

export const causeText = (cause: DirectCause): string => `${cause} ${say(DIRECT_CAUSES[cause])}`;

export const stateName = (state: ActionState): string =>
  ({ overdue: t("Overdue", "Vencida"), open: t("Open", "Abierta"), closed: t("Closed", "Cerrada") })[state];

const TONES: Record<ActionState, Tone> = { overdue: "bad", open: "open", closed: "plain" };

export const ActionBadge = ({ state }: { state: ActionState }): VNode => (
  <Badge tone={TONES[state]}>{stateName(state)}</Badge>
);

export function RecurrenceBadge({ state }: Pick<Recurrence, "state">): VNode {
  if (state === "happened_again") return <Badge tone="bad">{t("Happened again", "Se ha repetido")}</Badge>;
  if (state === "not_again") return <Badge tone="good">{t("Not again so far", "No se ha repetido")}</Badge>;
  return <Badge tone="plain">{t("No runs since", "Sin circulaciones después")}</Badge>;
}

const MOST_NAMED = 3;
const distinct = (texts: (string | null)[]): string[] =>
  [...new Set(texts)].filter((text) => text !== null).slice(0, MOST_NAMED);

export function ActionsTable({ known, actions }: { known: Known; actions: Action[] }): VNode {
  const about = ({ tied }: Action) =>
    joined([
      ...distinct(tied.map(({ rule }) => ruleTitle(known, rule))),
      ...distinct(tied.map(({ responsible, driver, vehicle }) => (responsible === "driver" ? driver : vehicle))),
    ]);
  const title = (it: Action) => <a href={pathTo("actions", it.id)}>{joined([it.id, it.description?.slice(0, 120)])}</a>;
  return table(nameOf("actions"), actions, [
    column(nameOf("action"), (it) => stacked(title(it), about(it))),
    column(nameOf("cause"), ({ cause }) => causeText(cause)),
    actions.some(({ owner }) => owner) && column(nameOf("owner"), ({ owner }) => owner),
    column(nameOf("due"), ({ due }) => day(due), "tight"),
    column(nameOf("status"), ({ state }) => <ActionBadge state={state} />, "tight"),
    column(
      t("Since then", "Desde entonces"),
      ({ recurrence }) => recurrence && <RecurrenceBadge state={recurrence.state} />,
      "tight",
    ),
  ]);
}
