import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { baliza, scratch } from "../../support/cli.ts";
import { LINE, runCsv } from "../../support/store.ts";

test("without the client, Kafka commands say how to get it and the others work", () => {
  const options = {
    cwd: scratch({ "line.json": LINE, "run.csv": runCsv() }),
    env: { ...process.env, BALIZA_CACHE: scratch() },
  };
  const store = join(scratch(), "store");
  const refused = baliza(["consume", "--brokers", "127.0.0.1:9", "--store", store, "--line", "line.json"], options);
  expect([refused.status, refused.stderr, existsSync(store)]).toEqual([
    2,
    expect.stringContaining("install-kafka"),
    false,
  ]);
  expect(baliza(["ingest", "run.csv", "--store", store, "--line", "line.json"], options).status).toBe(0);
});
