/** Corrective actions. Every change adds a version to the chain of custody, and none is edited or removed. */
import { z } from "zod";
import { InputError } from "../model/errors.ts";
import { day } from "../model/fields.ts";
import { DIRECT_CAUSE_CODES, type DirectCause } from "../model/glossary/direct-causes.ts";
import { phrase } from "../model/phrase.ts";
import { localDay } from "../model/time-zone.ts";
import { validate } from "../model/validate.ts";
import { appendChained, nextNumber } from "./core/chained.ts";
import { type Reader, sqlTexts } from "./core/duckdb.ts";
import type { Store } from "./core/store.ts";
import type { Transaction } from "./core/transaction.ts";
import { findingIds, prose, requireFindings } from "./reviews.ts";
import { ACTIONS } from "./schema/format-2/actions.ts";

export interface ActionRecord {
  seq: number;
  id: string;
  /** As they were given. A recheck may since have put others in their place. */
  findings: string[];
  cause: DirectCause;
  description: string;
  owner: string;
  /** Days, as 2024-03-12. */
  due: string;
  closed_on: string | null;
  /** What was done. */
  closure: string | null;
  recorded_by: string;
  recorded_at: string;
}

const actionSchema = z.strictObject({
  findings: findingIds.transform((ids) => [...new Set(ids)]),
  cause: z.enum(DIRECT_CAUSE_CODES),
  description: prose.min(1),
  owner: z.string().trim().min(1).max(200),
  due: day,
});
const changeSchema = actionSchema.partial().extend({ reopen: z.boolean().optional() });
const closureSchema = z.strictObject({ closure: prose.min(1), closed_on: day.optional() });

export type NewAction = z.input<typeof actionSchema>;
export type ActionChange = z.input<typeof changeSchema>;
export type ActionClosure = z.input<typeof closureSchema>;

/** The latest version of each action. */
export const LATEST_ACTIONS = "FROM action_records QUALIFY seq = max(seq) OVER (PARTITION BY id)";

/** Oldest first. */
export function versionsOf(sql: Reader, id: string): Promise<ActionRecord[]> {
  return sql.rows<ActionRecord>("FROM action_records WHERE id = $id ORDER BY seq", { id });
}

type Content = Omit<ActionRecord, "seq" | "recorded_by" | "recorded_at">;

async function record(tx: Transaction, content: Content): Promise<ActionRecord> {
  return (await appendChained(tx, ACTIONS, [{ ...content, recorded_by: tx.actor, recorded_at: tx.now }]))[0];
}

export function openAction(store: Store, actor: string, input: unknown): Promise<ActionRecord> {
  return store.write(actor, async (tx) => {
    const given = validate(actionSchema, input, "action");
    await requireFindings(tx, given.findings);
    return record(tx, { id: `A-${await nextNumber(tx, ACTIONS.kind)}`, ...given, closed_on: null, closure: null });
  });
}

/** Undefined when there is no such action. */
function revise(
  store: Store,
  actor: string,
  id: string,
  reopening: boolean,
  change: (tx: Transaction, latest: ActionRecord) => Promise<Partial<Content>>,
): Promise<ActionRecord | undefined> {
  return store.write(actor, async (tx) => {
    const latest = (await versionsOf(tx, id)).at(-1);
    if (!latest) return undefined;
    if (latest.closed_on && !reopening) {
      throw new InputError(
        phrase("Action {id} is closed", "La medida {id} está cerrada", { id }),
        phrase("Reopen it first.", "Reábrala primero."),
      );
    }
    return record(tx, { ...latest, closed_on: null, closure: null, ...(await change(tx, latest)) });
  });
}

export async function changeAction(
  store: Store,
  actor: string,
  id: string,
  input: unknown,
): Promise<ActionRecord | undefined> {
  const { reopen = false, ...change } = validate(changeSchema, input, "action");
  return revise(store, actor, id, reopen, async (tx, { findings }) => {
    await requireFindings(tx, change.findings?.filter((it) => !findings.includes(it)) ?? []);
    return change;
  });
}

/** Whether it happened again is counted from `closed_on`, so that day must lie between its findings and today. */
export async function closeAction(
  store: Store,
  actor: string,
  id: string,
  input: unknown,
  zone: string,
): Promise<ActionRecord | undefined> {
  const today = localDay(zone, Date.now());
  const { closure, closed_on = today } = validate(closureSchema, input, "closure");
  return revise(store, actor, id, false, async (tx, { findings }) => {
    const [{ latestMs }] = await tx.rows<{ latestMs: number | null }>(
      `SELECT epoch_ms(max(start)) AS latestMs FROM finding_records WHERE id IN ${sqlTexts(findings)}`,
    );
    const first = localDay(zone, Math.min(latestMs ?? 0, Date.now()));
    if (closed_on >= first && closed_on <= today) return { closure, closed_on };
    throw new InputError(
      phrase("The action cannot have been done on {closed_on}", "La medida no pudo realizarse el {closed_on}", {
        closed_on,
      }),
      phrase(
        "Give a day from that of its last finding, {first}, to today.",
        "Indique un día entre el de su último hallazgo, {first}, y hoy.",
        { first },
      ),
    );
  });
}
