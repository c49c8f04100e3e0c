import type { VNode } from "preact";
import { address } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { language, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { FormatButtons, saveFile } from "../ui/form.tsx";
import { PageTabs } from "../ui/layout.tsx";

/** Of each text that a reviewer writes. */
export const MOST_CHARACTERS = 10_000;

export const newActionHref = (findings: { id: string }[]): string =>
  address("/actions/new", { findings: findings.map(({ id }) => id).join() });

export const ReviewTabs = (): VNode => (
  <PageTabs label={nameOf("review")} pages={{ "/review": nameOf("findings"), "/actions": nameOf("actions") }} />
);

/** Downloads the sheet of these findings, or of an action's, and shows why if it cannot be made. */
export function DebriefButton(query: { findings: string } | { action: string }): VNode {
  const save = async () =>
    saveFile(
      t("debrief.pdf", "entrevista.pdf"),
      await call("GET /api/debrief", { query: { ...query, language: language() } }),
    );
  return <FormatButtons formats={{ pdf: t("Debrief sheet", "Ficha de entrevista") }} save={save} />;
}
