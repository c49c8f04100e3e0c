import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { cached, runTool } from "../../../ingest/kafka/cache.ts";
import { scratch } from "../../support/cli.ts";

test("a cached folder is filled once, is absent after a failure, and outlives a dead process's lock", async () => {
  const cache = scratch({ "tool.lock": String(spawnSync(process.execPath, ["-e", ""]).pid) });
  vi.stubEnv("BALIZA_CACHE", cache);
  const failing = [process.execPath, "-e", "console.log('no compiler'); process.exit(1)"];
  await expect(
    cached("tool", (cwd) => runTool(failing, { cwd, remedy: { en: "Mend it.", es: "Arréglelo." } })),
  ).rejects.toThrow(/Mend it.*no compiler/s);
  expect(readdirSync(cache)).toEqual([]);

  const fill = vi.fn(async (folder) => writeFileSync(join(folder, "done"), ""));
  const folders = await Promise.all([cached("tool", fill), cached("tool", fill)]);
  expect(fill).toHaveBeenCalledTimes(1);
  expect(folders.map((folder) => readdirSync(folder))).toEqual([["done"], ["done"]]);
  vi.unstubAllEnvs();
});
