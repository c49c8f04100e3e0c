/** Which tests this machine cannot run, and how to add them. */
import { spawnSync } from "node:child_process";
import { hasJava } from "../../ingest/kafka/broker.ts";
import { findClient } from "../../ingest/kafka/client.ts";

export function leftOut(hasBrowser) {
  const kafkaLacks = [
    !hasJava() && "install Java 17",
    spawnSync("mvn --version", { shell: true }).status !== 0 && "install Maven",
    !findClient() && "run `npx baliza install-kafka`, which needs a C++ compiler, make and Python",
  ].filter(Boolean);
  return [
    kafkaLacks.length > 0 && {
      files: "tests/**/*.broker.test.ts",
      why: `The tests against a Kafka broker were left out. To add them, ${kafkaLacks.join("; ")}.`,
    },
    !hasBrowser && {
      files: "tests/dashboards/pages/**",
      why: "The browser tests were left out. To add them, install Chrome, or give its path in BALIZA_CHROMIUM.",
    },
  ].filter(Boolean);
}

/** A vitest reporter. Under CI a test that was skipped or left out proves nothing, so it fails the run. */
export function leftOutReporter(groups) {
  return {
    onTestRunEnd(modules) {
      const skipped = modules.flatMap((module) => [...module.children.allTests("skipped")]);
      const lines = groups.map(({ why }) => why);
      if (process.env.CI) lines.push(...skipped.map((test) => `Skipped under CI: ${test.fullName}`));
      for (const line of lines) console.error(line);
      if (process.env.CI && lines.length > 0) process.exitCode = 1;
    },
  };
}
