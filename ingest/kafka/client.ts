/** node-rdkafka compiles for minutes, and not everywhere, so it is no dependency: only the Kafka commands load it. */
import type { EventEmitter } from "node:events";
import { existsSync, realpathSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { cached, cachePath, runTool } from "./cache.ts";

export type Callback<T> = (error: Error | null | undefined, value: T) => void;
export type Settings = Record<string, unknown>;

export interface Place {
  partition: number;
  offset: number;
}

export interface Message extends Place {
  key?: Buffer | string | null;
  value: Buffer | null;
  timestamp?: number;
  headers?: Record<string, Buffer | string>[];
}

export function headersOf({ headers = [] }: Message): Record<string, string> {
  return Object.fromEntries(headers.flatMap(Object.entries).map(([name, value]) => [name, String(value)]));
}

type TopicPartition = { topic: string; partition: number; offset?: number };
export type Watermarks = { lowOffset: number; highOffset: number };
export type Metadata = {
  brokers: { host: string; port: number }[];
  topics: { name: string; partitions: { id: number }[] }[];
};

export interface Client extends EventEmitter {
  connect(options: { timeout: number }, done: Callback<Metadata>): void;
  getMetadata(options: { topic?: string; timeout: number }, done: Callback<Metadata>): void;
  queryWatermarkOffsets(topic: string, partition: number, timeoutMs: number, done: Callback<Watermarks>): void;
}

export interface Producer extends Client {
  produce(
    topic: string,
    partition: null,
    value: Buffer | null,
    key: Message["key"],
    timestamp: null,
    opaque: unknown,
    headers: Record<string, string>[],
  ): void;
  poll(): void;
  disconnect(flushMs: number, done: Callback<unknown>): void;
}

export interface Consumer extends Client {
  subscribe(topics: string[]): void;
  assign(partitions: TopicPartition[]): void;
  unassign(): void;
  setDefaultConsumeTimeout(ms: number): void;
  consume(count: number, done: Callback<Message[]>): void;
  commit(offsets: TopicPartition[]): void;
  committed(partitions: TopicPartition[], timeoutMs: number, done: Callback<TopicPartition[]>): void;
  offsetsForTimes(times: TopicPartition[], timeoutMs: number, done: Callback<Place[]>): void;
  getWatermarkOffsets(topic: string, partition: number): Watermarks;
  disconnect(done: Callback<unknown>): void;
}

interface Admin {
  createTopic(topic: object, timeoutMs: number, done: Callback<void>): void;
  disconnect(): void;
}

/** The part of node-rdkafka that Baliza uses. */
export interface Kafka {
  Producer: new (settings: Settings, forTopics?: Settings) => Producer;
  KafkaConsumer: new (settings: Settings, forTopics?: Settings) => Consumer;
  AdminClient: { create(settings: Settings): Admin };
  CODES: { ERRORS: Record<string, number> };
  features: string[];
  librdkafkaVersion: string;
}

export function call<T>(start: (done: Callback<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => start((error, value) => (error ? reject(error) : resolve(value))));
}

const PACKAGE = "node-rdkafka";
const VERSION = "3.6.1";
const CACHE_NAME = `${PACKAGE}-${VERSION}-${process.platform}-${process.arch}-abi${process.versions.modules}`;

/** Installed beside Baliza, or else in the cache. */
export function findClient(): string | undefined {
  try {
    return createRequire(import.meta.url).resolve(PACKAGE);
  } catch {
    const path = join(cachePath(CACHE_NAME), "node_modules", PACKAGE);
    return existsSync(path) ? path : undefined;
  }
}

export function loadClient(): Kafka {
  const path = findClient();
  if (!path) {
    throw new InputError(
      phrase("The Kafka client is not installed", "El cliente de Kafka no está instalado"),
      phrase(
        "Run `baliza install-kafka` once. It compiles for minutes.",
        "Ejecute `baliza install-kafka` una vez. Tarda unos minutos.",
      ),
    );
  }
  try {
    return createRequire(import.meta.url)(path);
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    throw new InputError(
      phrase("the Kafka client does not load ({cause})", "el cliente de Kafka no se carga ({cause})", { cause }),
      phrase("Remove it, and run `baliza install-kafka`.", "Bórrelo y ejecute `baliza install-kafka`."),
      { file: path },
    );
  }
}

/** Compiles the client into the cache, unless it can be found already. */
export async function installClient(): Promise<void> {
  if (findClient()) return;
  await cached(CACHE_NAME, (folder) => {
    writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, allowScripts: { [PACKAGE]: true } }));
    // The package's makefile breaks when it runs in parallel.
    const { JOBS, MAKEFLAGS, npm_config_jobs, ...env } = process.env;
    const prefix = join(realpathSync(process.execPath), "..", "..");
    // Otherwise node-gyp downloads the headers.
    if (existsSync(join(prefix, "include", "node", "node.h"))) env.npm_config_nodedir ??= prefix;
    return runTool(["npm", "install", `${PACKAGE}@${VERSION}`, "--prefix", folder, "--no-audit", "--no-fund"], {
      cwd: folder,
      env,
      remedy: phrase(
        "The Kafka client needs a C++ compiler, make and Python. The rest of Baliza works without it.",
        "El cliente de Kafka necesita un compilador de C++, make y Python. El resto de Baliza funciona sin él.",
      ),
    });
  });
}
