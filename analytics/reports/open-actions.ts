import { DIRECT_CAUSES } from "../../model/glossary/direct-causes.ts";
import type { Language } from "../../model/phrase.ts";
import { describeRule } from "../../rules/catalogue.ts";
import { type ActionRecord, LATEST_ACTIONS } from "../../store/actions.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { findingsOfActions, stateOf } from "../actions/actions.ts";
import type { OpenAction } from "./shape.ts";

/** By their due date. With a `line`, those with a finding on it. */
export async function openActionsOf(
  sql: Reader,
  line: string | null,
  today: string,
  language: Language,
): Promise<OpenAction[]> {
  const open = await sql.rows<ActionRecord>(`FROM (${LATEST_ACTIONS}) WHERE closed_on IS NULL ORDER BY due, seq`);
  const tied = await findingsOfActions(sql, open);
  return open.flatMap((action, i) => {
    if (line !== null && !tied[i].some((finding) => finding.line === line)) return [];
    return {
      id: action.id,
      cause: action.cause,
      cause_title: DIRECT_CAUSES[action.cause][language],
      rules: [...new Set(tied[i].map(({ rule }) => describeRule(rule)?.title[language] ?? rule))],
      findings: tied[i].length,
      due: action.due,
      overdue: stateOf(action, today) === "overdue",
    };
  });
}
