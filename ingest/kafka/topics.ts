import type { NewTopic } from "./cluster.ts";

const DAYS_30_MS = String(30 * 86_400_000);

/** Under the 1,000,000 bytes that librdkafka and a broker take by default, with room for the key and headers. */
export const MAX_MESSAGE_BYTES = 900_000;

/** The topics behind one `--topic`, as they are made when missing. */
export function topicsOf(name: string): Record<"rows" | "results" | "deadLetters", NewTopic> {
  return {
    rows: { name, partitions: 12 },
    results: { name: `${name}.results`, partitions: 1, config: { "retention.ms": DAYS_30_MS } },
    deadLetters: { name: `${name}.dead-letters`, partitions: 1, config: { "retention.ms": DAYS_30_MS } },
  };
}
