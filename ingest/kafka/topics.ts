import type { NewTopic } from "./cluster.ts";

const DAYS_30_MS = String(30 * 86_400_000);

/** Under the 1,000,000 bytes that librdkafka and a broker take by default, with room for the key and headers. */
export const MAX_MESSAGE_BYTES = 900_000;

/** The topics behind one `--topic`, as they are made when missing. */
export function topicsOf(name: string): Record<"rows" | "results" | "deadLetters" | "findings", NewTopic> {
  const config = { "cleanup.policy": "delete" };
  const beside = (ending: string): NewTopic => ({
    name: `${name}.${ending}`,
    partitions: 1,
    config: { ...config, "retention.ms": DAYS_30_MS },
  });
  return {
    rows: { name, partitions: 12, config },
    results: beside("results"),
    deadLetters: beside("dead-letters"),
    findings: beside("findings"),
  };
}
