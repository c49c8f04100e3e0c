import { InputError } from "../../model/errors.ts";

export interface Health {
  ok: boolean;
  /** What is wrong, when it is not. */
  problem?: string;
}

export interface RunningStream {
  health(): Health;
  /** In Prometheus's text format. */
  metrics(): Promise<string>;
  /** Drains within the deadline, and never rejects. Call it before closing the store. */
  stop(): Promise<void>;
}

export async function runStream(_options: object): Promise<RunningStream> {
  throw new InputError("This build cannot consume from Kafka", "Leave out --brokers.");
}
