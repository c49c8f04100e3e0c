import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import type { RunningStream } from "../pipeline/stream/stream.ts";

/** `/health` and `/metrics` for a stream with no dashboards. They tell nothing of any run. */
export async function serveMonitor(stream: RunningStream, hostname: string, port: number) {
  const { fetch } = new Hono()
    .get("/health", (c) => c.json(stream.health(), stream.health().ok ? 200 : 503))
    .get("/metrics", async (c) => c.text(await stream.metrics(), 200, { "content-type": "text/plain; version=0.0.4" }));
  const server = serve({ fetch, hostname, port }) as Server;
  await once(server, "listening");
  return {
    url: `http://${hostname.includes(":") ? `[${hostname}]` : hostname}:${(server.address() as AddressInfo).port}`,
    close: (): void => server.close().closeAllConnections(),
  };
}
