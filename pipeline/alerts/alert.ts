/** An alert is what the outside has been told of one event: provisional, then final, and perhaps retracted. */
import type { Finding } from "../../model/finding.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { readSetting, writeSetting } from "../../store/core/settings.ts";
import type { Transaction } from "../../store/core/transaction.ts";

export type AlertState = "provisional" | "final" | "retracted";

/** `driver` is a pseudonym. It and `run_id` are null while the run is open. */
export interface AlertFinding extends Finding {
  run_id: string | null;
  train: string | null;
  vehicle: string | null;
  driver: string | null;
}

export interface Alert {
  /** The id of the finding that first raised it. It stays when later rows give the finding another. */
  id: string;
  state: AlertState;
  /** The stored run that now holds its finding. */
  run_id: string | null;
  /** Where a provisional alert came from. */
  source: string | null;
  worker: string | null;
  changed_at?: string;
  /** As it was last told. */
  finding: AlertFinding;
}

export const RETRACTIONS = {
  later_rows: phrase("Later rows do not bear the finding out.", "Los datos posteriores no confirman el hallazgo."),
  judged_again: phrase(
    "The run was judged again, and no longer has this finding.",
    "La circulación se evaluó de nuevo y ya no tiene este hallazgo.",
  ),
  dismissed: phrase("A reviewer dismissed the finding.", "Un revisor descartó el hallazgo."),
  never_stored: phrase(
    "The run was never stored, so the finding could be neither proven nor ruled out.",
    "La circulación no llegó a guardarse, así que el hallazgo no se pudo probar ni descartar.",
  ),
} satisfies Record<string, Sentence>;
export type Retraction = keyof typeof RETRACTIONS;

export interface AlertMessage {
  /** Counts the store's messages from 1. */
  seq: number;
  alert: string;
  state: AlertState;
  finding: AlertFinding;
  reason: Retraction | null;
  made_at: string;
}

/** A sampling step or two, by which late rows may move a finding's ends. */
const SAME_EVENT_MS = 5000;

type Event = Pick<AlertFinding, "id" | "kind" | "rule" | "vehicle" | "start" | "end">;

/** Looser than the test that carries a review over: as an overspeed goes on, another limit may become its cause. */
export function isSameEvent(a: Event, b: Event): boolean {
  if (a.kind !== b.kind) return false;
  if (a.id === b.id) return true;
  const apartMs = Math.max(Date.parse(a.start) - Date.parse(b.end), Date.parse(b.start) - Date.parse(a.end));
  return a.rule === b.rule && a.vehicle !== null && a.vehicle === b.vehicle && apartMs <= SAME_EVENT_MS;
}

const parsed = <T>(rows: { finding: string }[]): T[] =>
  rows.map((row) => ({ ...row, finding: JSON.parse(row.finding) }) as T);

export async function readAlerts(sql: Reader, where: string, parameters = {}): Promise<Alert[]> {
  return parsed(await sql.rows(`FROM alerts WHERE ${where}`, parameters));
}

export async function readMessages(sql: Reader, rest: string, parameters = {}): Promise<AlertMessage[]> {
  return parsed(await sql.rows(`SELECT * EXCLUDE ("end") FROM alert_messages ${rest}`, parameters));
}

/** What a webhook and the findings topic both carry. */
export function bodyOf({ seq, alert, state, finding, reason, made_at }: AlertMessage): object {
  const why = reason && { reason, reason_text: RETRACTIONS[reason] };
  return { id: alert, sequence: seq, state, time: made_at, ...why, finding };
}

export const lastMessageSeq = async (sql: Reader): Promise<number> =>
  (await readSetting<number>(sql, "alert_messages")) ?? 0;

/** Gathers changes to alerts, and writes them with their messages. */
export class AlertChanges {
  private readonly changed = new Map<string, Alert>();
  private readonly messages: (Alert & { reason?: Retraction })[] = [];

  /** A change of which nobody need be told. */
  keep(alert: Alert): void {
    this.changed.set(alert.id, alert);
  }

  tell(alert: Alert, reason?: Retraction): void {
    this.keep(alert);
    this.messages.push({ ...alert, reason });
  }

  retract(alert: Alert, reason: Retraction): void {
    this.tell({ ...alert, state: "retracted" }, reason);
  }

  /** Gives the alerts that were told. */
  async save(tx: Transaction): Promise<Alert[]> {
    if (this.changed.size === 0) return [];
    const rowOf = <A extends Alert>(alert: A) => {
      const { vehicle, end } = alert.finding;
      return { ...alert, vehicle, end, finding: JSON.stringify(alert.finding), changed_at: tx.now, made_at: tx.now };
    };
    await tx.run("DELETE FROM alerts WHERE id IN (SELECT unnest($ids))", { ids: [...this.changed.keys()] });
    await tx.insert("alerts", [...this.changed.values()].map(rowOf));
    if (this.messages.length === 0) return [];
    const last = await lastMessageSeq(tx);
    await tx.insert(
      "alert_messages",
      this.messages.map((message, index) => ({ ...rowOf(message), alert: message.id, seq: last + index + 1 })),
    );
    await writeSetting(tx, "alert_messages", last + this.messages.length);
    return this.messages;
  }
}
