/** Checks that the topics keep what they are given, and notices when one is no longer the same. */
import { CALL_MS, pause } from "../../ingest/kafka/cluster.ts";
import type { TopicFacts } from "../../ingest/kafka/protocol/topic-facts.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { DAY_MS, HOUR_MS } from "../../model/time-zone.ts";
import { sharedPosition } from "./positions.ts";
import type { Session } from "./session.ts";

const FACTS_EVERY_MS = 30_000;

/** What could cost messages. */
export function warningsOf(topic: string, { compacted, retentionMs = Infinity }: TopicFacts): Sentence[] {
  const hours = Math.round((10 * retentionMs) / HOUR_MS) / 10;
  const compaction = phrase(
    "The topic {topic} is compacted, so Kafka keeps only the last message of each key. Set its cleanup.policy to delete.",
    "El tema {topic} está compactado, así que Kafka solo conserva el último mensaje de cada clave. Desactive su compactación.",
    { topic },
  );
  const retention = phrase(
    "The topic {topic} keeps messages for only {hours} h, and an open run may need them for 12 h. Set its retention.ms to a day or more.",
    "El tema {topic} solo conserva los mensajes {hours} h, y una circulación abierta puede necesitarlos durante 12 h. Amplíe el plazo a un día o más.",
    { topic, hours },
  );
  return [...(compacted ? [compaction] : []), ...(retentionMs < DAY_MS ? [retention] : [])];
}

/** Gives the facts of the topic of rows. */
export async function checkTopics(session: Pick<Session, "cluster" | "topics" | "condition">): Promise<TopicFacts> {
  const { cluster, topics, condition } = session;
  const names = [topics.rows.name, topics.results.name];
  const facts = await Promise.all(names.map((name) => cluster.factsOf(name)));
  for (const [i, name] of names.entries()) if (!facts[i].untold) condition.warn(name, warningsOf(name, facts[i]));
  return facts[0];
}

/** Whether a topic is another than the one that was read to these offsets. Without ids, only a shorter partition shows it. */
export function isRemade(ids: (string | undefined)[], read: [number, number][], ends: Map<number, number>): boolean {
  if (ids[0] && ids[1]) return ids[0] !== ids[1];
  return read.some(([partition, offset]) => offset > (ends.get(partition) ?? -1));
}

/** Whether the topic has been deleted, and perhaps made again. Its id is asked for only on suspicion, or with `askAnyway`. */
export async function topicWent(session: Session, askAnyway = true): Promise<boolean> {
  const { cluster, publisher, topics, facts } = session;
  const read = [...session.readTo];
  const ends = await cluster.probe(cluster.endsOf(publisher.client, topics.rows.name));
  if (!ends || !(askAnyway || ends.size === 0 || isRemade([], read, ends))) return false;
  const latest = await checkTopics(session);
  facts.compacted = latest.compacted ?? facts.compacted;
  return ends.size === 0 || isRemade([facts.id, latest.id], read, ends);
}

/** Resolves with the reason why the session must start again, or with none once `signal` aborts. */
export async function watchTopic(session: Session, signal: AbortSignal): Promise<"topic" | "position" | undefined> {
  const { shared, storeId, position } = session;
  for (let [askedMs, checkedMs] = [performance.now(), performance.now()]; !signal.aborted; await pause(500, signal)) {
    const generation = sharedPosition(shared, position.name)?.generation ?? position.generation;
    if (shared.id() !== storeId || generation !== position.generation) return "position";
    if (performance.now() - askedMs < CALL_MS) continue;
    askedMs = performance.now();
    const askAnyway = askedMs - checkedMs >= FACTS_EVERY_MS;
    if (askAnyway) checkedMs = askedMs;
    if (await topicWent(session, askAnyway)) return "topic";
  }
  return undefined;
}
