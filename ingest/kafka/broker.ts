/** A single Apache Kafka broker in KRaft mode on loopback, for trials and tests. */
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join, resolve } from "node:path";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { cached, cachePath, endedWith, runTool } from "./cache.ts";

export const KAFKA_VERSION = "4.1.1";
const CACHE_NAME = `kafka-${KAFKA_VERSION}`;
const HOST = "127.0.0.1";
const JAVA = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "java") : "java";
const JAVA_REMEDY = phrase(
  "The local broker needs Java 17 or later, and Maven to fetch it.",
  "El servidor local de Kafka necesita Java 17 o posterior, y Maven para descargarlo.",
);
const STOP_MS = 30_000;

const dependency = (group: string, artifact: string, version: string): string =>
  `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;

const POM = `<project><modelVersion>4.0.0</modelVersion>
<groupId>baliza</groupId><artifactId>broker</artifactId><version>1</version><dependencies>
${dependency("org.apache.kafka", "kafka_2.13", KAFKA_VERSION)}
${dependency("org.apache.kafka", "kafka-tools", KAFKA_VERSION)}
${dependency("org.apache.logging.log4j", "log4j-slf4j-impl", "2.24.3")}
</dependencies></project>`;

/** Errors, and the line that says it has started. */
const LOGGING = `appender.out.type=Console
appender.out.name=out
rootLogger=error, out
logger.server.name=kafka.server.KafkaRaftServer
logger.server.level=info
`;

export interface BrokerOptions {
  /** Holds its topics, which outlast it. */
  folder: string;
  /** 0 picks a free one. */
  port: number;
  /** Laid over the broker's own. */
  properties?: Record<string, string>;
  /** Stops it while it starts. */
  signal?: AbortSignal;
}

export interface Broker {
  address: string;
  /** Gives what it last printed. */
  exited: Promise<string>;
  stop(): Promise<void>;
}

export function hasJava(): boolean {
  const { stderr } = spawnSync(JAVA, ["-version"], { encoding: "utf8" });
  return Number(/version "(\d+)/.exec(stderr ?? "")?.[1]) >= 17;
}

export const isFetched = (): boolean => existsSync(cachePath(CACHE_NAME));

/** The command line that runs one of Kafka's classes, such as its console producer. */
export async function kafkaCommand(mainClass: string): Promise<string[]> {
  const folder = await cached(CACHE_NAME, (cwd) => {
    writeFileSync(join(cwd, "pom.xml"), POM);
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";
    return runTool(["mvn", "-B", "-q", goal, "-DoutputDirectory=libs"], { cwd, remedy: JAVA_REMEDY });
  });
  const small = ["-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"];
  return [JAVA, ...small, "-Djava.net.preferIPv4Stack=true", "-cp", join(folder, "libs", "*"), mainClass];
}

/** The port itself, or a free one for 0. */
export async function freePort(port = 0): Promise<number> {
  const server = createServer().listen(port, HOST);
  await once(server, "listening").catch(() => {
    throw new InputError(
      phrase("Port {port} is taken", "El puerto {port} está ocupado", { port }),
      phrase("Stop what is using it, or give another --port.", "Detenga lo que lo usa, o indique otro con --port."),
    );
  });
  const found = (server.address() as AddressInfo).port;
  await once(server.close(), "close");
  return found;
}

function propertiesOf(folder: string, address: string, controller: string): Record<string, string | number> {
  return {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@${controller}`,
    "controller.listener.names": "CONTROLLER",
    listeners: `PLAINTEXT://${address},CONTROLLER://${controller}`,
    "log.dirs": join(folder, "topics"),
    "num.partitions": 12,
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "group.initial.rebalance.delay.ms": 0,
    "log.cleaner.dedupe.buffer.size": 8 * 2 ** 20,
  };
}

/** Resolves once it takes clients. `listeners` among the properties are added to its own. */
export async function startBroker(options: BrokerOptions): Promise<Broker> {
  if (!hasJava())
    throw new InputError(
      phrase("There is no Java here, or it is too old", "No hay Java, o es demasiado antiguo"),
      JAVA_REMEDY,
    );
  const [format, serve] = [await kafkaCommand("kafka.tools.StorageTool"), await kafkaCommand("kafka.Kafka")];
  const folder = resolve(options.folder);
  const address = `${HOST}:${await freePort(options.port)}`;
  const own = propertiesOf(folder, address, `${HOST}:${await freePort()}`);
  const listeners = [own.listeners, options.properties?.listeners].filter(Boolean).join();
  const lines = Object.entries({ ...own, ...options.properties, listeners }).map(
    ([name, value]) => `${name}=${value}\n`,
  );
  const file = join(folder, "server.properties");
  mkdirSync(folder, { recursive: true, mode: 0o750 });
  // Java reads this file as Latin-1, with backslash escapes.
  const escaped = (text: string): string => `\\u${text.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(file, lines.join("").replace(/[\\\u0080-\uffff]/g, escaped));
  if (!existsSync(join(folder, "topics", "meta.properties"))) {
    const cluster = `--cluster-id=${randomBytes(16).toString("base64url")}`;
    await runTool([...format, "format", cluster, "--config", file], {
      cwd: folder,
      remedy: phrase("Check --data.", "Revise --data."),
    });
  }

  const logging = join(folder, "log4j2.properties");
  writeFileSync(logging, LOGGING);
  const args = [`-Dlog4j2.configurationFile=${logging}`, ...serve.slice(1), file];
  const child = spawn(serve[0], args, { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  const leave = (): boolean => child.kill("SIGKILL");
  process.once("exit", leave);
  let output = "";
  const exited = once(child, "close").then(() => {
    process.off("exit", leave);
    return output;
  });
  await new Promise<void>((started, failed) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (data) => {
        if (`${output}${data}`.includes("Kafka Server started")) started();
        output = (output + data).slice(-2000);
      });
    }
    exited.then(
      () =>
        failed(
          new InputError(phrase("The broker did not start", "El servidor de Kafka no arrancó"), endedWith(output)),
        ),
      failed,
    );
    if (options.signal?.aborted) leave();
    options.signal?.addEventListener("abort", leave);
  }).finally(() => options.signal?.removeEventListener("abort", leave));
  return {
    address,
    exited,
    async stop() {
      child.kill();
      const timer = setTimeout(leave, STOP_MS);
      await exited;
      clearTimeout(timer);
    },
  };
}
