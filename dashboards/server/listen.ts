import { once, setMaxListeners } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import { type AddressInfo, isIPv6 } from "node:net";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { indexOf } from "../../analytics/queries/fleet-index.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { openAccessLog } from "../../store/access/access-log.ts";
import { hasAccounts } from "../../store/access/accounts.ts";
import { createApp } from "./app.ts";
import { isPrivate } from "./guard.ts";
import type { Site } from "./route.ts";

/** Longer than a proxy keeps an idle connection, so that it never sends on one that is closing. */
const KEEP_ALIVE_MS = 75_000;

export interface RunningServer {
  url: string;
  /** Takes no more requests, and lets those under way end. Connections still open after `withinMs` are cut. */
  close(withinMs: number): Promise<void>;
}

export async function requireAccountsIfShared(
  site: Pick<Site, "store" | "host" | "publicUrl" | "behindProxy">,
): Promise<void> {
  if (isPrivate(site) || (await hasAccounts(site.store))) return;
  const remedy = `Add one first: baliza account add NAME --role admin --store ${site.store.folder}`;
  throw new InputError("Other machines could reach this server, and the store has no accounts", remedy);
}

function serverFor({ tls }: Site, listener: http.RequestListener): http.Server {
  try {
    return tls ? https.createServer(tls, listener) : http.createServer(listener);
  } catch (error) {
    throw new InputError(`The certificate or its key cannot be used (${messageOf(error)})`, "Give both as PEM files.");
  }
}

export async function listen(given: Omit<Site, "stopping">, port: number): Promise<RunningServer> {
  await requireAccountsIfShared(given);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const site = { ...given, stopping: stopping.signal };
  const accessLog = openAccessLog(site.store, site.log);
  const app = createApp(site, accessLog);
  // Work such as a recheck outlives its connection, and the store must outlive that work.
  const answering = new Set<Promise<unknown>>();
  const listener = getRequestListener(
    (request, bindings) => {
      const answer = Promise.resolve(app.fetch(request, bindings as HttpBindings)).finally(() =>
        answering.delete(answer),
      );
      answering.add(answer);
      return answer;
    },
    { overrideGlobalObjects: false },
  );
  const server = serverFor(site, listener);
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  // So that the first page is as quick as the rest.
  await indexOf(site.store);
  await once(server.listen(port, site.host), "listening").catch((error) => {
    const busy = error.code === "EADDRINUSE";
    const problem = busy ? `Port ${port} is in use` : `Cannot listen on ${site.host}, port ${port} (${error.code})`;
    throw new InputError(problem, busy ? "Give another with --port, or 0 for any." : "Check --host and --port.");
  });
  const host = isIPv6(site.host) ? `[${site.host}]` : site.host;
  return {
    url: `${site.tls ? "https" : "http"}://${host}:${(server.address() as AddressInfo).port}`,
    async close(withinMs) {
      stopping.abort();
      const sweeping = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), withinMs);
      await once(server.close(), "close");
      clearInterval(sweeping);
      clearTimeout(deadline);
      await Promise.allSettled(answering);
      await accessLog.flush();
    },
  };
}
