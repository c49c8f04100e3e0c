import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import type { Log } from "../../model/log.ts";
import type { WatchStatus } from "../../pipeline/ingest/watch.ts";
import type { RunningStream } from "../../pipeline/stream/stream.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Role, User } from "../../store/access/roles.ts";
import type { Store } from "../../store/core/store.ts";
import type { Routes } from "../api.ts";

export interface Site {
  store: Store;
  log: Log;
  version: string;
  /** The address that it listens on. */
  host: string;
  /** The origin at which users reach it, where that is not its own address. */
  publicUrl?: URL;
  /** Clients' addresses come from the proxy's X-Forwarded-For. */
  behindProxy?: boolean;
  tls?: { cert: Buffer; key: Buffer };
  maxUploadBytes: number;
  logRequests?: boolean;
  stream?: RunningStream;
  watcher?: { status(): WatchStatus };
  /** Aborts when the server begins to stop. */
  stopping: AbortSignal;
}

export type Env = { Bindings: HttpBindings; Variables: { user?: User & { token?: string }; subject?: string } };

export interface Call {
  c: Context<Env>;
  store: Store;
  user: User;
  lens: Lens;
  /** The value in the path. */
  id: string;
  /** Aborts when the caller leaves, or the server stops. */
  signal: AbortSignal;
}

export interface Route {
  key: keyof Routes;
  role: Role;
  /** It shows or changes evidence, so each call goes into the access log. */
  logged?: boolean;
  answer(call: Call): Promise<unknown>;
}

type Answer<K extends keyof Routes> = Routes[K]["response"] extends Blob ? Response : Routes[K]["response"];

export function route<K extends keyof Routes>(
  key: K,
  access: Pick<Route, "role" | "logged">,
  answer: (call: Call) => Promise<Answer<K>>,
): Route {
  return { key, ...access, answer };
}

/** Adds to the access log's entry what the address does not say, such as the run that was shown. */
export function logAlso(c: Context<Env>, text: string): void {
  c.set("subject", `${c.var.subject} ${text}`);
}

export const FIGURES = { role: "viewer" } as const;
export const EVIDENCE = { role: "viewer", logged: true } as const;
export const REVIEWER = { role: "reviewer", logged: true } as const;
export const ADMIN = { role: "admin", logged: true } as const;
