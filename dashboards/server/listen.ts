import { once, setMaxListeners } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import { type AddressInfo, isIPv6 } from "node:net";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { cachedCounter } from "../../analytics/measures/cache/counter.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { fillHabits } from "../../pipeline/habits/keep.ts";
import { openAccessLog } from "../../store/access/access-log.ts";
import { hasAccounts } from "../../store/access/accounts.ts";
import { createApp } from "./app.ts";
import { isPrivate } from "./guard.ts";
import type { Site } from "./route.ts";

/** Longer than a proxy keeps an idle connection, so that it never sends on one that is closing. */
const KEEP_ALIVE_MS = 75_000;
const DISCARD_MS = 30_000;

export interface RunningServer {
  url: string;
  /** Takes no more requests, and lets those under way end. Connections still open after `withinMs` are cut. */
  close(withinMs: number): Promise<void>;
}

export async function requireAccountsIfShared(
  site: Pick<Site, "store" | "host" | "publicUrl" | "behindProxy">,
): Promise<void> {
  if (isPrivate(site) || (await hasAccounts(site.store))) return;
  const remedy = phrase(
    "Add one first: baliza account add NAME --role admin --store {folder}",
    "Añada antes una: baliza account add NOMBRE --role admin --store {folder}",
    { folder: site.store.folder },
  );
  throw new InputError(
    phrase(
      "Other machines could reach this server, and the store has no accounts",
      "Otras máquinas podrían llegar a este servidor, y el almacén no tiene cuentas",
    ),
    remedy,
  );
}

function serverFor({ tls }: Site, listener: http.RequestListener): http.Server {
  try {
    return tls ? https.createServer(tls, listener) : http.createServer(listener);
  } catch (error) {
    throw new InputError(
      phrase(
        "The certificate or its key cannot be used ({cause})",
        "No se puede usar el certificado o su clave ({cause})",
        { cause: messageOf(error) },
      ),
      phrase("Give both as PEM files.", "Aporte los dos en formato PEM."),
    );
  }
}

function cannotListen(host: string, port: number, code: string): InputError {
  return code === "EADDRINUSE"
    ? new InputError(
        phrase("Port {port} is in use", "El puerto {port} está ocupado", { port }),
        phrase("Give another with --port, or 0 for any.", "Indique otro con --port, o 0 para cualquiera."),
      )
    : new InputError(
        phrase(
          "Cannot listen on {host}, port {port} ({code})",
          "No se puede escuchar en {host}, puerto {port} ({code})",
          { host, port, code },
        ),
        phrase("Check --host and --port.", "Revise --host y --port."),
      );
}

/** What is left of a refused body is read and thrown away, so that the connection can carry the next request. */
function discardRest(incoming: http.IncomingMessage): void {
  if (incoming.readableEnded) return;
  const deadline = setTimeout(() => incoming.complete || incoming.socket.destroy(), DISCARD_MS).unref();
  incoming.once("close", () => clearTimeout(deadline)).resume();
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
    // Its own clean-up cuts a connection that it has told the client to keep.
    { overrideGlobalObjects: false, autoCleanupIncoming: false },
  );
  const server = serverFor(site, (incoming, outgoing) => {
    outgoing.once("finish", () => discardRest(incoming));
    listener(incoming, outgoing);
  });
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  // So that the first page is as quick as the rest.
  await cachedCounter(site.store);
  await once(server.listen(port, site.host), "listening").catch((error) => {
    throw cannotListen(site.host, port, error.code);
  });
  // Runs that an earlier release stored are measured meanwhile.
  const measuring = fillHabits(site.store, stopping.signal).catch((error) =>
    site.log.error("habits_failed", { problem: messageOf(error) }),
  );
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
      await Promise.allSettled([...answering, measuring]);
      await accessLog.flush();
    },
  };
}
