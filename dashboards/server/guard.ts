/** Keeps other sites' pages from reaching this server through a user's browser. */

import { isIP } from "node:net";
import type { Context, MiddlewareHandler } from "hono";
import { phrase } from "../../model/phrase.ts";
import { Refusal } from "./refusal.ts";
import type { Env, Site } from "./route.ts";

/** Plot writes a style element into each chart, so inline styles are allowed. Inline scripts are not. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join("; ");

const HEADERS = {
  "content-security-policy": POLICY,
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "cache-control": "no-store",
};

const unbracketed = (host: string): string => host.replace(/^\[(.*)\]$/, "$1").toLowerCase();

export function isLoopback(host: string): boolean {
  const name = unbracketed(host);
  return name === "localhost" || name === "::1" || (isIP(name) === 4 && name.startsWith("127."));
}

/** Only people at this machine can reach it. */
export function isPrivate({ host, publicUrl, behindProxy }: Pick<Site, "host" | "publicUrl" | "behindProxy">): boolean {
  return isLoopback(host) && !publicUrl && !behindProxy;
}

export function isSecure({ tls, publicUrl }: Site): boolean {
  return publicUrl ? publicUrl.protocol === "https:" : Boolean(tls);
}

/** The last entry of X-Forwarded-For is the one that the proxy wrote; a client may forge those before it. */
export function addressOf(c: Context<Env>, { behindProxy }: Site): string {
  const forwarded = behindProxy && c.req.header("x-forwarded-for")?.split(",").pop()?.trim();
  return forwarded && isIP(forwarded) ? forwarded : (c.env.incoming.socket.remoteAddress ?? "unknown");
}

/** DNS rebinding needs a name of the attacker's, so bare addresses are safe. */
function isOurName({ host, publicUrl }: Site, hostname: string): boolean {
  const name = unbracketed(hostname);
  if (isLoopback(name) || hostname === publicUrl?.hostname) return true;
  return !isLoopback(host) && (name === unbracketed(host) || isIP(name) !== 0);
}

function check(c: Context<Env>, site: Site): void {
  const claimed = `${site.tls ? "https" : "http"}://${c.req.header("host")}`;
  const own = URL.canParse(claimed) ? new URL(claimed) : undefined;
  if (!own || !isOurName(site, own.hostname)) {
    throw new Refusal(
      "wrong_host",
      phrase(
        "This server does not answer to that name. Give it to `serve` as --public-url.",
        "Este servidor no responde a ese nombre. Pida la dirección correcta a quien lo instaló.",
      ),
    );
  }
  const origin = c.req.header("origin");
  const foreign = origin !== undefined && origin !== own.origin && origin !== site.publicUrl?.origin;
  // A link from elsewhere may open a page, but may not reach the data.
  const linked = c.req.path.startsWith("/api/") && /^(cross|same)-site$/.test(c.req.header("sec-fetch-site") ?? "");
  if (foreign || linked)
    throw new Refusal(
      "wrong_origin",
      phrase(
        "The request came from another site. Open this one itself.",
        "La petición viene de otro sitio. Abra Baliza directamente.",
      ),
    );
}

export function guard(site: Site): MiddlewareHandler<Env> {
  const headers = Object.entries({
    ...HEADERS,
    ...(isSecure(site) && { "strict-transport-security": "max-age=31536000" }),
  });
  return (c, next) => {
    for (const [name, value] of headers) c.env.outgoing.setHeader(name, value);
    check(c, site);
    return next();
  };
}
