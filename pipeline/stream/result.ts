/** What a worker tells the store's owner, through the results topic. Applying one twice changes nothing. */

import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { MAX_MESSAGE_BYTES } from "../../ingest/kafka/topics.ts";
import { checkVersion, FORMAT_VERSION } from "../../ingest/kafka/version.ts";
import type { Batch } from "../judging/batch.ts";
import type { Loss } from "./losses.ts";
import type { PartitionPosition } from "./positions.ts";
import type { SharedFolder } from "./shared-folder.ts";
import type { OpenRun, WorkerState } from "./status.ts";

/** All the rows that one source had between two times, and the runs they gave. */
export interface Period {
  from: number;
  to: number;
  rows: number;
  runs: string[];
}

/** When the rows of a period were sent through one partition. */
export interface Sending {
  from: number;
  to: number;
  partition: number;
  firstMs: number;
  lastMs: number;
  /** It came to its own end, and was not cut short by the worker. */
  ended: boolean;
}

/** A source's rows that are not yet stored: their partitions, and the time of the earliest. */
export interface Holding {
  source: string;
  partitions: number[];
  from: number;
}

/** How far a worker has read. */
export interface Reach {
  name: string;
  topic: string;
  generation: number;
  /** It is the first since the worker took its partitions, so the holdings are all that it has. */
  fresh: boolean;
  offsets: (PartitionPosition & { partition: number })[];
}

/** Consecutive periods that were judged together. They take the place of the source's earlier periods within them. */
export interface Cover {
  source: string;
  spans: Period[];
  /** Left out where the rows are known to be whole. */
  sendings?: Sending[];
  /** More of its rows may be on their way. */
  early?: boolean;
}

export interface Result {
  batch: Batch;
  covers: Cover[];
  /** For each source named, all the runs that it has open. */
  open: [source: string, runs: OpenRun[]][];
  worker: WorkerState;
  /** The worker is leaving. */
  last?: boolean;
  /** A worker of the first release sends none of these. The holdings are those that have changed. */
  reach?: Reach;
  holdings?: Holding[];
  losses?: Loss[];
}

const GZIP_MARK = 0x1f;

/** Gzipped JSON. One too large for a message goes in the shared folder, and the message gives its name. */
export async function encodeResult(result: Result, shared: SharedFolder, byFile = false): Promise<Buffer> {
  const packed = await promisify(gzip)(JSON.stringify({ version: FORMAT_VERSION, ...result }), { level: 1 });
  if (!byFile && packed.length <= MAX_MESSAGE_BYTES) return packed;
  const name = `result-${randomUUID()}.json.gz`;
  await shared.write(shared.path("results", name), packed);
  return Buffer.from(name);
}

/** Undefined when its file is not there. */
export async function decodeResult(value: Buffer, shared: SharedFolder): Promise<Result | undefined> {
  const file = value[0] === GZIP_MARK ? undefined : shared.path("results", basename(value.toString()));
  if (file && !existsSync(file)) return undefined;
  const { version, ...result } = JSON.parse((await promisify(gunzip)(file ? await readFile(file) : value)).toString());
  checkVersion(version);
  return result;
}
