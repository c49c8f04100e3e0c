import type { EventEmitter } from "node:events";
import type { DuckDBInstance } from "@duckdb/node-api";
import type { Reader } from "./duckdb.ts";
import type { Transaction } from "./transaction.ts";

/** Keeps a copy of some kinds of evidence outside the database. */
export interface Follower {
  kinds: string[];
  /** It must not write to the store, nor reject. */
  follow(): Promise<void>;
}

/** Reads run side by side; writes take turns. */
export interface Store extends Reader {
  /** Absolute. */
  readonly folder: string;
  readonly database: DuckDBInstance;
  /** `change` follows every commit. */
  readonly events: EventEmitter<{ change: [] }>;
  /** A write that logs one of their kinds is not over until they have followed it. */
  readonly followers: Set<Follower>;
  /** One transaction. Never start another inside it: that one would wait for this. */
  write<T>(actor: string, work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** Holds every write back while `work` runs, as a backup must. */
  exclusively<T>(work: () => Promise<T>): Promise<T>;
  close(): Promise<void>;
}
