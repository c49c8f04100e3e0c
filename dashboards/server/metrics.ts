import { collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { cachedCounter } from "../../analytics/measures/cache/counter.ts";
import { countOf, travelOf } from "../../analytics/measures/counter.ts";
import type { Site } from "./route.ts";

export interface Metrics {
  observe(route: string, status: number, seconds: number): void;
  /** In Prometheus's text format, with the stream's. */
  response(): Promise<Response>;
}

export function createMetrics({ store, stream }: Site): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const requests = new Histogram({
    name: "baliza_http_request_seconds",
    help: "Time until the answer began",
    labelNames: ["route", "status"],
    buckets: [0.01, 0.05, 0.2, 1, 5, 30],
    registers,
  });
  const runs = new Gauge({ name: "baliza_runs", help: "Stored runs", registers });
  const findings = new Gauge({
    name: "baliza_findings",
    help: "Stored findings",
    labelNames: ["kind", "status"],
    registers,
  });
  return {
    observe: (route, status, seconds) => requests.observe({ route, status }, seconds),
    async response() {
      const counter = await cachedCounter(store);
      runs.set((await travelOf(counter, { zone: "UTC" })).runs);
      for (const kind of ["violation", "advisory"] as const) {
        const counts = (await countOf(counter, { zone: "UTC", kind })).statuses;
        for (const [status, count] of Object.entries(counts)) findings.set({ kind, status }, count);
      }
      const text = `${await registry.metrics()}${(await stream?.metrics()) ?? ""}`;
      return new Response(text, { headers: { "content-type": registry.contentType } });
    },
  };
}
