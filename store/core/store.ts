import type { EventEmitter } from "node:events";
import type { DuckDBInstance } from "@duckdb/node-api";
import type { Reader } from "./duckdb.ts";
import type { Transaction } from "./transaction.ts";

/** Reads run side by side; writes take turns. */
export interface Store extends Reader {
  /** Absolute. */
  readonly folder: string;
  readonly database: DuckDBInstance;
  /** `change` follows every commit. */
  readonly events: EventEmitter<{ change: [] }>;
  /** One transaction. Never start another inside it: that one would wait for this. */
  write<T>(actor: string, work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** Holds every write back while `work` runs, as a backup must. */
  exclusively<T>(work: () => Promise<T>): Promise<T>;
  close(): Promise<void>;
}
