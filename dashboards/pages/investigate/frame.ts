/** What the three pages of an investigation share. */
import { type Child, h } from "../kit/dom.ts";
import { NOTHING } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { pageTabs } from "../kit/layout.ts";

export const investigateTitle = (): string => t("Investigate", "Investigar");

export const investigateTabs = (): Child =>
  pageTabs(t("Ways to investigate", "Formas de investigar"), {
    "/investigate": t("An incident", "Un suceso"),
    "/questions": t("Ready questions", "Preguntas preparadas"),
    "/sql": "SQL",
  });

export function plainCell(value: unknown): Child {
  if (value === null || value === undefined) return h("span", "quiet", NOTHING);
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export const isNumeric = (type: string): boolean =>
  /^(U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|FLOAT|DECIMAL.*)$/.test(type);
