/** What a worker tells the store's owner, through the results topic. Applying one twice changes nothing. */

import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { Row } from "../../ingest/kafka/event-message.ts";
import { MAX_MESSAGE_BYTES } from "../../ingest/kafka/topics.ts";
import { checkVersion, FORMAT_VERSION } from "../../ingest/kafka/version.ts";
import type { Batch } from "../judging/batch.ts";
import type { SharedFolder } from "./shared-folder.ts";
import type { OpenRun, WorkerState } from "./status.ts";

/** All the rows that one source had between two times, and the runs they gave. */
export interface Period {
  from: number;
  to: number;
  rows: number;
  runs: string[];
}

/** Consecutive spans that were judged together. They take the place of the source's earlier spans within them. */
export interface Cover {
  source: string;
  spans: Period[];
}

export interface Result {
  batch: Batch;
  covers: Cover[];
  /** For each source named, all the runs that it has open. */
  open: [source: string, runs: OpenRun[]][];
  worker: WorkerState;
  /** The worker is leaving. */
  last?: boolean;
}

const GZIP_MARK = 0x1f;

/** Gzipped JSON. One too large for a message goes in the shared folder, and the message gives its name. */
export async function encodeResult(result: Result, shared: SharedFolder): Promise<Buffer> {
  const packed = await promisify(gzip)(JSON.stringify({ version: FORMAT_VERSION, ...result }), { level: 1 });
  if (packed.length <= MAX_MESSAGE_BYTES) return packed;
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

export interface StoredPeriod extends Period {
  original: string;
  /** The `run`, or else the `train`, of each of its runs. */
  services: string[];
  tail: Row;
}
