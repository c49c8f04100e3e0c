/** What the pages of an investigation share. */
import type { VNode } from "preact";
import { t } from "../kit/language.ts";
import { PageTabs } from "../ui/layout.tsx";

export const investigateTitle = (): string => t("Investigate", "Investigar");
export const casesTitle = (): string => t("Saved cases", "Casos guardados");

export function InvestigateTabs(): VNode {
  const pages = {
    "/investigate": t("An incident", "Un suceso"),
    "/cases": casesTitle(),
    "/questions": t("Ready questions", "Preguntas preparadas"),
    "/sql": "SQL",
  };
  return <PageTabs label={t("Ways to investigate", "Formas de investigar")} pages={pages} />;
}

/** A refusal is shown under the form that caused it, so that what was typed can be mended. */
export const attempt = <T,>(asking: Promise<T>): Promise<{ value?: T; error?: unknown }> =>
  asking.then(
    (value) => ({ value }),
    (error) => ({ error }),
  );
