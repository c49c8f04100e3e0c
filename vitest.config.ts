import { defineConfig } from "vitest/config";
import { chromiumPath, unpackChromium } from "./tests/support/chromium.ts";
import { leftOut, leftOutReporter } from "./tests/support/left-out.ts";

const env = chromiumPath() ? {} : await unpackChromium();
const groups = leftOut(env !== undefined);

export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts"],
    exclude: groups.map(({ files }) => files),
    env,
    // Generous, because tests start real processes and none of them measures time.
    testTimeout: 180_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
    reporters: ["default", leftOutReporter(groups)],
  },
});
