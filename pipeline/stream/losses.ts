/** Messages that the store will never get, and the runs that they may have belonged to. */
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { QualityNote } from "../../model/run.ts";
import { type Reader, sqlText } from "../../store/core/duckdb.ts";

export const LOSS_CAUSES = ["retention", "compaction", "missing", "topic_remade", "result", "dead_letter"] as const;
export type LossCause = (typeof LOSS_CAUSES)[number];

export interface Loss {
  cause: LossCause;
  topic: string;
  /** Null when it may have been any, as are the offsets and the count when they are not known. */
  partition: number | null;
  first_offset: number | null;
  last_offset: number | null;
  messages: number | null;
  /** What was lost was sent between these two. */
  sent_after: string | null;
  sent_before: string;
}

export interface StoredLoss extends Loss {
  id: string;
  found_at: string;
  /** The stored runs that it may have cut. */
  runs: string[];
}

export function sentenceOfLoss({ cause, topic, partition, messages }: Loss): Sentence {
  const values = { topic, partition: partition ?? 0, messages: messages ?? 0 };
  switch (cause) {
    case "retention":
      return phrase(
        "Kafka's retention removed {messages} message(s) of {topic}, partition {partition}, before they were stored. Publish them again, and keep the topic's messages for longer.",
        "Kafka borró por antigüedad {messages} mensaje(s) de {topic}, partición {partition}, antes de que se guardaran. Publíquelos de nuevo y alargue el plazo de conservación del tema.",
        values,
      );
    case "compaction":
      return phrase(
        "Compaction removed {messages} message(s) of {topic}, partition {partition}, before they were stored. Set the topic's cleanup.policy to delete, and publish them again.",
        "La compactación de Kafka borró {messages} mensaje(s) de {topic}, partición {partition}, antes de que se guardaran. Desactívela en el tema y publíquelos de nuevo.",
        values,
      );
    case "missing":
      return phrase(
        "{messages} message(s) are missing from {topic}, partition {partition}. Compaction removed them, or their producer aborted its transaction.",
        "Faltan {messages} mensaje(s) en {topic}, partición {partition}. Los borró la compactación, o su emisor anuló la transacción.",
        values,
      );
    case "topic_remade":
      return phrase(
        "The topic {topic} was deleted and made again, so whatever had not been stored is gone. Publish it again.",
        "El tema {topic} se borró y se creó de nuevo, así que se perdió lo que no se había guardado. Publíquelo de nuevo.",
        values,
      );
    case "result":
      return phrase(
        "{messages} result(s) of a worker were lost from {topic}, so runs may be missing. Replay the topic from before the loss.",
        "Se perdieron {messages} resultado(s) de {topic}, así que pueden faltar circulaciones. Hay que releer el tema desde antes de la pérdida.",
        values,
      );
    case "dead_letter":
      return phrase(
        "{messages} message(s) of {topic}, partition {partition}, could not be used, and the dead-letter topic refused them. Check that topic's limits and access.",
        "No se pudieron usar {messages} mensaje(s) de {topic}, partición {partition}, y el tema de los rechazados no los admitió. Revise sus límites y permisos.",
        values,
      );
  }
}

/** The latest first. */
export function readLosses(sql: Reader, most = 50): Promise<StoredLoss[]> {
  return sql.rows(
    `SELECT l.*, coalesce((SELECT list(run_id ORDER BY run_id) FROM run_losses WHERE loss = l.id), []) AS runs
     FROM (FROM stream_losses ORDER BY found_at DESC, id LIMIT $most) l ORDER BY found_at DESC, id`,
    { most },
  );
}

const MAY_BE_CUT = phrase(
  "Messages were lost in Kafka while this run was being sent, so part of it may be missing. Its verdict covers only the rows that arrived.",
  "Se perdieron mensajes en Kafka mientras se enviaba esta circulación, así que puede faltar una parte. Su veredicto solo abarca las filas recibidas.",
);

/** A loss may be found after a run is stored, so the run itself cannot hold its note. */
export const LOSS_NOTES = `SELECT DISTINCT run_id, 'messages-lost' AS kind, ${sqlText(MAY_BE_CUT.en)} AS message,
  ${sqlText(MAY_BE_CUT.es)} AS message_es FROM run_losses WHERE run_id IN (SELECT id FROM run_records WHERE current)`;

export function lossNotesOf(sql: Reader, runId: string): Promise<QualityNote[]> {
  return sql.rows(`SELECT * EXCLUDE (run_id) FROM (${LOSS_NOTES}) WHERE run_id = $runId`, { runId });
}
