/** A run with 10,000 findings on the built server: how long its page and its dossier keep another request waiting. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Page, RunSummary } from "../dashboards/api.ts";
import type { Figure } from "./figure.ts";
import { baliza, inScratch } from "./processes.ts";

const BIN = fileURLToPath(new URL("../dist/cli/main.cjs", import.meta.url));
const FINDINGS = 10_000;
const SECONDS_A_FINDING = 4;

/** A door contact that chatters all day, on a train at 36 km/h. */
function chatteringDoor(findings: number): string {
  const rows = Array.from({ length: findings * SECONDS_A_FINDING }, (_, second) => {
    const time = new Date(Date.parse("2024-03-12T06:00:00Z") + second * 1000).toISOString();
    return [
      time,
      (10 + second / 100).toFixed(3),
      36,
      "2100",
      second % SECONDS_A_FINDING < 2 ? "open" : "closed",
    ].join();
  });
  return `time,pk,speed,train,doors\n${rows.join("\n")}\n`;
}

/** Fetches a path while a small request is made over and over. */
async function beside(url: string, path: string): Promise<{ seconds: number; longestWaitS: number }> {
  const begun = performance.now();
  let [seconds, longestWaitS] = [0, 0];
  const work = fetch(url + path)
    .then(async (response) => {
      if (!response.ok) throw new Error(await response.text());
      await response.arrayBuffer();
    })
    .finally(() => {
      seconds = (performance.now() - begun) / 1000;
    });
  while (seconds === 0) {
    const asked = performance.now();
    await (await fetch(`${url}/api/session`)).text();
    longestWaitS = Math.max(longestWaitS, (performance.now() - asked) / 1000);
    await setTimeout(10);
  }
  await work;
  return { seconds, longestWaitS };
}

const peakMb = (pid?: number): string =>
  process.platform === "linux"
    ? `, and the server's memory had peaked at ${Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024)} MB`
    : "";

export default (scale: number): Promise<Figure[]> =>
  inScratch(async (folder) => {
    const [run, line, store] = ["run.csv", "line.json", "store"].map((name) => join(folder, name));
    writeFileSync(run, chatteringDoor(Math.ceil(FINDINGS * scale)));
    writeFileSync(
      line,
      JSON.stringify({
        id: "1",
        rulebook: "rcf",
        timezone: "Europe/Madrid",
        speeds: [{ from: 0, to: 500, limit: 160 }],
      }),
    );
    baliza("ingest", run, "--line", line, "--store", store);
    const server = spawn(process.execPath, [BIN, "serve", "--store", store, "--port", "0"], {
      stdio: ["ignore", "ignore", "pipe"],
    });
    try {
      const [listening] = await once(createInterface(server.stderr), "line");
      const { url } = JSON.parse(listening);
      const { items }: Page<RunSummary> = await (await fetch(`${url}/api/runs`)).json();
      const [{ id, violations, advisories }] = items;
      const figures: Figure[] = [];
      for (const [what, path] of [
        ["page", `/api/runs/${id}`],
        ["dossier", `/api/dossier?run=${id}`],
        ["dossier, over all its hours,", `/api/dossier?run=${id}&minutes=720`],
      ]) {
        const { seconds, longestWaitS } = await beside(url, path);
        figures.push({
          work: `Longest wait of another request while the ${what} of a run with ${(violations + advisories).toLocaleString("en")} findings is made`,
          beside: "the time that it takes",
          value: longestWaitS / seconds,
          unit: "times",
          detail: `${longestWaitS.toFixed(2)} s of ${seconds.toFixed(2)} s${peakMb(server.pid)}`,
        });
      }
      return figures;
    } finally {
      server.kill();
      await once(server, "exit");
    }
  });
