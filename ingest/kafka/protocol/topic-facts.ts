import type { Ask } from "./connection.ts";
import { compactText, list, text } from "./wire.ts";

/** Each is absent when the broker does not tell it. */
export interface TopicFacts {
  /** Differs after the topic is deleted and made again. Kafka has it from 2.8. */
  id?: string;
  compacted?: boolean;
  /** Infinity where messages are kept for ever. */
  retentionMs?: number;
  /** Why the settings are not known. */
  untold?: string;
}

const METADATA = { key: 3, version: 10 };
const DESCRIBE_CONFIGS = { key: 32, version: 1 };
export const TOPIC_RESOURCE = Buffer.of(2);
const [NO_TAGS, NO, LIST_OF_ONE, NO_ID] = [Buffer.of(0), Buffer.of(0), Buffer.of(2), Buffer.alloc(16)];

async function idOf(ask: Ask, topic: string): Promise<string | undefined> {
  // The three that it declines are to make the topic, and two lists of what the client may do.
  const answer = await ask(METADATA, NO_TAGS, LIST_OF_ONE, NO_ID, compactText(topic), NO_TAGS, NO, NO, NO, NO_TAGS);
  answer.skipTags();
  answer.skip({ throttledMs: "int32" });
  for (let brokers = answer.varint() - 1; brokers > 0; brokers--) {
    answer.skip({ id: "int32", host: "compactText", port: "int32", rack: "compactText", tags: "skipTags" });
  }
  answer.skip({ cluster: "compactText", controller: "int32", topics: "varint" });
  const [error, _name, id] = [answer.int16(), answer.compactText(), answer.bytes(16)];
  return error || id.equals(NO_ID) ? undefined : id.toString("base64url");
}

async function settingsOf(ask: Ask, topic: string): Promise<TopicFacts> {
  const wanted = list(["cleanup.policy", "retention.ms"].map(text));
  const answer = await ask(DESCRIBE_CONFIGS, list([Buffer.concat([TOPIC_RESOURCE, text(topic), wanted])]), NO);
  answer.skip({ throttledMs: "int32", results: "int32" });
  const [error, why] = [answer.int16(), answer.text()];
  if (error) return { untold: why || `error ${error}` };
  answer.skip({ type: "int8", name: "text" });
  const values = new Map<string, string>();
  for (let count = answer.int32(); count > 0; count--) {
    values.set(answer.text(), answer.text());
    answer.skip({ readOnly: "int8", source: "int8", sensitive: "int8", synonyms: "int32" });
  }
  const [policy = "", retentionMs] = [values.get("cleanup.policy"), Number(values.get("retention.ms"))];
  const endless = retentionMs < 0 || !policy.includes("delete");
  return { compacted: policy.includes("compact"), retentionMs: endless ? Infinity : retentionMs };
}

export async function factsOf(ask: Ask, topic: string): Promise<TopicFacts> {
  const settings = await settingsOf(ask, topic);
  // An older broker hangs up on a request that it does not know.
  return { ...settings, id: await idOf(ask, topic).catch(() => undefined) };
}
