import { pbkdf2Sync } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { freePort } from "../../../../ingest/kafka/broker.ts";
import { Cluster } from "../../../../ingest/kafka/cluster.ts";
import { withBroker } from "../../../../ingest/kafka/protocol/connection.ts";
import { compactText, int32 } from "../../../../ingest/kafka/protocol/wire.ts";
import { scratch } from "../../../support/cli.ts";
import { eventually } from "../../../support/kafka.ts";
import { files, kafka, LINE_FILE, PASSWORD, RUN_FILE, secureAddress, start, succeed, terminate } from "./rig.ts";

test("TLS and SASL work, a wrong password is told, and no log holds one", async () => {
  const settings = `security.protocol=SASL_SSL\nssl.ca.location=${join(files, "ca.pem")}\nsasl.mechanism=PLAIN
sasl.username=depot\nsasl.password=\${SECRET}\ndebug=security,conf\n`;
  const config = join(scratch({ "kafka.properties": settings }), "kafka.properties");
  const run = (SECRET, ...args) =>
    start([...args, "--brokers", secureAddress, "--topic", "secure", "--kafka-config", config], {
      env: { ...process.env, SECRET },
    });
  const produced = await succeed(run(PASSWORD, "produce", RUN_FILE));
  const consumed = await succeed(run(PASSWORD, "consume", "--store", scratch(), "--line", LINE_FILE, "--until-idle"));
  expect(consumed).toContain("Stored 1 run.");
  expect(consumed).not.toContain("topic-unchecked");
  const refused = run("wrong-horse-8", "produce", RUN_FILE, "--broker-timeout", "1");
  expect(await refused.exited).toBe(2);
  expect(refused.output()).toMatch(/cannot be reached \(.*Invalid username or password/);
  expect(produced + consumed + refused.output()).not.toContain("-horse-");
});

test("a broker that is not there is named, retried, and given up on only when asked", async () => {
  const brokers = ["--brokers", `127.0.0.1:${await freePort()}`];
  const store = ["--store", scratch(), "--line", LINE_FILE];
  const quitters = [
    ["produce", RUN_FILE],
    ["consume", "--store", scratch(), "--line", LINE_FILE, "--until-idle"],
  ].map((args) => start([...args, ...brokers, "--broker-timeout", "1"]));
  const patient = start(["consume", ...store, ...brokers, "--broker-timeout", "1"]);
  await patient.until(/broker-unreachable.*Trying again/);
  for (const { exited, output } of quitters) {
    expect(await exited).toBe(2);
    expect(output()).toMatch(/baliza: Kafka at 127.0.0.1:\d+ cannot be reached \(.*refused.*\)\. Check --brokers/);
  }
  expect(await terminate(patient)).toContain("stream-stopped");
});

test("a topic's settings are read through TLS and SCRAM too, and a wrong password only leaves them unknown", async () => {
  const [salt, rounds, none] = [Buffer.from("salt"), 4096, Buffer.of(0)];
  const sized = (bytes) => Buffer.concat([Buffer.of(bytes.length + 1), bytes]);
  const user = [
    compactText("scrammer"),
    Buffer.of(2),
    int32(rounds),
    sized(salt),
    sized(pbkdf2Sync(PASSWORD, salt, rounds, 64, "sha512")),
  ];
  const ALTER_SCRAM_CREDENTIALS = { key: 51, version: 0 };
  await withBroker(kafka.address, {}, (ask) =>
    ask(ALTER_SCRAM_CREDENTIALS, none, Buffer.of(1, 2), ...user, none, none),
  );
  await kafka.create("scram", 1, { "retention.ms": "5000" });
  const factsWith = (password) => {
    const settings = `security.protocol=SASL_SSL\nssl.ca.location=${join(files, "ca.pem")}\nsasl.mechanism=SCRAM-SHA-512\nsasl.username=scrammer\nsasl.password=${password}`;
    return new Cluster(secureAddress, join(scratch({ k: settings }), "k"), console).factsOf("scram");
  };
  await eventually(async () => (await factsWith(PASSWORD)).id);
  expect(await factsWith(PASSWORD)).toEqual({ id: expect.any(String), compacted: false, retentionMs: 5000 });
  expect(await factsWith("wrong-horse-8")).toEqual({ untold: expect.stringMatching(/Authentication failed/) });
});
