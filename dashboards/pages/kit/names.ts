/** What the pages call the model's codes. */

import { articleTerm } from "../../../model/glossary/pages.ts";
import { TERMS, type Term } from "../../../model/glossary/terms.ts";
import type { Meta } from "../../api.ts";
import { say } from "./language.ts";

export const nameOf = (code: Term): string => say(TERMS[code]);

export const articleName = (article: string): string => say(articleTerm(article));

/** What a page must know to name rules and lines, and to tell the time on each. */
export type Known = Pick<Meta, "rules" | "lines" | "time_zone">;

export function ruleTitle({ rules }: Pick<Known, "rules">, id: string): string {
  const rule = rules.find((one) => one.id === id);
  return rule ? say(rule.title) : id;
}

export function lineTitle({ lines }: Known, id: string | null): string {
  const name = lines.find((line) => line.id === id)?.name;
  return name ? `${id} ${name}` : (id ?? notRecorded());
}

export const zoneOf = (known: Known, line?: string | null): string =>
  known.lines.find(({ id }) => id === line)?.time_zone ?? known.time_zone;

export const notRecorded = (): string => nameOf("not_recorded");

export function runTitle({ train, vehicle }: { train: string | null; vehicle: string | null }): string {
  return train ? `${nameOf("train")} ${train}` : vehicle ? `${nameOf("vehicle")} ${vehicle}` : nameOf("run");
}
