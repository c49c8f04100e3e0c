/** What the three pages of an investigation share. */
import type { Child } from "../kit/dom.ts";
import { t } from "../kit/language.ts";
import { pageTabs } from "../kit/layout.ts";

export const investigateTitle = (): string => t("Investigate", "Investigar");

export const investigateTabs = (): Child =>
  pageTabs(t("Ways to investigate", "Formas de investigar"), {
    "/investigate": t("An incident", "Un suceso"),
    "/questions": t("Ready questions", "Preguntas preparadas"),
    "/sql": "SQL",
  });
