/** The flags of `serve`, and all that it runs. `demo` ends here too. */

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import type { RunningServer } from "../dashboards/server/listen.ts";
import type { Site } from "../dashboards/server/route.ts";
import { InputError } from "../model/errors.ts";
import { createLog } from "../model/log.ts";
import { phrase } from "../model/phrase.ts";
import type { Store } from "../store/core/store.ts";
import { type Context, wholeNumber } from "./command.ts";
import { type StreamFlags, startStream, streamOptions } from "./streaming.ts";

export interface ServeFlags extends Partial<StreamFlags> {
  port?: number;
  host?: string;
  publicUrl?: URL;
  behindProxy?: boolean;
  tlsCert?: string;
  tlsKey?: string;
  maxUpload?: number;
  logRequests?: boolean;
  watch?: string;
}

const DEFAULTS = { port: 8410, host: "127.0.0.1", maxUpload: 100, drain: 20 };
/** After the deadline, the time left for closing the store. */
const GRACE_MS = 3000;

function origin(value: string): URL {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new InvalidArgumentError("Give an address with no path, as https://baliza.example.org.");
}

export function portOption(command: Command): Command {
  return command.option("--port <n>", `0 takes any free port (default: ${DEFAULTS.port})`, wholeNumber(0, 65_535));
}

export function serveOptions(command: Command, path: (value: string) => string): Command {
  portOption(command)
    .option("--host <address>", `any but loopback needs accounts (default: ${DEFAULTS.host})`)
    .option("--public-url <url>", "where users reach it, as https://baliza.example.org; needs accounts", origin)
    .option("--behind-proxy", "take clients' addresses from X-Forwarded-For")
    .option("--tls-cert <file>", "serve HTTPS with this certificate chain, in PEM", path)
    .option("--tls-key <file>", "its private key, in PEM", path)
    .option("--max-upload <MB>", `the largest recording to take (default: ${DEFAULTS.maxUpload})`, wholeNumber(1, 512))
    .option("--watch <folder>", "store each recording that is left in this folder, once it is whole", path)
    .option("--log-requests", "log a line for each request");
  return streamOptions(command, path);
}

function tlsOf({ tlsCert, tlsKey }: ServeFlags): Site["tls"] {
  if (tlsCert && tlsKey) return { cert: readFileSync(tlsCert), key: readFileSync(tlsKey) };
  if (tlsCert || tlsKey)
    throw new InputError(
      phrase("HTTPS needs a certificate and its key", "HTTPS necesita un certificado y su clave"),
      phrase("Give --tls-cert and --tls-key.", "Indique --tls-cert y --tls-key."),
    );
  return undefined;
}

/** Serves a store that this process owns, until it is told to stop. */
export async function serve(context: Context, store: Store, flags: ServeFlags = {}): Promise<number> {
  const { port, host, maxUpload, drain, publicUrl, behindProxy, logRequests } = { ...DEFAULTS, ...flags };
  const { signal } = context;
  const [
    { listen, requireAccountsIfShared },
    { isLoopback },
    { startSchedules },
    { startRetention },
    { startPacking },
  ] = await Promise.all([
    import("../dashboards/server/listen.ts"),
    import("../dashboards/server/guard.ts"),
    import("../analytics/schedules/service.ts"),
    import("../pipeline/custody/retention.ts"),
    import("../pipeline/custody/packing.ts"),
  ]);
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const log = createLog(context.err);
  const [tls, maxUploadBytes] = [tlsOf(flags), maxUpload * 2 ** 20];
  const site = { store, log, version, host, publicUrl, behindProxy, tls, maxUploadBytes, logRequests };
  await requireAccountsIfShared(site);
  if (!isLoopback(host) && !tls && publicUrl?.protocol !== "https:") {
    log.warn("no_tls", { problem: "Passwords will cross the network in the clear. Give --tls-cert, or use a proxy." });
  }

  const watcher = flags.watch
    ? (await import("../pipeline/ingest/watch.ts")).watchFolder(store, flags.watch, { log })
    : undefined;
  let stream: Site["stream"];
  let server: RunningServer;
  try {
    stream = flags.brokers ? await startStream(store, flags as StreamFlags, log) : undefined;
    server = await listen({ ...site, stream, watcher }, port);
  } catch (error) {
    await Promise.all([stream?.stop(), watcher?.stop()]);
    throw error;
  }
  const services = [startSchedules(store, log), startRetention(store, log), startPacking(store, log), stream, watcher];
  log.info("listening", { url: server.url, version });
  context.out.write(`Baliza is at ${publicUrl?.origin ?? server.url} (Ctrl-C stops it)\n`);

  if (!signal.aborted) await once(signal, "abort");
  log.info("stopping", { drain_seconds: drain });
  // Every commit is whole or absent, so ending the process loses nothing that was acknowledged.
  setTimeout(
    () => {
      log.error("drain_overdue");
      process.exit(1);
    },
    drain * 1000 + GRACE_MS,
  ).unref();
  await Promise.all([server.close(drain * 1000), ...services.map((service) => service?.stop())]);
  log.info("stopped");
  return 0;
}
