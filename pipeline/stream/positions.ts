/**
 * The store's own record of how far it has a topic. It is committed with the runs, so it holds in a backup and does
 * not depend on what Kafka remembers of the consumer group. Workers read a copy in the shared folder.
 */
import { randomBytes } from "node:crypto";
import type { Reader, Sql } from "../../store/core/duckdb.ts";
import { readSetting, writeSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { stampOf } from "./sealed.ts";
import type { SharedFolder } from "./shared-folder.ts";

export interface PartitionPosition {
  /** Everything before this offset is stored. */
  next: number;
  /** Everything before this one is stored, or is among a worker's holdings. */
  read: number;
  /** The timestamp of the last message read. */
  sentMs?: number;
  /** A gap before this offset has been recorded, or lost nothing. */
  accountedTo?: number;
}

export interface Position {
  topic: string;
  topicId?: string;
  /** Goes up when the topic is to be read again. Workers then start afresh, and their earlier reports move nothing. */
  generation: number;
  partitions: Record<number, PartitionPosition>;
}

/** By `positionName`. */
export type Positions = Record<string, Position>;

interface Identity {
  id: string;
  /** Of the file that holds the id. */
  stamp: string;
  /** The store was restored or copied from another, which may still be running. */
  copy: boolean;
}

export const positionName = (topic: string, group = ""): string => `${topic}/${group}`;

export const readPositions = async (sql: Reader): Promise<Positions> =>
  (await readSetting<Positions>(sql, "stream_positions")) ?? {};

export const writePositions = (sql: Sql, positions: Positions): Promise<void> =>
  writeSetting(sql, "stream_positions", positions);

/** Call it after a commit that moved a position. */
export function sharePositions(store: Store, shared: SharedFolder): Promise<void> {
  return store.exclusively(async () => {
    const identity = await readSetting<Identity>(store, "stream_identity");
    await shared.keep("positions", { copy: identity?.copy, positions: await readPositions(store) });
  });
}

export function sharedPosition(shared: SharedFolder, name: string): Position | undefined {
  return shared.read<{ positions: Positions }>("positions")?.positions[name];
}

/** A copy that joined its original's group would take half of its messages. */
export function groupName(shared: SharedFolder, storeId: string, topic: string, given?: string): string {
  if (given === undefined) return `baliza-${storeId}-${topic}`;
  return shared.read<{ copy?: boolean }>("positions")?.copy ? `${given}-${storeId}` : given;
}

/** Gives the store an id, and a new one when it is no longer in the folder where it got the last. Says if it is such a copy. */
export async function claimIdentity(store: Store, shared: SharedFolder): Promise<boolean> {
  const [known, found] = [await readSetting<Identity>(store, "stream_identity"), shared.id()];
  const stamp = (): string => stampOf(shared.path("id"));
  const same = found !== undefined && (!known || (known.id === found && known.stamp === stamp()));
  const id = same ? found : randomBytes(6).toString("hex");
  const streamed = known !== undefined || (await store.rows("FROM stream_spans LIMIT 1")).length > 0;
  const copy = same ? (known?.copy ?? false) : streamed;
  // Workers wait for the id, so it comes last.
  await shared.keep("positions", { copy, positions: await readPositions(store) });
  if (same && known) return false;
  await shared.keep("id", id);
  await store.write("stream", async (tx) => {
    await writeSetting(tx, "stream_identity", { id, stamp: stamp(), copy } satisfies Identity);
    if (!same) await tx.run("DELETE FROM open_runs; DELETE FROM stream_workers");
  });
  return copy && !same;
}
