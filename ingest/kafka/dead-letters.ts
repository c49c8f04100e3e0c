/** Messages that cannot be used wait in a topic of their own, with the reason, until someone sends them again. */
import type { Sentence } from "../../model/phrase.ts";
import { headersOf, type Message } from "./client.ts";
import type { Cluster } from "./cluster.ts";
import type { Outgoing, Publisher } from "./publisher.ts";
import { Subscriber } from "./subscriber.ts";
import { MAX_MESSAGE_BYTES, topicsOf } from "./topics.ts";

/** A message, or one event of it, that cannot be used. */
export interface DeadLetter extends Message {
  reason: Sentence;
}

const MOST_KEY_BYTES = 1024;
const MOST_HEADER_CHARACTERS = 4096;
/** The headers of a message that are read, and so must go with it. */
const CARRIED = ["file", "profile", "sha256", "part", "parts"];

function carried(headers: Record<string, string>): Record<string, string> {
  const kept = CARRIED.filter((name) => name in headers);
  return Object.fromEntries(kept.map((name) => [name, headers[name].slice(0, MOST_HEADER_CHARACTERS)]));
}

function outgoing(letter: DeadLetter, topic: string, mostBytes: number): Outgoing {
  const { key, value, reason, partition, offset } = letter;
  const headers: Record<string, string> = {
    ...carried(headersOf(letter)),
    reason: reason.en.slice(0, MOST_HEADER_CHARACTERS),
    ...{ topic, partition: String(partition), offset: String(offset) },
  };
  if (value && value.length > mostBytes) headers.cut_from_bytes = String(value.length);
  return { key: key?.slice(0, MOST_KEY_BYTES), value: value?.subarray(0, mostBytes) ?? null, headers };
}

/** Cuts each letter until its topic takes it. Gives those that the topic will not take at any size. */
export async function sendDeadLetters(publisher: Publisher, topic: string, letters: DeadLetter[], signal: AbortSignal) {
  const { name } = topicsOf(topic).deadLetters;
  const whole = letters.map((letter) => outgoing(letter, topic, MAX_MESSAGE_BYTES));
  const refusals = await publisher.offer(name, whole, signal);
  const lost: DeadLetter[] = [];
  // The broker refuses a batch as one, so each of these first goes again as it is, alone.
  for (const letter of letters.filter((_, index) => refusals[index])) {
    for (let most = Math.min(letter.value?.length ?? 0, MAX_MESSAGE_BYTES); ; most = most < 256 ? 0 : most >> 2) {
      const [refusal] = await publisher.offer(name, [outgoing(letter, topic, most)], signal);
      if (refusal && most > 0) continue;
      if (refusal) lost.push(letter);
      break;
    }
  }
  return lost;
}

/** The messages of a topic from the given offsets, or else from its start, to its present end. */
async function* readFrom(
  cluster: Cluster,
  topic: string,
  starts?: Map<number, number>,
  signal?: AbortSignal,
): AsyncGenerator<Message> {
  const subscriber = new Subscriber(cluster, topic, { "group.id": "baliza-reader" });
  try {
    // A letter that is sent again and refused again must not be read in the same pass.
    const ends = await subscriber.openAt(starts);
    const isRead = (partition: number): boolean =>
      (subscriber.progress.positions.get(partition) ?? 0) >= (ends.get(partition) ?? 0);
    while (!subscriber.partitions?.every(isRead) && !signal?.aborted) {
      yield* (await subscriber.poll(50)).filter(({ partition, offset }) => offset < (ends.get(partition) ?? 0));
    }
  } finally {
    await subscriber.close();
  }
}

export interface KeptLetter {
  /** Its offset in the dead-letter topic, after its partition and a colon if that is not the first. */
  number: string;
  time: string;
  key: string | null;
  reason: string;
  /** Where it was read. */
  partition: number;
  offset: number;
  /** Of the message as it was sent. */
  bytes: number;
  cut: boolean;
  message: Message;
}

export async function* readDeadLetters(
  cluster: Cluster,
  topic: string,
  signal?: AbortSignal,
): AsyncGenerator<KeptLetter> {
  for await (const message of readFrom(cluster, topicsOf(topic).deadLetters.name, undefined, signal)) {
    const { reason = "", partition, offset, cut_from_bytes } = headersOf(message);
    yield {
      number: message.partition > 0 ? `${message.partition}:${message.offset}` : String(message.offset),
      time: new Date(message.timestamp ?? 0).toISOString(),
      key: message.key?.toString() ?? null,
      ...{ reason, partition: Number(partition), offset: Number(offset) },
      bytes: Number(cut_from_bytes ?? message.value?.length ?? 0),
      cut: cut_from_bytes !== undefined,
      message,
    };
  }
}

/** The message as it was first sent. One that was cut is fetched from its own topic, and is undefined once that has lost it. */
export async function wholeOf(cluster: Cluster, topic: string, letter: KeptLetter): Promise<Outgoing | undefined> {
  const { key, value } = letter.message;
  const headers = carried(headersOf(letter.message));
  if (!letter.cut) return { key, value, headers };
  for await (const first of readFrom(cluster, topic, new Map([[letter.partition, letter.offset]]))) {
    const same = first.value?.length === letter.bytes && value?.equals(first.value.subarray(0, value.length));
    return first.offset === letter.offset && same ? { key: first.key, value: first.value, headers } : undefined;
  }
  return undefined;
}
