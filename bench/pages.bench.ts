/** Each page's data over HTTP, from the built server, as a viewer, whose masking makes it the slowest role. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { FindingList, Meta } from "../dashboards/api.ts";
import { VERDICTS } from "../model/verdict.ts";
import { addAccount } from "../store/access/accounts.ts";
import { createToken } from "../store/access/tokens.ts";
import { openStore } from "../store/open.ts";
import type { Figure } from "./figure.ts";
import { buildLargeStore } from "./large-store.ts";

const BIN = fileURLToPath(new URL("../dist/cli/main.cjs", import.meta.url));
const RUNS = 100_000;
const REQUESTS = 60;

async function tokensFor(folder: string): Promise<string[]> {
  const store = await openStore(folder);
  const secrets: string[] = [];
  for (const role of ["viewer", "reviewer"] as const) {
    await addAccount(store, "benchmark", { name: role, role }, crypto.randomUUID());
    secrets.push((await createToken(store, "benchmark", role, { days: 1 })).secret);
  }
  await store.close();
  return secrets;
}

async function measure(url: string, [viewer, reviewer]: string[], runs: string[]): Promise<Figure[]> {
  async function call<T>(path: string, body?: object): Promise<T> {
    const headers = { authorization: `Bearer ${body ? reviewer : viewer}`, "content-type": "application/json" };
    const response = await fetch(`${url}/api${path}`, {
      method: body ? "POST" : "GET",
      headers,
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  }
  const meta = await call<Meta>("/meta");
  const queue = "/findings?kind=violation&status=unreviewed";
  const { items } = await call<FindingList>(`${queue}&limit=${2 * REQUESTS}`);
  const nth = <T>(list: T[], i: number): T => list[i % list.length];
  const decide = (i: number, decision: string): Promise<unknown> =>
    call(`/findings/${nth(items, i).id}/reviews`, { decision, reason: "Simulated" });
  const filters = (i: number): string =>
    nth(
      [
        `line=${nth(meta.lines, i).id}`,
        `vehicle=${nth(meta.vehicles, i)}`,
        `driver=${nth(meta.drivers, i)}`,
        "from=2025-01-01",
      ],
      i,
    );

  const pages: Record<string, (i: number) => Promise<unknown>> = {
    "the lists that every page needs": () => call("/meta"),
    "the whole fleet": () => call("/fleet"),
    "the fleet, filtered": (i) => call(`/fleet?${filters(i)}`),
    "the review queue": (i) => call(`${queue}&offset=${50 * i}`),
    "findings, filtered": (i) => call(`/findings?sort=newest&${filters(i)}`),
    "a finding": (i) => call(`/findings/${nth(items, i).id}`),
    "a decision, and the queue after it": async (i) => {
      await decide(i, "confirmed");
      await call(queue);
    },
    "the list of runs": (i) => call(`/runs?offset=${50 * i}`),
    "runs by their verdict after review": (i) => call(`/runs?reviewed_verdict=${nth(VERDICTS, i)}`),
    "a run": (i) => call(`/runs/${nth(runs, i)}`),
    "a run's recorded rows": (i) => call(`/runs/${nth(runs, i)}/rows?offset=100`),
    "the fleet's band for a run": (i) => call(`/runs/${nth(runs, i)}/band`),
    "an investigation": (i) => call(`/investigation?run=${nth(runs, i)}`),
    "a line": (i) => call(`/lines/${nth(meta.lines, i).id}`),
    "the list of drivers": (i) => call(`/drivers?limit=50&offset=${50 * i}`),
    "a driver": (i) => call(`/drivers/${nth(meta.drivers, i)}`),
    "the list of corrective actions": (i) => call(`/actions?state=${nth(["overdue,open", "closed"], i)}`),
    "a corrective action": (i) => call(`/actions/A-${i + 1}`),
  };
  const findings = Object.values((await call<FindingList>("/findings")).statuses).reduce((a, b) => a + b);
  const beside = `${meta.runs.toLocaleString("en")} runs, ${findings.toLocaleString("en")} findings`;
  const figures: Figure[] = [];
  for (const [work, load] of Object.entries(pages)) {
    const times: number[] = [];
    for (let i = 0; i < REQUESTS; i++) {
      // Reviewers are at work meanwhile, so that no count of findings can be left over from the request before.
      if (/^the (whole )?fleet\b(?!')/.test(work)) await decide(REQUESTS + i, i % 2 ? "confirmed" : "dismissed");
      const beganMs = performance.now();
      await load(i);
      times.push(performance.now() - beganMs);
    }
    times.sort((a, b) => a - b);
    const [median, value] = [0.5, 0.95].map((share) => times[Math.ceil(share * REQUESTS) - 1]);
    const detail = `median ${Math.round(median)} ms`;
    figures.push({
      work: `data for ${work}`,
      beside,
      value,
      unit: "ms, 95th percentile",
      must: ["at most", 200],
      detail,
    });
  }
  return figures;
}

async function measureStore(folder: string, tokens: string[], runs: string[]): Promise<Figure[]> {
  const server = spawn(process.execPath, [BIN, "serve", "--store", folder, "--port", "0"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(server, "close");
  try {
    const [printed] = await Promise.race([once(server.stdout, "data"), ended]);
    const [url] = /http:\S+/.exec(String(printed)) ?? [];
    if (!url) throw new Error("The server did not start. Run `npm run build` first.");
    return await measure(url, tokens, runs);
  } finally {
    server.kill();
    await ended;
  }
}

export default async function pages(scale: number): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), "baliza-bench-"));
  try {
    const runs = await buildLargeStore(folder, Math.round(RUNS * scale));
    return await measureStore(folder, await tokensFor(folder), runs);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
